#include "checker/rules/planning.h"

#include <algorithm>

namespace fand {
namespace {

bool asks_judgment(const Calculus& calculus, const Step& step) {
  return step.asks_judgment() && calculus.judgments[step.judgment].has_rules();
}

bool is_shallow(const Calculus& calculus, const Rule& rule, const std::vector<bool>& shallow) {
  return std::ranges::all_of(rule.steps, [&](const Step& step) {
    return !asks_judgment(calculus, step) || shallow[step.judgment];
  });
}

// The judgments from which no recursion can be reached.
std::vector<bool> shallow_judgments(const Calculus& calculus) {
  std::vector<bool> shallow(calculus.judgments.size());
  for (std::vector<bool> before; before != shallow;) {
    before = shallow;
    for (std::size_t id = 0; id < shallow.size(); ++id) {
      shallow[id] = std::ranges::all_of(calculus.judgments[id].rules, [&](const Rule& rule) {
        return is_shallow(calculus, rule, shallow);
      });
    }
  }
  return shallow;
}

bool repeats_metavariable(const Pattern& pattern) {
  return pattern.kind == Pattern::Kind::Slot ||
         std::ranges::any_of(pattern.children, repeats_metavariable);
}

void build_index(const Calculus& calculus, Judgment& judgment, const std::vector<bool>& shallow) {
  const std::size_t constructors = calculus.grammar.productions.size();
  const std::size_t last_row = judgment.inputs.size() * constructors;
  judgment.index_words = (judgment.rules.size() + 63) / 64;
  judgment.index.assign((last_row + 1) * judgment.index_words, 0);
  for (std::size_t number = 0; number < judgment.rules.size(); ++number) {
    Rule& rule = judgment.rules[number];
    rule.compares_inputs = std::ranges::any_of(rule.inputs, repeats_metavariable);
    const auto add_to = [&](std::size_t row) {
      judgment.index[row * judgment.index_words + number / 64] |= std::uint64_t{1} << (number % 64);
    };
    for (std::size_t place = 0; place < rule.inputs.size(); ++place) {
      const Pattern& pattern = rule.inputs[place];
      for (std::size_t constructor = 0; constructor < constructors; ++constructor) {
        if (pattern.kind != Pattern::Kind::Node || pattern.index == constructor) {
          add_to(place * constructors + constructor);
        }
      }
    }
    if (is_shallow(calculus, rule, shallow)) {
      add_to(last_row);
    }
  }
}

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
          PlaceSet inputs = judgment.has_rules() ? 0 : kEvery;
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
      }
    }
  }

 private:
  static constexpr PlaceSet kEvery = 0xFF;

  PlaceSet visit(Rule& rule, unsigned demand) {
    needed_.assign(rule.frame_size, false);
    need(rule.outputs, demand);
    for (auto step = rule.steps.rbegin(); step != rule.steps.rend(); ++step) {
      step->demand[demand] = inspected(step->outputs, step->first_slot, !step->negated);
      const bool asks = asks_judgment(calculus_, *step);
      need(step->inputs, asks ? inspected_[step->judgment][step->demand[demand]] : kEvery);
    }
    return inspected(rule.inputs, 0, true);
  }

  void need(const std::vector<Pattern>& patterns, unsigned places) {
    for (std::size_t place = 0; place < patterns.size(); ++place) {
      if (place >= kMostPlaces || ((places >> place) & 1U) != 0) {
        for_each_part(patterns[place], [&](const Pattern& part) {
          if (part.kind == Pattern::Kind::Slot) {
            needed_[part.index] = true;
          }
        });
      }
    }
  }

  PlaceSet inspected(const std::vector<Pattern>& patterns, std::size_t first_slot, bool binds) {
    need(patterns, kEvery);
    PlaceSet places = 0;
    for (std::size_t place = 0; place < patterns.size(); ++place) {
      if (patterns[place].kind != Pattern::Kind::Any || (binds && needed_[first_slot + place])) {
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

}  // namespace

void plan_search(Calculus& calculus) {
  DemandAnalysis(calculus).solve();
  const std::vector<bool> shallow = shallow_judgments(calculus);
  calculus.rule_count = 0;
  for (Judgment& judgment : calculus.judgments) {
    for (Rule& rule : judgment.rules) {
      rule.serial = calculus.rule_count++;
      rule.wasteful_demands = 0;
      for (unsigned demand = 1; demand < 1U << judgment.outputs.size(); ++demand) {
        rule.wasteful_demands |= is_wasteful(rule, demand) ? 1U << demand : 0;
      }
    }
    build_index(calculus, judgment, shallow);
  }
}

}  // namespace fand
