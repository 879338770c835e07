let rec upto a b = if a > b then [] else a :: upto (a + 1) b

let rec split xs left right =
  match xs with [] -> (left, right) | x :: rest -> split rest (x :: right) left

let rec merge (xs : int list) ys =
  match (xs, ys) with
  | [], rest | rest, [] -> rest
  | x :: xs', y :: ys' -> if x <= y then x :: merge xs' ys else y :: merge xs ys'

let rec sort = function
  | ([] | [ _ ]) as xs -> xs
  | xs ->
      let left, right = split xs [] [] in
      merge (sort left) (sort right)

let round n =
  upto 1 2000
  |> List.map (fun x -> x * n mod 10007)
  |> List.filter (fun x -> x mod 3 > 0)
  |> sort
  |> List.fold_left (fun total x -> ((total * 3) + x) mod 65521) 0

let rec repeat n total = if n = 0 then total else repeat (n - 1) (total + round n)
let () = Printf.printf "%d\n" (repeat 6000 0)
