let compose f g x = f (g x)

let rec pipeline n k =
  if n = 0 then fun x -> x mod 1000003 else compose (pipeline (n - 1) k) (fun x -> x + (n * k))

let rec repeat n total = if n = 0 then total else repeat (n - 1) (pipeline 12 n total)
let () = Printf.printf "%d\n" (repeat 16000000 0)
