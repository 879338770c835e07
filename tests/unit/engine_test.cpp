#include <set>

#include <fmt/core.h>

#include "checker/loader/loader.h"
#include "checker/notation/printer.h"
#include "checker/programs/inquiry.h"
#include "checker/terms/binding.h"
#include "tests/support/large_programs.h"
#include "tests/support/property.h"

namespace fand::test {
namespace {

using Edges = std::set<std::pair<int, int>>;
constexpr int kVertices = 6;

Calculus from_text(const std::string& text) {
  return load_calculus(RuleFile{"test", "test", decode_source("test", text), ""});
}

Edges closure(Edges paths) {
  for (std::size_t before = 0; before != paths.size();) {
    before = paths.size();
    for (const auto& [from, middle] : Edges(paths)) {
      for (int to = 0; to < kVertices; ++to) {
        if (paths.contains({middle, to})) {
          paths.emplace(from, to);
        }
      }
    }
  }
  return paths;
}

// Every one of these loops when run by plain backtracking.
const std::vector<std::string> kPathRules{
    "n1 path n2\nn2 edge n3\n--- Step\nn1 path n3\n",
    "n1 edge n2\nn2 path n3\n--- Step\nn1 path n3\n",
    "n1 path n2\nn2 path n3\n--- Step\nn1 path n3\n",
    "n1 via n2\n--- Step\nn1 path n2\n\nn1 path n2\nn2 path n3\n--- Via\nn1 via n3\n"};

TEST_CASE("tabled search finds exactly the least fixed point, whatever the cycles", "[sanitized]") {
  check_property(
      [] {
        const auto vertex = rc::gen::resize(100, rc::gen::inRange(0, kVertices));
        const auto edges =
            *rc::gen::resize(10, rc::gen::container<Edges>(rc::gen::pair(vertex, vertex)));
        std::string text =
            "extends parts/literals\njudgment n1 edge n2 :: edge out n2\n"
            "judgment n1 path n2 :: path out n2\njudgment n1 via n2 :: via out n2\n\n";
        const std::string base = "\nn1 edge n2\n--- Edge\nn1 path n2\n\n";
        const std::string step = *rc::gen::elementOf(kPathRules);
        text += *rc::gen::arbitrary<bool>() ? base + step : step + base;
        for (const auto& [from, to] : edges) {
          text += fmt::format("\n--- E{0}{1}\n{0} edge {1}\n", from, to);
        }
        const Calculus calculus = from_text(text);
        Store store(calculus.grammar);
        Solver solver(calculus, store);
        Edges found;
        for (int from = 0; from < kVertices; ++from) {
          const Term start = store.integer(from);
          Goal& goal = solver.goal(*calculus.find_judgment("path"), {&start, 1}, kAllOutputs);
          for (const Answer* path = solver.first(goal); path != nullptr;
               path = solver.next(*path)) {
            RC_ASSERT(found.emplace(from, path->outputs()[0]->number()).second);
          }
        }
        RC_ASSERT(found == closure(edges));
      },
      1000);
}

TEST_CASE("search does not run through elaborations that cannot matter") {
  const Calculus liberal = load_calculus("liberal");
  const std::string ambiguous =
      repeated(60, "(1 ,, 2 : Int) + ({{a = 1}} with {{a = (1 ,, 2 : Int)}}).a + ");
  Inquiry rejected(liberal, decode_source("test", ambiguous + "true"));
  CHECK(rejected.first() == nullptr);
  CHECK(rejected.solver().steps() < 20'000);

  const std::string many = "(" + repeated(60, "Int & ") + "Int)";
  Inquiry hopeless(liberal, decode_source("test", many + " <: (" + many + " & Bool) & Top"),
                   Inquiry::Subject::Goal);
  CHECK(hopeless.all(2).empty());

  Inquiry ten(liberal, decode_source("test", repeated(10, "(1 ,, 2 : Int) + ") + "0"));
  CHECK(ten.all(5000).size() == 1024);
}

TEST_CASE("a failing disjointness goal takes polynomial time") {
  const Calculus calculus = load_calculus("fand");
  const std::string left = "{" + repeated(40, "a{0}: Int, ") + "z: Int}";
  const std::string right = "{" + repeated(40, "b{0}: Int, ") + "z: Int}";
  Inquiry inquiry(calculus, decode_source("test", "|- " + left + " * " + right),
                  Inquiry::Subject::Goal);
  CHECK(inquiry.first() == nullptr);
  CHECK(inquiry.solver().steps() < 10'000);
}

// Lambda terms over few names, so that shadowing and capture are common.
class Lambda {
 public:
  Lambda() : calculus_(load_calculus("systemf")), store(calculus_.grammar) {}

  Term random(int depth) {
    const Level level = *rc::gen::resize(100, rc::gen::inRange<Level>(1, 5));
    const Term name = store.name(level, level % 2 == 0 ? "x" : "y");
    switch (depth == 0 ? 0 : *rc::gen::resize(100, rc::gen::inRange(0, 4))) {
      case 0:
        return make("Target", "Var", {name});
      case 1:
        return make("Target", "App", {random(depth - 1), random(depth - 1)});
      case 2:
        return make("Target", "Let", {name, random(depth - 1), random(depth - 1)});
      default:
        return make("Target", "Lam", {name, make("TargetType", "Int", {}), random(depth - 1)});
    }
  }

  // With de Bruijn indices, and `replacement` for the free name `replaced`.
  std::string nameless(Term term, std::vector<Level> bound = {}, Level replaced = 0,
                       Term replacement = nullptr) {
    const std::string& form = store.production(term).name;
    if (form == "Var") {
      const Level name = term->child(0)->level();
      if (const auto found = std::ranges::find(bound, name); found != bound.end()) {
        return fmt::format("#{}", found - bound.begin());
      }
      return name == replaced ? nameless(replacement) : fmt::format("<{}>", name);
    }
    const std::string first =
        form == "Lam" ? ""
                      : nameless(term->child(form == "App" ? 0 : 1), bound, replaced, replacement);
    if (form != "App") {
      bound.insert(bound.begin(), term->child(0)->level());
    }
    return fmt::format("({} {} {})", form, first,
                       nameless(term->children().back(), bound, replaced, replacement));
  }

  Term make(std::string_view sort, std::string_view name, std::initializer_list<Term> children) {
    const Grammar& grammar = calculus_.grammar;
    return store.make(*grammar.find(*grammar.find_sort(sort), name), children);
  }

  Term reread(Term term) {
    return read_program(calculus_, store, decode_source("test", print(calculus_.grammar, term)),
                        {});
  }

 private:
  Calculus calculus_;

 public:
  Store store;
};

TEST_CASE("substitution, free variables and equality agree with de Bruijn indices", "[sanitized]") {
  Lambda lambda;
  check_property(
      [&] {
        const Term term = lambda.random(6);
        const Term other = lambda.random(2);
        RC_ASSERT(lambda.nameless(substitute(lambda.store, other, 2, term)) ==
                  lambda.nameless(term, {}, 2, other));
        RC_ASSERT(occurs_free(lambda.store, 3, term) ==
                  (lambda.nameless(term).find("<3>") != std::string::npos));
        RC_ASSERT(lambda.nameless(canonical(lambda.store, term)) == lambda.nameless(term));
        const Term third = lambda.random(2);
        RC_ASSERT(equal(lambda.store, other, third) ==
                  (lambda.nameless(other) == lambda.nameless(third)));
      },
      2000);
}

TEST_CASE("printing never captures a variable", "[sanitized]") {
  Lambda lambda;
  check_property(
      [&] {
        Term closed = lambda.random(5);
        for (Level level = 1; level < 5; ++level) {
          const Term type = lambda.make("TargetType", "Int", {});
          closed = lambda.make("Target", "Lam", {lambda.store.name(level, "x"), type, closed});
        }
        RC_ASSERT(equal(lambda.store, lambda.reread(closed), closed));
      },
      1000);
}

TEST_CASE("skip pointers find what a walk along the context finds", "[sanitized]") {
  Lambda lambda;
  check_property(
      [&] {
        const auto names = *rc::gen::scale(
            4, rc::gen::container<std::vector<Level>>(rc::gen::inRange<Level>(1, 300)));
        Term context = lambda.make("TargetContext", "Empty", {});
        std::map<Level, Term> newest;
        for (const Level name : names) {
          newest[name] = context =
              lambda.make("TargetContext", "TypeEntry", {context, lambda.store.name(name, "a")});
        }
        for (Level name = 1; name < 300; ++name) {
          RC_ASSERT(lambda.store.contexts().find(context, name) == newest[name]);
        }
      },
      50);
}

}  // namespace
}  // namespace fand::test
