type state = {
  a : int; b : int; c : int; d : int; e : int; f : int; g : int; h : int;
  i : int; j : int; k : int; l : int; m : int; n : int; o : int; p : int;
}

let weight r = r.c + (2 * r.m)

let rec step n s =
  if n = 0 then s
  else if n mod 3 = 0 then step (n - 1) { s with a = s.p + s.h; m = n }
  else step (n - 1) { s with p = (weight s + s.a) mod 65521; h = s.h + s.e }

let () =
  let last =
    step 150000000
      { a = 1; b = 2; c = 3; d = 4; e = 5; f = 6; g = 7; h = 8;
        i = 9; j = 10; k = 11; l = 12; m = 13; n = 14; o = 15; p = 16 }
  in
  Printf.printf "%d\n" (last.a + last.h + last.p)
