#include "checker/kernel/search.h"

#include <algorithm>

#include "checker/base/diagnostic.h"
#include "checker/kernel/bridge.h"

namespace fand::kernel {

using spec::Formula;

Search::Search(const spec::Calculus& rules, const Limits& limits)
    : calculus(rules), universe(rules.grammar, limits), store(rules.grammar, limits) {}

Instance Search::instance_of(const spec::Rule& rule) {
  return {universe, rule, [this](JudgmentId function, const Terms& arguments) {
            Term value = nullptr;
            solve(function, arguments, [&](const Terms& outputs) {
              value = outputs[0];
              return true;
            });
            return value;
          }};
}

bool Search::apply(const spec::Rule& rule, const Terms& inputs, const Then& then) {
  Instance instance = instance_of(rule);
  return instance.match(rule.conclusion.inputs, inputs) &&
         satisfy(rule.premises, std::move(instance), [&](Instance& whole) {
           const std::optional<Terms> outputs = whole.build(rule.conclusion.outputs);
           return outputs && then(*outputs);
         });
}

bool Search::satisfy(std::span<const Formula> premises, Instance instance,
                     const std::function<bool(Instance&)>& then) {
  if (premises.empty()) {
    return then(instance);
  }
  const Formula& premise = premises.front();
  const std::optional<Terms> inputs = instance.inputs_of(premise);
  if (!inputs || (premise.negated && !refutes(premise, *inputs, instance))) {
    return false;
  }
  if (premise.negated) {
    return satisfy(premises.subspan(1), std::move(instance), then);
  }
  // One answer is as good as another to a premise that leaves its outputs out.
  if (std::ranges::count(premise.outputs, spec::Schema::Kind::Wildcard, &spec::Schema::kind) ==
      std::ssize(premise.outputs)) {
    const std::uint64_t cycles = cycles_;
    const bool holds =
        ask(premise, *inputs, instance, [](Instance&, const Terms&) { return true; });
    cycles_ = cycles;
    return holds && satisfy(premises.subspan(1), std::move(instance), then);
  }
  return ask(premise, *inputs, instance, [&](Instance& extended, const Terms& /*outputs*/) {
    return satisfy(premises.subspan(1), extended, then);
  });
}

bool Search::ask(const Formula& premise, const Terms& inputs, Instance& instance,
                 const std::function<bool(Instance&, const Terms&)>& then) {
  const auto take = [&](const Terms& outputs) {
    Instance extended = instance;
    return extended.match(premise.outputs, outputs) && then(extended, outputs);
  };
  if (premise.kind == Formula::Kind::Judge &&
      !(calculus.judgments[premise.judgment].is_choice && instance.has_hints())) {
    return solve(premise.judgment, inputs, take);
  }
  const std::optional<Terms> outputs = instance.outputs_of(premise, inputs);
  return outputs && take(*outputs);
}

bool Search::refutes(const Formula& premise, const Terms& inputs, Instance& instance) {
  const std::uint64_t cycles = cycles_;
  bool holds = false;
  const bool is_open = is_dependent([&] {
    holds = ask(premise, inputs, instance, [](Instance&, const Terms&) { return true; });
  });
  if (!holds && is_open) {
    throw_negation_loop();
  }
  cycles_ = cycles;
  return !holds;
}

bool Search::holds(const spec::Proposition& proposition, const Terms& values) {
  Instance instance = instance_of(*proposition.lines);
  std::ranges::copy(values, instance.values.begin());
  return !satisfy(proposition.premises(), std::move(instance), [&](Instance& met) {
    return !satisfy(proposition.conclusions(), met, [](Instance&) { return true; });
  });
}

bool Search::solve(JudgmentId id, const Terms& inputs, const Then& then) {
  universe.count_step();
  const spec::Judgment& judgment = calculus.judgments[id];
  if (!judgment.has_rules()) {
    const Term output = by_primitive(judgment, inputs);
    return output != nullptr && then(Terms(judgment.outputs.size(), output));
  }
  Goal goal{.key = {id, inputs}, .parent = current_};
  if (const auto found = finished_.find(goal.key); found != finished_.end()) {
    cycles_ += found->second.has_cycle ? 1 : 0;
    return give_answers(found->second, then);
  }
  if (const auto found = running_.find(goal.key); found != running_.end()) {
    for (Goal* between = current_; between != found->second; between = between->parent) {
      between->is_dependent = true;
    }
    found->second->was_met = true;
    ++cycles_;
    return give_answers(*found->second, then);
  }
  if (!judgment.is_function && !judgment.outputs.empty()) {
    return search(goal, then);
  }
  // It has one answer at most, so its search can end before the caller's goes on.
  const std::uint64_t cycles = cycles_;
  search(goal, [](const Terms&) { return true; });
  cycles_ = cycles;
  if (!goal.is_dependent) {
    goal.has_cycle = false;
    finished_[goal.key] = goal;
  }
  return give_answers(goal, then);
}

bool Search::search(Goal& goal, const Then& then) {
  const std::uint64_t cycles = cycles_;
  // What the caller does with an answer is no part of this goal's search.
  const auto if_new = [&](const Terms& outputs) {
    if (!add_answer(goal, outputs)) {
      return false;
    }
    leave(goal);
    const bool stops = then(with_names_renewed(goal, outputs));
    enter(goal);
    return stops;
  };
  enter(goal);
  bool has_stopped = false;
  for (bool again = true; again;) {
    const std::size_t known = goal.answers.size();
    has_stopped = by_rules(goal, if_new);
    again = !has_stopped && goal.was_met && goal.answers.size() > known;
  }
  leave(goal);
  if (!has_stopped && !goal.is_dependent) {
    goal.has_cycle = cycles_ != cycles;
    finished_[goal.key] = goal;
  }
  return has_stopped;
}

bool Search::by_rules(Goal& goal, const Then& then) {
  const spec::Judgment& judgment = calculus.judgments[goal.key.first];
  if (judgment.is_function) {
    const Term value = by_equations(goal.key);
    return value != nullptr && then({value});
  }
  return std::ranges::any_of(judgment.rules, [&](const spec::RulePtr& rule) {
    return apply(*rule, goal.key.second, then);
  });
}

// An equation applies only if those before it do not, which is a negation.
Term Search::by_equations(const Key& key) {
  bool is_earlier_open = false;
  for (const spec::RulePtr& equation : calculus.judgments[key.first].rules) {
    Term value = nullptr;
    const bool is_open = is_dependent([&] { value = by_equation(*equation, key.second); });
    if (value != nullptr && is_earlier_open) {
      throw_negation_loop();
    }
    if (value != nullptr) {
      return value;
    }
    is_earlier_open = is_earlier_open || is_open;
  }
  return nullptr;
}

// The first way in which the premises hold gives the value. Ways that were found through a cycle
// have no order, so then all must give the same.
Term Search::by_equation(const spec::Rule& equation, const Terms& inputs) {
  const std::uint64_t cycles = cycles_;
  Goal values{.key = {0, inputs}};
  apply(equation, inputs, [&](const Terms& outputs) {
    if (add_answer(values, outputs) && values.answers.size() > 1) {
      throw_unordered_answers();
    }
    return cycles_ == cycles;
  });
  if (!values.answers.empty() && cycles_ != cycles && current_->is_dependent) {
    throw_unordered_answers();
  }
  return values.answers.empty() ? nullptr : values.answers[0][0];
}

Term Search::by_primitive(const spec::Judgment& judgment, const Terms& inputs) {
  if (judgment.is_choice) {
    throw Error(Diagnostic(Code::Inconclusive, "the kernel cannot search a declarative judgment")
                    .note("it checks one only where a derivation shows its steps"));
  }
  if (judgment.external) {
    throw_external(judgment.name);
  }
  Bridge bridge(universe, store);
  return bridge.to_kernel(judgment.primitive(store, bridge.to_store(inputs)));
}

// More may be added meanwhile.
bool Search::give_answers(const Goal& goal, const Then& then) {
  // NOLINTNEXTLINE(modernize-loop-convert)
  for (std::size_t next = 0; next < goal.answers.size(); ++next) {
    if (then(with_names_renewed(goal, goal.answers[next]))) {
      return true;
    }
  }
  return false;
}

// A name that is newer than those in the inputs was made during the search.
Terms Search::with_names_renewed(const Goal& goal, Terms outputs) {
  std::map<Term, Term> renaming;
  for (Term& output : outputs) {
    output = universe.rename(output, renaming, newest_name(goal.key.second));
  }
  return outputs;
}

// False if the goal has an answer that differs from this one at most in its new names.
bool Search::add_answer(Goal& goal, const Terms& outputs) {
  const bool has_new_names = newest_name(outputs) > newest_name(goal.key.second);
  const auto is_same = [&](const Terms& known) {
    universe.count_step();
    Renaming renaming;
    const auto are_alike = [&](Term left, Term right) {
      return universe.are_alike(left, right, renaming);
    };
    return has_new_names ? std::ranges::equal(goal.key.second, goal.key.second, are_alike) &&
                               std::ranges::equal(known, outputs, are_alike)
                         : known == outputs;
  };
  if (std::ranges::any_of(goal.answers, is_same)) {
    return false;
  }
  goal.answers.push_back(outputs);
  return true;
}

// Whether the work used the answers so far of a goal that is still being searched.
bool Search::is_dependent(const std::function<void()>& work) {
  Goal attempt{.parent = current_};
  current_ = &attempt;
  work();
  current_ = attempt.parent;
  return attempt.is_dependent;
}

void Search::enter(Goal& goal) {
  running_[goal.key] = current_ = &goal;
}

void Search::leave(Goal& goal) {
  running_.erase(goal.key);
  current_ = goal.parent;
}

}  // namespace fand::kernel
