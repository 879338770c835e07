#include "oracle/smt/rule_properties.h"

#include <algorithm>
#include <set>

#include "checker/base/components.h"
#include "checker/base/diagnostic.h"
#include "checker/calculus/new_names.h"
#include "checker/kernel/bridge.h"
#include "oracle/smt/datatypes.h"

namespace fand {
namespace {

using spec::Schema;

bool is_ground(const Schema& schema) {
  return schema.kind != Schema::Kind::Metavariable &&
         std::ranges::all_of(schema.children, is_ground);
}

bool has_part(const Schema& whole, const Schema& part) {
  return whole == part || std::ranges::any_of(whole.children, [&](const Schema& each) {
           return has_part(each, part);
         });
}

// Whether some term may match both.
bool may_overlap(const Schema& one, const Schema& other) {
  const bool are_fixed = one.kind == other.kind && (one.kind == Schema::Kind::Constructor ||
                                                    one.kind == Schema::Kind::Literal);
  return !are_fixed ||
         (one.index == other.index && one.number == other.number && one.text == other.text &&
          std::ranges::equal(one.children, other.children, may_overlap));
}

// Renaming changes no size.
const Schema& unrenamed(const Schema& schema) {
  const bool renames = schema.kind == Schema::Kind::Substitution &&
                       schema.children[0].sort == schema.children[1].sort;
  return renames ? unrenamed(schema.children[2]) : schema;
}

enum class Change : std::uint8_t { Unknown, NoLarger, Smaller };

// How the summed size of some arguments compares with that of some of the conclusion's inputs.
Change compare_sizes(const std::vector<Schema>& arguments, PlaceSet of_arguments,
                     const std::vector<Schema>& inputs, PlaceSet of_inputs) {
  std::set<std::uint16_t> taken;
  for (std::size_t place = 0; place < arguments.size(); ++place) {
    const Schema& argument = unrenamed(arguments[place]);
    bool is_part = false;
    for (std::size_t own = 0; own < inputs.size(); ++own) {
      is_part = is_part || (has_place(of_inputs, own) && has_part(inputs[own], argument));
    }
    if (has_place(of_arguments, place) &&
        (!is_part || argument.kind != Schema::Kind::Metavariable ||
         !taken.insert(argument.index).second)) {
      return Change::Unknown;
    }
  }
  for (std::size_t own = 0; own < inputs.size(); ++own) {
    if (has_place(of_inputs, own) && inputs[own].kind == Schema::Kind::Constructor) {
      return Change::Smaller;
    }
  }
  return Change::NoLarger;
}

// Any one input, or all but the contexts.
std::vector<PlaceSet> measures_for(const Grammar& grammar, const spec::Judgment& judgment) {
  std::vector<PlaceSet> measures{0};
  for (std::size_t place = 0; place < judgment.inputs.size(); ++place) {
    measures[0] |= grammar.is_context(judgment.inputs[place]) ? 0 : 1U << place;
    measures.push_back(1U << place);
  }
  return measures;
}

}  // namespace

std::vector<ConstructorId> core_constructors(const Grammar& grammar, SortId sort) {
  std::vector<ConstructorId> ids = grammar.sorts[sort].productions;
  std::erase_if(ids, [&](ConstructorId id) {
    return grammar.productions[id].removed || grammar.productions[id].expansion;
  });
  return ids;
}

RuleProperties::RuleProperties(const spec::Calculus& rules)
    : calculus(rules),
      new_names_(spec::outputs_with_new_names(rules, true)),
      decided_(rules.judgments.size()),
      descending_(rules.judgments.size()),
      total_(rules.judgments.size()),
      store_(rules.grammar) {
  for (const spec::Judgment& judgment : rules.judgments) {
    std::vector<Use>& uses = uses_.emplace_back();
    for (std::size_t number = 0; number < judgment.rules.size(); ++number) {
      for (const spec::Formula& premise : judgment.rules[number]->premises) {
        if (premise.kind == spec::Formula::Kind::Judge) {
          const bool has_outputs = !premise.negated &&
                                   !rules.judgments[premise.judgment].is_function &&
                                   std::ranges::count(premise.outputs, Schema::Kind::Wildcard,
                                                      &Schema::kind) < std::ssize(premise.outputs);
          uses.push_back({number, premise.judgment, &premise.inputs, premise.negated, has_outputs});
        }
      }
      spec::for_each_schema(*judgment.rules[number], [&](const Schema& schema) {
        if (schema.kind == Schema::Kind::Call) {
          uses.push_back({number, schema.index, &schema.children, false, false, &schema});
        }
      });
    }
    if (judgment.searches) {
      uses.push_back({.judgment = *judgment.searches, .negated = true});
    }
  }
  for (std::size_t from = 0; from < uses_.size(); ++from) {
    std::vector<bool>& reached = leads_to_.emplace_back(uses_.size());
    for (std::vector<std::size_t> pending{from}; !pending.empty();) {
      const std::size_t next = pending.back();
      pending.pop_back();
      for (const Use& use : uses_[next]) {
        if (!reached[use.judgment]) {
          reached[use.judgment] = true;
          pending.push_back(use.judgment);
        }
      }
    }
  }
}

std::optional<Term> RuleProperties::value_of(const Schema& call) {
  constexpr std::uint64_t kSteps = 20'000;
  const auto [entry, is_new] = values_.try_emplace(&call);
  if (!is_new || !is_ground(call)) {
    return entry->second;
  }
  try {
    const spec::Rule no_rule;
    kernel::Search search(calculus, {.steps = kSteps});
    const std::optional<kernel::Terms> value = search.instance_of(no_rule).build(std::vector{call});
    return entry->second =
               value ? kernel::Bridge(search.universe, store_).to_store(value->front()) : nullptr;
  } catch (const Error&) {
    return std::nullopt;
  }
}

std::vector<JudgmentId> RuleProperties::cycle_of(JudgmentId id) const {
  std::vector<JudgmentId> cycle;
  for (std::size_t other = 0; other < uses_.size(); ++other) {
    if (leads_to(id, other) && leads_to(other, id)) {
      cycle.push_back(other);
    }
  }
  return cycle;
}

// Those of the judgment that lead back to it. A call that the kernel has decided is a constant.
std::vector<RuleProperties::Use> RuleProperties::uses_in_cycle(JudgmentId id) {
  std::vector<Use> uses = uses_[id];
  std::erase_if(uses, [&](const Use& use) {
    return !leads_to(use.judgment, id) || (use.call != nullptr && value_of(*use.call));
  });
  return uses;
}

// Whether it holds of no less when those in its cycle hold of more. An equation that leads back is
// negated by any later one that it overlaps.
bool RuleProperties::is_monotone(JudgmentId id) {
  const spec::Judgment& judgment = calculus.judgments[id];
  return std::ranges::none_of(uses_in_cycle(id), [&](const Use& use) {
    const auto overlaps = [&](const spec::RulePtr& later) {
      return std::ranges::equal(judgment.rules[use.rule]->conclusion.inputs,
                                later->conclusion.inputs, may_overlap);
    };
    return use.negated ||
           (judgment.is_function &&
            std::ranges::any_of(std::span(judgment.rules).subspan(use.rule + 1), overlaps));
  });
}

// Whether the goals get smaller on every way round its cycle, by some measure for each judgment.
bool RuleProperties::descends(JudgmentId id) {
  constexpr int kMostTries = 5000;
  if (descending_[id]) {
    return *descending_[id];
  }
  const std::vector<JudgmentId> cycle = cycle_of(id);
  bool found = false;
  for (std::size_t choice = 0; choice < kMostTries && !found; ++choice) {
    std::vector<PlaceSet> measures(uses_.size());
    std::size_t digits = choice;
    for (const JudgmentId member : cycle) {
      const std::vector<PlaceSet> all = measures_for(calculus.grammar, calculus.judgments[member]);
      measures[member] = all[digits % all.size()];
      digits /= all.size();
    }
    if (digits > 0) {
      break;
    }
    found = descends_by(cycle, measures);
  }
  for (const JudgmentId member : cycle) {
    descending_[member] = found;
  }
  return descending_[id].emplace(found);
}

bool RuleProperties::descends_by(const std::vector<JudgmentId>& cycle,
                                 const std::vector<PlaceSet>& measures) {
  Digraph level(uses_.size());  // The uses that may keep the size.
  for (const JudgmentId id : cycle) {
    for (const Use& use : uses_in_cycle(id)) {
      const Change change =
          use.arguments == nullptr
              ? Change::Unknown
              : compare_sizes(*use.arguments, measures[use.judgment],
                              calculus.judgments[id].rules[use.rule]->conclusion.inputs,
                              measures[id]);
      if (change == Change::Unknown || (change == Change::NoLarger && use.judgment == id)) {
        return false;
      }
      if (change == Change::NoLarger) {
        level[id].push_back(use.judgment);
      }
    }
  }
  const std::vector<std::size_t> components = component_numbers(level);
  return std::set(components.begin(), components.end()).size() == components.size();
}

bool RuleProperties::is_decided(JudgmentId id) {
  const auto all_from = [&](JudgmentId first, const auto& holds) {
    for (std::size_t other = 0; other < uses_.size(); ++other) {
      if ((other == first || leads_to(first, other)) && !holds(other)) {
        return false;
      }
    }
    return true;
  };
  // A function takes the first answer, and only a search that ends has a first.
  const auto has_order = [&](const Use& use) {
    return !use.has_outputs ||
           all_from(use.judgment, [&](JudgmentId each) { return descends(each); });
  };
  if (!decided_[id]) {
    decided_[id] = all_from(id, [&](JudgmentId each) {
      return (is_monotone(each) || descends(each)) &&
             (!calculus.judgments[each].is_function || std::ranges::all_of(uses_[each], has_order));
    });
  }
  return *decided_[id];
}

// Whether the equation gives a value for all arguments, given that the one at the place has its
// constructor, and that the function has values for smaller ones.
bool RuleProperties::always_applies(const spec::Rule& equation,
                                    std::optional<std::size_t> but_for_place) {
  std::set<std::uint16_t> bound;
  const auto is_open = [&](const Schema& pattern) {
    return pattern.kind == Schema::Kind::Wildcard ||
           (pattern.kind == Schema::Kind::Metavariable && bound.insert(pattern.index).second);
  };
  bool applies = true;
  for (std::size_t place = 0; place < equation.conclusion.inputs.size(); ++place) {
    const Schema& input = equation.conclusion.inputs[place];
    applies = applies && (place == but_for_place ? std::ranges::all_of(input.children, is_open)
                                                 : is_open(input));
  }
  for_each_part(equation.conclusion.outputs[0], [&](const Schema& part) {
    if (applies && part.kind == Schema::Kind::Call) {
      const std::optional<Term> value = value_of(part);
      applies = value ? *value != nullptr
                      : part.index == equation.conclusion.judgment || is_total(part.index);
    }
  });
  return applies && std::ranges::all_of(equation.premises, [](const spec::Formula& premise) {
           return premise.kind == spec::Formula::Kind::Fresh;
         });
}

// While it is being asked, it counts as not total.
bool RuleProperties::is_total(JudgmentId function) {
  if (total_[function]) {
    return *total_[function];
  }
  total_[function] = false;
  const spec::Judgment& judgment = calculus.judgments[function];
  const auto covers = [&](std::size_t place) {
    const auto has_equation = [&](ConstructorId id) {
      return std::ranges::any_of(judgment.rules, [&](const spec::RulePtr& equation) {
        const Schema& input = equation->conclusion.inputs[place];
        return input.kind == Schema::Kind::Constructor && input.index == id &&
               always_applies(*equation, place);
      });
    };
    const SortId sort = judgment.inputs[place];
    return !calculus.grammar.sorts[sort].leaf &&
           other_values(calculus.grammar, sort) != OtherValues::Unknown &&
           std::ranges::all_of(core_constructors(calculus.grammar, sort), has_equation);
  };
  bool total = std::ranges::any_of(judgment.rules, [&](const spec::RulePtr& equation) {
    return always_applies(*equation, std::nullopt);
  });
  for (std::size_t place = 0; place < judgment.inputs.size(); ++place) {
    total = total || covers(place);
  }
  return total_[function].emplace(total && is_defined_by_rules(function) && descends(function));
}

}  // namespace fand
