(* OCaml cannot extend a record, so the rest of each is a field of a polymorphic type. *)

type 'r scored = { score : int; rest : 'r }
type 'r located = { x : int; y : int; inner : 'r }
type monster = { armour : int; legs : int; teeth : int }

let locate n inner = { x = n mod 7; y = n mod 11; inner }
let move r = { r with x = r.x + r.y; y = r.x - r.y }
let rec wander n r = if n = 0 then r else wander (n - 1) (move r)
let settle { x; y; inner } = { inner with score = (inner.score + (x * y)) mod 65521 }
let rec turns n r = if n = 0 then r else turns (n - 1) (settle (wander 3 (locate n r)))

let () =
  let player = turns 50000000 { score = 0; rest = "one" } in
  let monster = turns 50000000 { score = 1; rest = { armour = 3; legs = 6; teeth = 40 } } in
  Printf.printf "%d\n" (player.score + monster.score + monster.rest.legs)
