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
         fmt::format("in state{}.count end", parts);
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
