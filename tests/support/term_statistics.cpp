#include "tests/support/term_statistics.h"

#include <set>

#include "checker/languages/systemf/identities.h"
#include "checker/terms/binding.h"
#include "generators/languages/fand/generators.h"

namespace fand::test {
namespace {

struct Traits {
  int nodes = 0;
  bool coercion = false;
  bool application = false;
  bool variable = false;
  bool shadowing = false;
  bool constrained_instance = false;
};

void read_term(Workshop& workshop, Term term, std::multiset<std::string_view>& bound,
               Traits& traits) {
  const Production& production = workshop.store().production(term);
  if (production.sort != workshop.tuned()->syntax.terms) {
    return;
  }
  ++traits.nodes;
  traits.application |= production.name == "App";
  traits.variable |= production.name == "Var";
  for (std::size_t place = 0; place < term->arity; ++place) {
    if (production.scopes[place] == 0) {
      read_term(workshop, term->child(place), bound, traits);
      continue;
    }
    traits.shadowing |= bound.contains(term->child(0)->text());
    const auto binder = bound.insert(term->child(0)->text());
    read_term(workshop, term->child(place), bound, traits);
    bound.erase(binder);
  }
}

// Only the coercions that typing rules put in the elaboration count.
void read_derivation(Workshop& workshop, const TargetSyntax& target, const Answer& typing,
                     Traits& traits) {
  Store& store = workshop.store();
  const FandSyntax& syntax = workshop.tuned()->syntax;
  for (std::size_t step = 0; step < typing.premises().size(); ++step) {
    const Answer* premise = typing.premises()[step];
    const JudgmentId judgment = premise == nullptr ? syntax.well_formed : premise->goal->judgment;
    if (judgment == syntax.typing) {
      read_derivation(workshop, target, *premise, traits);
    } else if (judgment == syntax.subtyping && !typing.rule->steps[step].outputs[0].text.empty()) {
      const Term unit = store.make(target.constructor(TargetForm::Unit));
      const Term applied =
          store.make(target.constructor(TargetForm::App), {premise->outputs()[0], unit});
      traits.coercion |= drop_identity_coercions(store, target, applied) != unit;
    } else if (judgment == syntax.disjoint && typing.rule->name == "TyTApp") {
      traits.constrained_instance |= !FandBuilder::is(premise->goal->inputs()[2], syntax.type.top);
    }
  }
}

}  // namespace

TermStatistics survey_programs(Workshop& workshop, std::uint64_t seed, int count, int size) {
  const Calculus& calculus = workshop.calculus();
  const FandSyntax& syntax = workshop.tuned()->syntax;
  const TargetSyntax target(calculus.grammar);
  std::vector<std::uint64_t> uses(calculus.rule_count);
  std::vector<std::uint64_t> near_uses(calculus.rule_count);
  TermStatistics statistics;
  const auto add = [&](double& total, double amount) { total += amount / count; };
  for (int index = 0; index < count; ++index) {
    workshop.clear();
    const Term empty = workshop.store().make(syntax.entry.empty);
    const Term program =
        gen::program(workshop)(gen::random_for(seed, index), size).value().terms.at(0);
    Solver solver(calculus, workshop.store(), {.uses = &uses});
    Traits traits;
    std::multiset<std::string_view> bound;
    read_term(workshop, program, bound, traits);
    read_derivation(workshop, target, *solver.solve(syntax.typing, std::array{empty, program}),
                    traits);
    add(statistics.mean_nodes, traits.nodes);
    add(statistics.with_coercion, traits.coercion ? 1 : 0);
    add(statistics.with_application, traits.application ? 1 : 0);
    add(statistics.with_variable, traits.variable ? 1 : 0);
    add(statistics.with_shadowing, traits.shadowing ? 1 : 0);
    add(statistics.with_constrained_instance, traits.constrained_instance ? 1 : 0);

    const Term near_miss =
        gen::near_miss(workshop)(gen::random_for(seed, index), size).value().terms.at(0);
    Solver(calculus, workshop.store(), {.uses = &near_uses})
        .solve(syntax.typing, std::array{empty, near_miss});
  }
  for (const Rule* rule : workshop.graph().rules_from(syntax.typing)) {
    if (!rule->name.empty() && uses[rule->serial] == 0) {
      (near_uses[rule->serial] == 0 ? statistics.unreached : statistics.only_by_near_misses)
          .push_back(rule->name);
    }
  }
  return statistics;
}

}  // namespace fand::test
