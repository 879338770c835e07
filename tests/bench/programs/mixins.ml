class collatz =
  object (self)
    method next n = if n mod 2 = 0 then n / 2 else (3 * n) + 1
    method steps n = if n = 1 then 0 else 1 + self#steps (self#next n)
  end

class shortcut =
  object
    inherit collatz as super
    method! next n = if n mod 4 = 0 then n / 4 else super#next n
  end

class tolled =
  object
    inherit shortcut as super
    method! steps n = super#steps n + (n mod 2)
  end

let walk = new tolled
let rec repeat n total = if n = 0 then total else repeat (n - 1) (total + walk#steps n)
let () = Printf.printf "%d\n" (repeat 1400000 0)
