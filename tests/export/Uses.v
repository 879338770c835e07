(* What a user of the export of `stlc` might go on to prove. *)

From Calculus Require Import Theorems.

Definition unit_identity : Term := Term_Abs Type_Unit (Term_Var 0).

Example is_typed : typing Context_Empty unit_identity (Type_Fun Type_Unit Type_Unit).
Proof. apply (T_Abs 0). intros x _. apply T_Var, Context_has_Entry_here. Qed.

Example takes_a_step : step (Term_App unit_identity Term_Unit) Term_Unit.
Proof. eapply E_AppAbs; [apply decomposition_1 | apply Value_2 | apply plug_1]. Qed.

Example is_no_function T : ~ typing Context_Empty (Term_App Term_Unit Term_Unit) T.
Proof. inversion 1 as [| | ? ? ? ? ? F |]. inversion F. Qed.

(* The newer entry hides the older. *)
Example is_shadowed :
  ~ typing (Context_Entry (Context_Entry Context_Empty 0 Type_Unit) 0 (Type_Fun Type_Unit Type_Unit))
      (Term_Var 0) Type_Unit.
Proof. inversion 1 as [? ? ? E | | |]. inversion E. congruence. Qed.

(* The free name 0 is 1 under a binder, so it is not captured. *)
Example avoids_capture :
  open_Term [as_Term_Var (Term_Var 0)] (Term_Abs Type_Unit (Term_App (Term_Var 0) (Term_Var 1))) =
  Term_Abs Type_Unit (Term_App (Term_Var 0) (Term_Var 1)).
Proof. reflexivity. Qed.
