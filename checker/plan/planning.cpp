#include "checker/plan/planning.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "checker/base/components.h"
#include "checker/calculus/new_names.h"
#include "checker/plan/context_use.h"
#include "checker/plan/deferral.h"
#include "checker/plan/indexing.h"
#include "checker/plan/rule_compiler.h"
#include "checker/plan/totality.h"

namespace fand {
namespace {

// After a failure, another answer to an earlier premise helps only if it differs in an output
// that the rest of the rule looks at. Elaborations are merely passed along, so search never runs
// through their combinations. This is the least solution of "what is looked at".
class DemandAnalysis {
 public:
  explicit DemandAnalysis(Calculus& calculus)
      : calculus_(calculus), inspected_(calculus.judgments.size()) {}

  void solve() {
    for (bool changed = true; changed;) {
      changed = false;
      for (std::size_t id = 0; id < inspected_.size(); ++id) {
        Judgment& judgment = calculus_.judgments[id];
        for (unsigned demand = 0; demand < 1U << judgment.outputs.size(); ++demand) {
          PlaceSet inputs = judgment.runs_steps() ? 0 : kEvery;
          for (Rule& rule : judgment.rules) {
            inputs |= visit(rule, demand);
          }
          changed = changed || inputs != inspected_[id][demand];
          inspected_[id][demand] = inputs;
        }
      }
    }
    for (Judgment& judgment : calculus_.judgments) {
      for (Explanation& explanation : judgment.explanations) {
        visit(explanation.pattern, 0);
      }
    }
    for (Theorem& theorem : calculus_.theorems) {
      for (Proposition& part : theorem.parts) {
        visit(part.rule, 0);
        if (part.given_premises) {
          visit(part.given_premises->rule, 0);
        }
      }
    }
  }

 private:
  static constexpr PlaceSet kEvery = 0xFFFF;

  PlaceSet visit(Rule& rule, unsigned demand) {
    needed_.assign(rule.frame_size, false);
    need(rule.outputs, demand);
    for (auto step = rule.steps.rbegin(); step != rule.steps.rend(); ++step) {
      // The slots of a negated step are its own, though later steps have the same numbers.
      if (step->negated) {
        std::fill(needed_.begin() + step->first_slot, needed_.end(), false);
      }
      step->demand[demand] = inspected(step->outputs, step->first_slot);
      const bool asks = calculus_.asks_rules(*step);
      need(step->inputs, asks ? inspected_[step->judgment][step->demand[demand]] : kEvery);
    }
    return inspected(rule.inputs, 0);
  }

  void need(const std::vector<Pattern>& patterns, unsigned places) {
    for (std::size_t place = 0; place < patterns.size(); ++place) {
      if (place >= kMostPlaces || has_place(places, place)) {
        for_each_part(patterns[place], [&](const Pattern& part) {
          if (part.kind == Pattern::Kind::Slot) {
            needed_[part.index] = true;
          }
        });
      }
    }
  }

  PlaceSet inspected(const std::vector<Pattern>& patterns, std::size_t first_slot) {
    need(patterns, kEvery);
    PlaceSet places = 0;
    for (std::size_t place = 0; place < patterns.size(); ++place) {
      if (patterns[place].kind != Pattern::Kind::Any || needed_[first_slot + place]) {
        places |= 1U << place;
      }
    }
    return places;
  }

  Calculus& calculus_;
  // For each judgment and set of demanded outputs, the inputs that its rules look at.
  std::vector<std::array<PlaceSet, 1U << kMostOutputs>> inspected_;
  std::vector<bool> needed_;
};

bool is_wasteful(const Rule& rule, unsigned demand) {
  bool has_spare_answers = false;
  for (const Step& step : rule.steps) {
    const bool is_spare = step.kind == Step::Kind::Judge && step.demand[demand] != step.demand[0];
    const bool is_picky = std::ranges::any_of(
        step.outputs, [](const Pattern& output) { return output.kind != Pattern::Kind::Any; });
    if ((has_spare_answers && step.is_written()) || (is_spare && is_picky)) {
      return true;
    }
    has_spare_answers = has_spare_answers || is_spare;
  }
  return false;
}

// Judgments that lead to each other have the same number.
std::vector<std::size_t> recursive_groups(const Calculus& calculus) {
  Digraph asked(calculus.judgments.size());
  for (const Judgment& judgment : calculus.judgments) {
    for (const Rule& rule : judgment.rules) {
      for (const Step& step : rule.steps) {
        if (step.asks_judgment()) {
          asked[rule.judgment].push_back(step.judgment);
        }
      }
    }
  }
  return component_numbers(asked);
}

bool descends(const Rule& rule, const std::vector<std::size_t>& groups) {
  return std::ranges::all_of(rule.steps, [&](const Step& step) {
    return !step.asks_judgment() || groups[step.judgment] != groups[rule.judgment] ||
           (step.judgment == rule.judgment &&
            !std::ranges::equal(rule.inputs, step.inputs, std::not_fn(is_part_of)));
  });
}

// An output of such a judgment may be partly unknown, which no step could take.
bool takes_unknowns(const Calculus& calculus, const spec::Rule& rule) {
  return std::ranges::any_of(spec::judgments_asked(rule), [&](JudgmentId id) {
    return calculus.judgments[id].unifies && !calculus.judgments[id].outputs.empty();
  });
}

// Sets the flag of each judgment that has a rule of which `spreads` holds, until there are no more.
template <typename Spreads>
void spread(Calculus& calculus, bool Judgment::* flag, const Spreads& spreads) {
  for (bool has_changed = std::ranges::any_of(calculus.judgments, flag);
       std::exchange(has_changed, false);) {
    for (Judgment& judgment : calculus.judgments) {
      if (!(judgment.*flag) && std::ranges::any_of(judgment.rules, spreads, &Rule::written)) {
        judgment.*flag = has_changed = true;
      }
    }
  }
}

void find_unifying_judgments(Calculus& calculus) {
  for (Judgment& judgment : calculus.judgments) {
    judgment.unifies = judgment.leads_to_unifying = judgment.is_choice || judgment.is_declarative;
  }
  spread(calculus, &Judgment::unifies,
         [&](const spec::RulePtr& rule) { return takes_unknowns(calculus, *rule); });
  spread(calculus, &Judgment::leads_to_unifying, [&](const spec::RulePtr& rule) {
    return std::ranges::any_of(spec::judgments_asked(*rule), [&](JudgmentId id) {
      return calculus.judgments[id].leads_to_unifying;
    });
  });
}

// The same conclusions, for any values of what the premises mention.
spec::Proposition without_premises(const spec::Proposition& proposition) {
  spec::Rule lines = *proposition.lines;
  std::size_t count = proposition.variables.size();
  for (const spec::Formula& premise : proposition.premises()) {
    spec::for_each_schema(premise, [&](const spec::Schema& part) {
      const bool is_metavariable = part.kind == spec::Schema::Kind::Metavariable;
      count = std::max<std::size_t>(count, is_metavariable ? part.index + 1 : 0);
    });
  }
  lines.premises = {proposition.conclusions().begin(), proposition.conclusions().end()};
  spec::Proposition rest;
  for (const spec::Metavariable& each : std::span(lines.metavariables).first(count)) {
    rest.variables.push_back({each.name, each.sort});
  }
  rest.lines = std::make_shared<spec::Rule>(std::move(lines));
  return rest;
}

Proposition plan_proposition(const Calculus& calculus, const spec::Proposition& written) {
  const auto as_rule = [](std::span<const spec::Formula> lines) {
    return spec::Rule{.premises = {lines.begin(), lines.end()}};
  };
  const auto is_derived_forwards = [&](const spec::Formula& premise) {
    return premise.kind == spec::Formula::Kind::Judge && !premise.negated &&
           calculus.judgments[premise.judgment].unifies;
  };
  Proposition proposition = compile_proposition(calculus, written);
  proposition.conclusions_unify = takes_unknowns(calculus, as_rule(written.conclusions()));
  if (std::ranges::any_of(written.premises(), is_derived_forwards) ||
      takes_unknowns(calculus, as_rule(written.premises()))) {
    proposition.given_premises =
        std::make_shared<Proposition>(plan_proposition(calculus, without_premises(written)));
  }
  return proposition;
}

void compile_rules(Calculus& calculus) {
  const spec::Calculus& written = calculus.written();
  const std::vector<PlaceSet> new_names = spec::outputs_with_new_names(written);
  calculus.judgments.clear();
  for (std::size_t id = 0; id < written.judgments.size(); ++id) {
    calculus.judgments.push_back({written.judgments[id]});
    calculus.judgments[id].new_names = new_names[id];
  }
  for (std::size_t id = 0; id < written.judgments.size(); ++id) {
    Judgment& judgment = calculus.judgments[id];
    for (const spec::RulePtr& rule : written.judgments[id].rules) {
      judgment.rules.push_back(compile_rule(calculus, rule));
    }
    for (const spec::Explanation& explanation : written.judgments[id].explanations) {
      judgment.explanations.push_back(compile_explanation(calculus, explanation));
    }
  }
  find_unifying_judgments(calculus);
  calculus.theorems.clear();
  for (const spec::Theorem& theorem : written.theorems) {
    calculus.theorems.push_back({theorem});
    for (const spec::Proposition& part : theorem.parts) {
      calculus.theorems.back().parts.push_back(plan_proposition(calculus, part));
    }
  }
}

}  // namespace

Calculus planned(spec::Calculus written) {
  Calculus calculus{std::move(written)};
  plan_search(calculus);
  return calculus;
}

void plan_search(Calculus& calculus) {
  compile_rules(calculus);
  DemandAnalysis(calculus).solve();
  index_rules(calculus);
  plan_deferral(calculus);
  plan_sharing(calculus);
  const std::vector<std::size_t> groups = recursive_groups(calculus);
  calculus.rule_count = 0;
  auto group = groups.begin();
  for (Judgment& judgment : calculus.judgments) {
    judgment.group = *group++;
    judgment.index_words = judgment.unifies ? 0 : judgment.index_words;
    for (Rule& rule : judgment.rules) {
      rule.serial = calculus.rule_count++;
      rule.descends = descends(rule, groups);
      rule.wasteful_demands = 0;
      for (unsigned demand = 1; demand < std::min(1U << judgment.outputs.size(), 64U); ++demand) {
        rule.wasteful_demands |= is_wasteful(rule, demand) ? std::uint64_t{1} << demand : 0;
      }
    }
  }
}

}  // namespace fand
