type 'r algebra = { literal : int -> 'r; add : 'r -> 'r -> 'r; negate : 'r -> 'r }

let value = { literal = (fun n -> n); add = ( + ); negate = (fun a -> -a) }
let size = { literal = (fun _ -> 1); add = (fun a b -> a + b + 1); negate = (fun a -> a + 1) }

let depth =
  {
    literal = (fun _ -> 0);
    add = (fun (a : int) b -> 1 + if a < b then b else a);
    negate = (fun a -> a + 1);
  }

let both p q =
  {
    literal = (fun n -> (p.literal n, q.literal n));
    add = (fun (a, a') (b, b') -> (p.add a b, q.add a' b'));
    negate = (fun (a, a') -> (p.negate a, q.negate a'));
  }

let rec build algebra n =
  if n < 2 then algebra.literal n
  else algebra.add (build algebra (n - 1)) (algebra.negate (build algebra (n - 2)))

let () =
  let (value, size), depth = build (both (both value size) depth) 39 in
  Printf.printf "%d\n" (value + size + depth)
