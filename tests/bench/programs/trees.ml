type tree = Leaf | Node of tree * int * tree

let rec make depth n =
  if depth = 0 then Leaf else Node (make (depth - 1) (2 * n), n, make (depth - 1) ((2 * n) + 1))

let rec sum = function Leaf -> 0 | Node (left, n, right) -> sum left + n + sum right

let rec repeat n total =
  if n = 0 then total else repeat (n - 1) (total + sum (make (6 + (n mod 9)) n))

let () =
  let large = make 22 1 in
  let small = repeat 20000 0 in
  Printf.printf "%d\n" (small + sum large)
