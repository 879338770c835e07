let atoms _self x = function `Num n -> n | `Var -> x

let sums self x = function
  | `Add (a, b) -> self a x + self b x
  | `Neg a -> -self a x
  | (`Num _ | `Var) as e -> atoms self x e

let control self x = function
  | `If (c, a, b) -> if self c x > 0 then self a x else self b x
  | `Let (a, b) -> self b (self a x)
  | (`Num _ | `Var | `Add _ | `Neg _) as e -> sums self x e

let rec eval e x = control eval x e

let rec grow n =
  if n = 0 then `Var
  else if n = 1 then `Num 3
  else if n mod 5 = 0 then `If (grow (n - 2), grow (n - 1), `Neg (grow (n - 1)))
  else if n mod 3 = 0 then `Let (grow (n - 2), grow (n - 1))
  else `Add (grow (n - 1), `Add (`Var, `Neg (grow (n - 2))))

let term = grow 16
let rec repeat n total = if n = 0 then total else repeat (n - 1) (total + eval term n)
let () = Printf.printf "%d\n" (repeat 70000 0)
