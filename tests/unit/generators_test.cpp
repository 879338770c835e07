#include "generators/languages/fand/generators.h"

#include <set>

#include <fmt/core.h>

#include "checker/loader/loader.h"
#include "checker/notation/printer.h"
#include "checker/programs/inquiry.h"
#include "checker/programs/reader.h"
#include "checker/programs/surface.h"
#include "checker/terms/binding.h"
#include "generators/core/editing.h"
#include "generators/enumeration/enumerator.h"
#include "oracle/theorems/externals.h"
#include "tests/support/command.h"
#include "tests/support/files.h"
#include "tests/support/property.h"
#include "tests/support/term_statistics.h"

namespace fand::test {
namespace {

std::vector<std::string> all_calculi() {
  std::vector<std::string> names = built_in_calculi();
  for (const std::filesystem::path& path : project_files("examples/calculi", ".rules")) {
    names.push_back(path);
  }
  return names;
}

Calculus load(const std::string& name) {
  return load_calculus(name, in_project(""), {.with_theorems = true});
}

bool has_sort(const Grammar& grammar, Term term, SortId sort) {
  if (term->is_leaf()) {
    return grammar.sorts[sort].leaf == term->constructor;
  }
  const Production& production = grammar.productions[term->constructor];
  return production.sort == sort &&
         std::ranges::equal(term->children(), production.places, [&](Term child, SortId place) {
           return has_sort(grammar, child, place);
         });
}

bool accepts(const Calculus& calculus, const Sample& sample) {
  Store store(calculus.grammar);
  return Inquiry(calculus, decode_source("sample", program_text(calculus, store,
                                                                store.import(sample.terms.at(0)))))
             .first() != nullptr;
}

TEST_CASE("the generators do without any one constructor of F&") {
  const ScratchDirectory directory;
  const Grammar grammar = load("fand").grammar;
  for (const char* sort : {"Type", "Term"}) {
    for (const ConstructorId id : grammar.sorts[*grammar.find_sort(sort)].productions) {
      const std::string removal = fmt::format("remove {}.{}", sort, grammar.productions[id].name);
      CAPTURE(removal);
      write_file("less.rules", "extends fand\n" + removal + "\n");
      const Calculus calculus = load_calculus("less.rules");
      Workshop workshop(calculus);
      const JudgmentId check = checking_judgment(calculus);
      for (int seed = 0; seed < 20; ++seed) {
        for (const auto& generator : {gen::program(workshop), gen::workload(workshop)}) {
          const Sample sample = generator(gen::random_for(1, seed), 40).value();
          REQUIRE(sample.terms.size() == 1);
          const auto inputs = with_empty_contexts(calculus, workshop.store(), check, sample.terms);
          CHECK(Solver(calculus, workshop.store()).solve(check, inputs) != nullptr);
        }
      }
    }
  }
}

TEST_CASE("generated programs are accepted as text, and near misses are rejected", "[sanitized]") {
  for (const std::string& name : all_calculi()) {
    CAPTURE(name);
    const Calculus calculus = load(name);
    if (!calculus.check) {
      continue;  // It has no programs.
    }
    Workshop workshop(calculus);
    const JudgmentId check = checking_judgment(calculus);
    check_property(
        [&] { RC_ASSERT(accepts(calculus, *rc::gen::scale(0.4, gen::program(workshop)))); }, 60);
    // A declarative search that could always go on never says no.
    if (calculus.judgments[check].unifies) {
      continue;
    }
    // One rule for every program leaves nothing to miss.
    const std::vector<Rule>& rules = calculus.judgments[check].rules;
    const bool accepts_all = rules.size() == 1 && rules[0].steps.empty();
    check_property(
        [&] {
          const Sample miss = *rc::gen::scale(0.2, gen::near_miss(workshop));
          RC_ASSERT(miss.terms.size() == (accepts_all ? 0U : 1U));
          for (const Term term : miss.terms) {
            RC_ASSERT(Solver(calculus, workshop.store())
                          .solve(check, with_empty_contexts(calculus, workshop.store(), check,
                                                            {&term, 1})) == nullptr);
          }
        },
        accepts_all ? 2 : 60);
  }
}

TEST_CASE("a binder takes a name of another sort out of scope") {
  const Calculus calculus = load_calculus("fand");
  Inquiry inquiry(calculus, decode_source("program", "\\(x: Int) -> x"));
  const Term lambda = inquiry.require().goal->inputs().back();
  const Production& production = inquiry.store().production(lambda);
  const SortId other_sort = production.places[0] + 1;
  const Scope inner = scope_at(inquiry.store(), lambda, 2, {{other_sort, lambda->child(0)}});
  REQUIRE(inner.size() == 1);
  CHECK(inner[0].sort == production.places[0]);
}

TEST_CASE("every case and every shrunk case has the sorts of its theorem's variables") {
  for (const std::string& name : all_calculi()) {
    const Calculus calculus = load(name);
    const Externals externals = theorem_externals(calculus);
    Workshop workshop(calculus, &externals);
    for (const Theorem& theorem : calculus.theorems) {
      const Proposition& proposition = theorem.parts[0];
      const auto is_well_sorted = [&](const Sample& sample) {
        return std::ranges::equal(sample.terms, proposition.variables,
                                  [&](Term value, const auto& variable) {
                                    return has_sort(calculus.grammar, value, variable.sort);
                                  });
      };
      bool all_are = true;
      int made = 0;
      for (int index = 0; index < 60; ++index) {
        workshop.clear();
        const rc::Shrinkable<Sample> sample =
            gen::case_for(workshop, proposition)(gen::random_for(1, index), 10);
        if (sample.value().terms.size() < proposition.variables.size()) {
          continue;
        }
        all_are = all_are && is_well_sorted(sample.value());
        if (made++ % 20 == 0) {
          rc::seq::forEach(sample.shrinks(), [&](const auto& smaller) {
            all_are = all_are && is_well_sorted(smaller.value());
          });
        }
      }
      CAPTURE(name, theorem.name);
      CHECK(all_are);
      CHECK(made >= 10);
    }
  }
}

TEST_CASE("related types are related as promised") {
  const Calculus calculus = load("fand");
  Workshop workshop(calculus);
  const auto holds = [&](const Values& values, const std::string& pattern) {
    Printer printer(calculus.grammar, {.one_scope = true});
    std::string goal;
    for (const char next : pattern) {
      goal +=
          next >= '0' && next <= '9' ? printer.print(values.at(next - '0')) : std::string(1, next);
    }
    return Inquiry(calculus, decode_source("goal", goal), Inquiry::Subject::Goal).first() !=
           nullptr;
  };
  check_property([&] {
    const auto draw = [](const rc::Gen<Sample>& generator) {
      return (*rc::gen::scale(0.1, generator)).terms;
    };
    RC_ASSERT(holds(draw(gen::type(workshop)), "0 |- 1 type"));
    RC_ASSERT(holds(draw(gen::subtype_chain(workshop)), "1 <: 3"));
    RC_ASSERT(holds(draw(gen::disjoint_pair(workshop)), "0 |- (1) & (2) type"));
    RC_ASSERT_FALSE(holds(draw(gen::overlapping_pair(workshop)), "0 |- (1) & (2) type"));
  });
}

TEST_CASE("a sample depends on its seed alone") {
  const Calculus calculus = load("fand");
  Workshop used(calculus);
  std::set<std::string> distinct;
  for (int index = 0; index < 50; ++index) {
    Workshop fresh(calculus);
    const auto text = [&](Workshop& workshop) {
      return print(calculus.grammar,
                   gen::program(workshop)(gen::random_for(7, index), 20).value().terms.at(0));
    };
    CHECK(text(used) == text(fresh));
    distinct.insert(text(fresh));
  }
  CHECK(distinct.size() == 50);
}

TEST_CASE("from the rules alone, programs are large, distinct, and follow from their seeds") {
  for (const char* name : {"fand", "references", "fj", "tests/hunts/variants.rules"}) {
    CAPTURE(name);
    const Calculus calculus = load(name);
    Workshop used(calculus, nullptr, false);
    Workshop fresh(calculus, nullptr, false);
    const auto sample_of = [](Workshop& workshop, int index) {
      return gen::program(workshop)(gen::random_for(7, index), 30).value();
    };
    std::set<std::string> large;
    for (int index = 0; index < 100; ++index) {
      const Sample sample = sample_of(used, index);
      CHECK(accepts(calculus, sample));
      if (node_count(sample.terms.at(0)) >= 15) {
        large.insert(print(calculus.grammar, sample.terms[0]));
      }
    }
    CHECK(large.size() >= 90);
    CHECK(print(calculus.grammar, sample_of(used, 99).terms.at(0)) ==
          print(calculus.grammar, sample_of(fresh, 99).terms.at(0)));
  }
}

TEST_CASE("programs are made where no rule for them is a leaf, and where few run") {
  CHECK(fand({"gen", "--calculus", "fr", "--count", "20", "--seed", "0"}).status == 0);
  CHECK(fand({"gen", "--calculus", "untyped", "--count", "200", "--seed", "200"}).status == 0);
}

TEST_CASE("a program shrinks to a small one that is still well typed", "[sanitized]") {
  const Calculus calculus = load("fand");
  Workshop workshop(calculus);
  const auto subtracts = [&](const Sample& sample) {
    return print(calculus.grammar, sample.terms[0]).find(" - ") != std::string::npos;
  };
  int shrunk = 0;
  for (int index = 0; shrunk < 5; ++index) {
    const rc::Shrinkable<Sample> sample = gen::program(workshop)(gen::random_for(3, index), 40);
    if (subtracts(sample.value())) {
      const Sample least = rc::shrinkable::findLocalMin(sample, subtracts).first;
      CHECK(accepts(calculus, least));
      CHECK(node_count(least.terms[0]) <= 8);
      ++shrunk;
    }
  }
}

TEST_CASE("enumeration gives each closed term once, smallest first") {
  const Calculus calculus =
      load_calculus(RuleFile{"lambda", "lambda",
                             decode_source("lambda",
                                           "sort Name: x is name\nsort Term: e\n | x :: Var\n | fn "
                                           "x. e :: Lam binds x in e\n | e1 e2 :: App left 9"),
                             ""});
  Store store(calculus.grammar);
  const Vocabulary vocabulary(calculus, store);
  Enumerator enumerator(vocabulary, {{"e", *calculus.grammar.find_sort("Term")}}, 0);
  std::set<Term> distinct;
  std::vector<int> by_size(9);
  for (std::uint64_t index = 0; enumerator.size_covered_by(index) < 8; ++index) {
    const Term term = enumerator.tuple(index).value()[0];
    REQUIRE(is_in_scope(store, term, {}));
    distinct.insert(canonical(store, term));
    ++by_size.at(node_count(term));
  }
  // The numbers of closed lambda terms with so many nodes (OEIS A135501).
  CHECK(by_size == std::vector{0, 0, 1, 2, 4, 13, 42, 139, 506});
  CHECK(distinct.size() == 707);
}

TEST_CASE("a thousand programs are varied, and reach every rule for checking", "[large]") {
  const Calculus calculus = load("fand");
  Workshop workshop(calculus);
  const TermStatistics found = survey_programs(workshop, 1, 1000, 30);
  CAPTURE(found.unreached);
  CHECK(found.unreached.empty());
  CHECK(found.only_by_near_misses ==
        std::vector<std::string>{"Repeats", "FitAnother", "Ambiguous"});
  CHECK(found.mean_nodes >= 30);
  CHECK(found.with_coercion > 0.5);
  CHECK(found.with_variable > 0.5);
  CHECK(found.with_shadowing > 0.2);
  CHECK(found.with_constrained_instance > 0.1);
}

}  // namespace
}  // namespace fand::test
