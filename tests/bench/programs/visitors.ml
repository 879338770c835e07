type 'r visitor = { leaf : int -> 'r; sum : 'r -> 'r -> 'r; scale : int -> 'r -> 'r }
type tree = { accept : 'r. 'r visitor -> 'r } [@@unboxed]

let leaf n = { accept = (fun v -> v.leaf n) }
let sum a b = { accept = (fun v -> v.sum (a.accept v) (b.accept v)) }
let scale k a = { accept = (fun v -> v.scale k (a.accept v)) }
let rec grow n = if n < 2 then leaf n else sum (grow (n - 1)) (scale n (grow (n - 2)))
let value offset = { leaf = (fun n -> n + offset); sum = ( + ); scale = ( * ) }
let positive = { leaf = (fun n -> n > 0); sum = ( || ); scale = (fun k a -> a && k > 0) }
let tree = grow 18

let rec repeat n total =
  if n = 0 then total
  else repeat (n - 1) (if tree.accept positive then total + tree.accept (value n) else 0)

let () = Printf.printf "%d\n" (repeat 8000 0)
