#include "tests/support/mixes.h"

#include <algorithm>
#include <array>
#include <vector>

#include <fmt/format.h>

namespace fand::test {
namespace {

using Texts = std::vector<std::string>;

// `$` starts a metavariable for an operand: a value, or by name any term. `E` is a frame's hole.
struct Feature {
  std::string name;
  Texts types;
  Texts terms;
  Texts values;
  Texts frames;                  // For every order.
  std::array<Texts, 3> ordered;  // More, for each order.
  std::vector<Texts> typing;     // The premises, and then the conclusion.
  std::vector<std::pair<std::string, std::string>> reductions;
};

const Feature& functions() {
  static const Feature kFunctions{
      .types = {"Unit :: Unit", "S -> T :: Fun right 10"},
      .terms = {"x :: Var", "unit :: Unit", "fun x: T. t :: Abs binds x in t",
                "t1 t2 :: App left 80"},
      .values = {"unit", "fun x: T. t"},
      .ordered = {{{"E t2", "v1 E"}, {"t1 E", "E v2"}, {"E t2"}}},
      .typing = {{"x: T in G", "G |- x : T"},
                 {"G |- unit : Unit"},
                 {"G, x: S |- t : T", "G |- fun x: S. t : S -> T"},
                 {"G |- t1 : S -> T", "G |- t2 : S", "G |- t1 t2 : T"}},
      .reductions = {{"(fun x: T. t) $2", "[$2/x]t"}}};
  return kFunctions;
}

const std::vector<Feature>& extensions() {
  static const std::vector<Feature> kExtensions{
      {.name = "bool",
       .types = {"Bool :: Bool"},
       .terms = {"true :: True", "false :: False", "if(t1; t2; t3) :: If"},
       .values = {"true", "false"},
       .frames = {"if(E; t2; t3)"},
       .typing = {{"G |- true : Bool"},
                  {"G |- false : Bool"},
                  {"G |- t1 : Bool", "G |- t2 : T", "G |- t3 : T", "G |- if(t1; t2; t3) : T"}},
       .reductions = {{"if(true; t2; t3)", "t2"}, {"if(false; t2; t3)", "t3"}}},
      {.name = "nat",
       .types = {"Nat :: Nat"},
       .terms = {"zero :: Zero", "succ(t) :: Succ",
                 "rec(t1; t2; x y. t3) :: Rec binds x in t3 binds y in t3"},
       .values = {"zero", "succ($1)"},
       .frames = {"rec(E; t2; x y. t3)"},
       .ordered = {{{"succ(E)"}, {"succ(E)"}}},
       .typing = {{"G |- zero : Nat"},
                  {"G |- t : Nat", "G |- succ(t) : Nat"},
                  {"G |- t1 : Nat", "G |- t2 : T", "G, x: Nat, y: T |- t3 : T",
                   "G |- rec(t1; t2; x y. t3) : T"}},
       .reductions = {{"rec(zero; t2; x y. t3)", "t2"},
                      {"rec(succ($1); t2; x y. t3)", "[rec($1; t2; x y. t3)/y][$1/x]t3"}}},
      {.name = "pair",
       .types = {"S * T :: Product left 30"},
       .terms = {"pair(t1; t2) :: Pair", "fst(t) :: First", "snd(t) :: Second"},
       .values = {"pair($1; $2)"},
       .frames = {"fst(E)", "snd(E)"},
       .ordered = {{{"pair(E; t2)", "pair(v1; E)"}, {"pair(t1; E)", "pair(E; v2)"}}},
       .typing = {{"G |- t1 : S", "G |- t2 : T", "G |- pair(t1; t2) : S * T"},
                  {"G |- t : S * T", "G |- fst(t) : S"},
                  {"G |- t : S * T", "G |- snd(t) : T"}},
       .reductions = {{"fst(pair($1; $2))", "$1"}, {"snd(pair($1; $2))", "$2"}}},
      {.name = "sum",
       .types = {"S + T :: Sum left 20"},
       .terms = {"inl(T; t) :: Left", "inr(T; t) :: Right",
                 "case(t1; x. t2; y. t3) :: Case binds x in t2 binds y in t3"},
       .values = {"inl(T; $1)", "inr(T; $1)"},
       .frames = {"case(E; x. t2; y. t3)"},
       .ordered = {{{"inl(T; E)", "inr(T; E)"}, {"inl(T; E)", "inr(T; E)"}}},
       .typing = {{"G |- t : S", "G |- inl(T; t) : S + T"},
                  {"G |- t : T", "G |- inr(S; t) : S + T"},
                  {"G |- t1 : S + T", "G, x: S |- t2 : U", "G, y: T |- t3 : U",
                   "G |- case(t1; x. t2; y. t3) : U"}},
       .reductions = {{"case(inl(T; $1); x. t2; y. t3)", "[$1/x]t2"},
                      {"case(inr(T; $1); x. t2; y. t3)", "[$1/y]t3"}}},
      {.name = "list",
       .types = {"List(T) :: List"},
       .terms = {"nil(T) :: Nil", "cons(t1; t2) :: Cons",
                 "split(t1; t2; x y. t3) :: Split binds x in t3 binds y in t3"},
       .values = {"nil(T)", "cons($1; $2)"},
       .frames = {"split(E; t2; x y. t3)"},
       .ordered = {{{"cons(E; t2)", "cons(v1; E)"}, {"cons(t1; E)", "cons(E; v2)"}}},
       .typing = {{"G |- nil(T) : List(T)"},
                  {"G |- t1 : T", "G |- t2 : List(T)", "G |- cons(t1; t2) : List(T)"},
                  {"G |- t1 : List(S)", "G |- t2 : T", "G, x: S, y: List(S) |- t3 : T",
                   "G |- split(t1; t2; x y. t3) : T"}},
       .reductions = {{"split(nil(T); t2; x y. t3)", "t2"},
                      {"split(cons($1; $4); t2; x y. t3)", "[$4/y][$1/x]t3"}}},
      {.name = "let",
       .terms = {"let(t1; x. t2) :: Let binds x in t2"},
       .ordered = {{{"let(E; x. t2)"}, {"let(E; x. t2)"}}},
       .typing = {{"G |- t1 : S", "G, x: S |- t2 : T", "G |- let(t1; x. t2) : T"}},
       .reductions = {{"let($1; x. t2)", "[$1/x]t2"}}},
      {.name = "fix",
       .terms = {"fix(x: T. t) :: Fix binds x in t"},
       .typing = {{"G, x: T |- t : T", "G |- fix(x: T. t) : T"}},
       .reductions = {{"fix(x: T. t)", "[fix(x: T. t)/x]t"}}},
      {.name = "forall",
       .types = {"All(X. T) :: All binds X in T"},
       .terms = {"gen(X. t) :: Gen binds X in t", "inst(t; T) :: Inst"},
       .values = {"gen(X. t)"},
       .frames = {"inst(E; T)"},
       .typing = {{"G, X |- t : T", "G |- gen(X. t) : All(X. T)"},
                  {"G |- t : All(X. T)", "G |- inst(t; S) : [S/X]T"}},
       .reductions = {{"inst(gen(X. t); T)", "[T/X]t"}}},
      {.name = "mu",
       .types = {"Mu(X. T) :: Mu binds X in T"},
       .terms = {"fold(T; t) :: Fold", "unfold(t) :: Unfold"},
       .values = {"fold(T; $1)"},
       .frames = {"unfold(E)"},
       .ordered = {{{"fold(T; E)"}, {"fold(T; E)"}}},
       .typing = {{"G |- t : [Mu(X. T)/X]T", "G |- fold(Mu(X. T); t) : Mu(X. T)"},
                  {"G |- t : Mu(X. T)", "G |- unfold(t) : [Mu(X. T)/X]T"}},
       .reductions = {{"unfold(fold(T; $1))", "$1"}}}};
  return kExtensions;
}

std::vector<Feature> features_of(const Mix& mix) {
  std::vector<Feature> chosen{functions()};
  for (std::size_t number = 0; number < extensions().size(); ++number) {
    if ((mix.features >> number & 1) != 0) {
      chosen.push_back(extensions()[number]);
    }
  }
  return chosen;
}

std::string forms(const Texts& texts) {
  return texts.empty() ? "" : fmt::format("  | {}\n", fmt::join(texts, "\n  | "));
}

}  // namespace

std::string Mix::name() const {
  constexpr std::array kOrders{"left", "right", "name"};
  std::string text = fmt::format("{}-{}", kOrders.at(static_cast<std::size_t>(order)),
                                 has_frames ? "frames" : "congruence");
  for (const Feature& feature : features_of(*this)) {
    text += feature.name.empty() ? "" : "-" + feature.name;
  }
  return text;
}

std::string Mix::text() const {
  std::string types;
  std::string terms;
  std::string values;
  Texts frames;
  std::string rules;
  int count = 0;
  const auto add_rule = [&](const Texts& lines) {
    rules += fmt::format("\n{}\n------ R{}\n{}\n", fmt::join(lines.begin(), lines.end() - 1, "\n"),
                         ++count, lines.back());
  };
  for (const Feature& feature : features_of(*this)) {
    types += forms(feature.types);
    terms += forms(feature.terms);
    values += forms(feature.values);
    for (const Texts* some :
         {&feature.frames, &feature.ordered.at(static_cast<std::size_t>(order))}) {
      frames.insert(frames.end(), some->begin(), some->end());
    }
    std::ranges::for_each(feature.typing, add_rule);
    for (const auto& [from, to] : feature.reductions) {
      add_rule({has_frames ? fmt::format("E[{}] --> E[{}]", from, to)
                           : fmt::format("{} --> {}", from, to)});
    }
  }
  for (const std::string& frame : has_frames ? Texts() : frames) {
    const auto around = [&](const char* term) {
      return std::string(frame).replace(frame.find('E'), 1, term);
    };
    add_rule({"t --> t'", around("t") + " --> " + around("t'")});
  }
  const bool has_type_variables = types.find("binds X") != std::string::npos;
  std::string text = fmt::format(
      "sort Variable: x y is name\n{}\nsort Type: S T U\n{}{}\nsort Term: t\n{}\nsort Value: v "
      "within Term\n{}\n{}\n"
      "context Context: G\n  | empty :: Empty\n  | G, x: T :: Entry\n{}\n"
      "judgment G |- t : T :: typing out T\njudgment t --> t' :: step out t'\n{}\n"
      "|- t : T\n====== progress\nt is Value\nor t --> t'\n\n|- t : T\nt --> t'\n====== "
      "preservation\n|- t' : T\n",
      has_type_variables ? "sort TypeVariable: X is name\n" : "",
      has_type_variables ? "  | X :: Var\n" : "", types, terms, values,
      has_frames ? "sort Frame: E around Term\n  | []\n" + forms(frames) : "",
      has_type_variables ? "  | G, X :: TypeEntry\n" : "", rules);
  std::ranges::replace(text, '$', order == Order::ByName ? 't' : 'v');
  return text;
}

}  // namespace fand::test
