#pragma once

#include <string>

#include <fmt/core.h>

// Programs of a chosen size, for tests and benchmarks.

namespace fand::test {

// `pattern` for each i from 1 to `count`, with `{0}` for i and `{1}` for i - 1.
inline std::string repeated(int count, std::string_view pattern) {
  std::string text;
  for (int i = 1; i <= count; ++i) {
    text += fmt::format(fmt::runtime(pattern), i, i - 1);
  }
  return text;
}

inline std::string wide_record(int fields) {
  return "{" + repeated(fields, "f{0} = {0}, ") + "}";
}

inline std::string let_chain(int length) {
  return "let x0 = 0;\n" + repeated(length, "let x{0} = x{1} + 1;\n") + fmt::format("x{}", length);
}

inline std::string nested_constructors(int depth) {
  return repeated(depth, "`S (") + "`Z ()" + std::string(depth, ')');
}

// MLPolyR, with ten lines for each part.
inline std::string stacked_interpreters(int parts) {
  return "let fun eval0 self = cases `Num n => n\n"
         "    fun grow0 r = r\n" +
         repeated(
             parts,
             "fun slice{0} others self =\n"
             "  cases `Add{0} (a, b) => self a + self b\n"
             "      | `Scale{0} {{by, term, ...}} => by * self term\n"
             "  default: others self\n"
             "fun run{0} e = match e with slice{0} eval0 run{0}\n"
             "fun grow{0} {{count, ... = rest}} = {{count = count + 1, last = {0}, ... = rest}}\n"
             "fun sum{0} [] = 0\n"
             "  | sum{0} (x :: xs) = run{0} x + sum{0} xs\n"
             "val total{0} = sum{0} [`Add{0} (`Num 1, `Scale{0} {{by = 2, term = `Num {0}}})]\n"
             "val state{0} = grow{0} {{count = total{0}, name = \"part\"}}\n") +
         fmt::format("in print (String.fromInt state{}.count) end", parts);
}

// F&, with ten lines for each part, and nothing that is not used.
inline std::string chained_algebras(int parts) {
  return "type Algebra[R] = {literal: Int -> R, add: R -> R -> R};\nlet total0 = 0;\n" +
         repeated(
             parts,
             "type Value{0} = {{value{0}: Int, name: String}};\n"
             "let algebra{0}: Algebra[Value{0}] = {{\n"
             "  literal (n: Int) = {{name = \"\\{{n}}\", value{0} = n + {0}}},\n"
             "  add (a: Value{0}) (b: Value{0}) =\n"
             "    {{value{0} = a.value{0} + b.value{0}, name = a.name ++ b.name}}}};\n"
             "let rec build{0}[R] (c: Algebra[R]) (n: Int): R =\n"
             "  if n < 2 then c.literal n else c.add (build{0}[R] c (n - 1)) (c.literal n);\n"
             "let result{0} = build{0}[Value{0}] algebra{0} (total{1} % 5) ,, {{part = {0}}};\n"
             "let shown{0} = println result{0}.name;\n"
             "let total{0} = total{1} + result{0}.value{0} + result{0}.part;\n") +
         fmt::format("total{}", parts);
}

// F&, with a line for each function.
inline std::string recursive_functions(int count) {
  return "let f0 (n: Int): Int = n;\n" +
         repeated(count,
                  "let rec f{0} (n: Int): Int = "
                  "if n < 2 then f{1} (n + 2) else (f{0} (n / 2) * {0} + f0 n) % 1009;\n") +
         fmt::format("f{0} 1 + f{1} 5", count, count / 2);
}

// F&, with a line for each function, and all in one group.
inline std::string recursive_group(int count) {
  return fmt::format("let rec s0 (n: Int) (a: Int): Int = if n < 0 then a else s{} n a\n", count) +
         repeated(count,
                  "and s{0} (n: Int) (a: Int): Int = "
                  "if a % 7 == 0 then s{0} (n - 1) (a + 1) else s{1} (n - 1) (a + {0})\n") +
         "; s0 1000 1";
}

// F&, with two lines for each update of a record of 50 fields.
inline std::string record_updates(int count) {
  std::string text =
      fmt::format("type S = {{{}}};\nlet s0 = {};\n", repeated(50, "f{0}: Int, "), wide_record(50));
  for (int i = 1; i <= count; ++i) {
    text += fmt::format(
        "let op{0} (s: S): S = if s.f{2} > {0} then s with {{f{3} = s.f{2} + 1}} else s;\n"
        "let s{0} = op{0} s{1};\n",
        i, i - 1, 1 + i % 50, 1 + 7 * i % 50);
  }
  return text + fmt::format("s{}", count);
}

// MLPolyR, with three anonymous functions on each line.
inline std::string pipelines(int count) {
  return "fun map f [] = [] | map f (x :: t) = f x :: map f t\n"
         "fun keep p [] = [] | keep p (x :: t) = if p x then x :: keep p t else keep p t\n"
         "fun fold f a [] = a | fold f a (x :: t) = fold f (f (a, x)) t\n"
         "val l0 = [1, 2, 3]\n" +
         repeated(count,
                  "val l{0} = fold (fn (a, x) => x :: a) [{0}] "
                  "(keep (fn x => x % 11 <> 3) (map (fn x => (x * 3 + {0}) % 1009) l{1}))\n") +
         fmt::format("val _ = print (String.fromInt (fold (fn (a, x) => a + x) 0 l{}))", count);
}

// Declares T0 to T`count`, each twice the size of the last.
inline std::string doubling_aliases(int count) {
  return "type T0 = Int;\n" + repeated(count, "type T{0} = T{1} -> T{1};\n");
}

// Reads a record's first field in a loop. One polymorphic function takes the record, and numbers
// that end up in its fields.
inline std::string record_beside_other_shapes(int fields, int reads) {
  return fmt::format(
      "type R = {{{0}}};\n"
      "let rec pick[A] (n: Int) (a: A) (b: A): A = if n == 0 then a else pick[A] (n - 1) b a;\n"
      "let make (k: Int): R = {{{1}}};\n"
      "let rec sum (n: Int) (a: R) (b: R) (total: Int): Int = if n == 0 then total else\n"
      "  sum (n - 1) b (if n % 1000000 == 0 then pick[R] 2 a b else a) (total + a.f1);\n"
      "sum {2} (make (pick[Int] 5 1 2)) (make (pick[Int & Bool] 4 (2 ,, true) (1 ,, true))) 1",
      repeated(fields, "f{0}: Int, "), repeated(fields, "f{0} = k, "), reads);
}

}  // namespace fand::test
