#include "checker/kernel/proof.h"

#include <algorithm>

namespace fand::kernel {

using spec::Formula;

namespace {

bool needs_rule(const spec::Judgment& judgment) {
  return judgment.has_rules() && !judgment.is_function && judgment.helper == spec::Helper::None;
}

}  // namespace

bool agrees(Universe& universe, const Statement& written, const Statement& statement) {
  Renaming renaming;
  const auto are_alike = [&](Term left, Term right) {
    return left == nullptr || right == nullptr || universe.are_alike(left, right, renaming);
  };
  return written.kind == statement.kind && written.negated == statement.negated &&
         written.judgment == statement.judgment &&
         std::ranges::equal(written.inputs, statement.inputs, are_alike) &&
         std::ranges::equal(written.outputs, statement.outputs, are_alike);
}

void ProofChecker::check(const Inference& root, JudgmentId judgment, const Terms& inputs,
                         const Terms& expected) {
  path_.clear();
  std::erase_if(checked_, [](const auto& entry) { return !entry.second; });
  conclude(root, 0, {.judgment = judgment, .inputs = inputs, .outputs = expected});
}

// The outputs that the step derives for these inputs. Those that are needed serve only for hints.
Terms ProofChecker::conclude(const Inference& step, std::size_t number, const Statement& needed) {
  search_.universe.count_step();
  const spec::Judgment& declared = search_.calculus.judgments[needed.judgment];
  Statement statement = needed;
  statement.outputs = Terms(declared.outputs.size());
  path_.push_back({&step, number, statement});
  // Outputs that were chosen for one goal are of no use to another.
  if (const auto known = checked_.find(&step);
      known != checked_.end() && known->second && !needed.outputs.empty() && number > 0) {
    checked_.erase(known);
  }
  if (const auto [entry, is_new] = checked_.try_emplace(&step); is_new) {
    statement.outputs = needs_rule(declared) ? by_rule(step, needed) : compute(step, statement);
    entry->second = statement;
  } else if (!entry->second) {
    fail(Flaw::Kind::Circular);
  } else if (const std::optional<Terms> outputs = reuse(*entry->second, statement)) {
    statement.outputs = *outputs;
  } else {
    fail(Flaw::Kind::SaysOtherwise);
  }
  path_.pop_back();
  return statement.outputs;
}

// A step that has been checked serves any goal that differs only in its names. The new names in its
// outputs are new again.
std::optional<Terms> ProofChecker::reuse(const Statement& known, const Statement& needed) {
  Universe& universe = search_.universe;
  Renaming renaming;
  const auto are_alike = [&](Term left, Term right) {
    return universe.are_alike(left, right, renaming);
  };
  if (known.judgment != needed.judgment ||
      !std::ranges::equal(known.inputs, needed.inputs, are_alike)) {
    return std::nullopt;
  }
  Terms outputs = known.outputs;
  for (Term& output : outputs) {
    output = universe.rename(output, renaming.forward);
  }
  return outputs;
}

Terms ProofChecker::compute(const Inference& step, const Statement& needed) {
  if (step.rule || !step.premises.empty()) {
    fail(Flaw::Kind::NeedsNoRule);
  }
  Terms outputs;
  const auto take = [&](const Terms& found) {
    outputs = found;
    return true;
  };
  if (!search_.solve(needed.judgment, needed.inputs, take)) {
    fail(Flaw::Kind::DoesNotHold);
  }
  path_.back().statement.outputs = outputs;
  require_said();
  return outputs;
}

Terms ProofChecker::by_rule(const Inference& step, const Statement& needed) {
  const std::vector<spec::RulePtr>& rules = search_.calculus.judgments[needed.judgment].rules;
  const auto found = std::ranges::find(rules, step.rule, &spec::Rule::name);
  if (found == rules.end()) {
    fail(Flaw::Kind::NoSuchRule);
  }
  const spec::Rule& rule = **found;
  Use use{rule, {}};
  Instance instance = search_.instance_of(rule);
  if (const std::optional<Flaw::Kind> flaw = begin(step, use, instance, needed, 0)) {
    fail(*flaw, &rule.conclusion);
  }
  follow(step, use, 0, std::move(instance), 0, [&](Instance& whole, std::size_t used) {
    if (used < step.premises.size()) {
      fail(Flaw::Kind::ExtraPremise);
    }
    const std::optional<Terms> outputs = whole.build(rule.conclusion.outputs);
    if (!outputs) {
      fail(Flaw::Kind::DoesNotHold, &rule.conclusion);
    }
    path_.back().statement.outputs = *outputs;
    require_said();
  });
  return path_.back().statement.outputs;
}

// Matches the conclusion's inputs.
std::optional<Flaw::Kind> ProofChecker::begin(const Inference& step, Use& use, Instance& instance,
                                              const Statement& needed, std::size_t used) {
  std::optional<Hints> hints = step.hints ? step.hints(use.rule, needed, used) : Hints();
  if (!hints || !instance.take_hints(hints->values, needed.inputs)) {
    return Flaw::Kind::NoInstance;
  }
  use.expected = std::move(hints->outputs);
  use.expected.resize(use.rule.premises.size());
  return instance.match(use.rule.conclusion.inputs, needed.inputs)
             ? std::nullopt
             : std::optional(Flaw::Kind::ConclusionDiffers);
}

// An implicit premise has no line to say in which way it holds, so each is tried.
void ProofChecker::follow(const Inference& step, const Use& use, std::size_t next,
                          Instance instance, std::size_t used, const Then& then) {
  const std::span<const Formula> premises = use.rule.premises;
  const auto is_transparent = [&](const Formula& premise) {
    return premise.kind == Formula::Kind::Judge &&
           search_.calculus.judgments[premise.judgment].helper == spec::Helper::Transparent;
  };
  for (; next < premises.size() && !premises[next].is_implicit && !is_transparent(premises[next]);
       ++next) {
    check_premise(step, premises[next], use.expected[next], instance, used);
  }
  const Then rest = [&](Instance& extended, std::size_t now_used) {
    follow(step, use, next + 1, extended, now_used, then);
  };
  std::optional<Flaw> furthest;
  if (next == premises.size()) {
    then(instance, used);
  } else if (!premises[next].is_implicit) {
    follow_helper(step, premises[next], use.expected[next], instance, used, rest);
  } else if (!search_.satisfy(premises.subspan(next, 1), instance, [&](Instance& extended) {
               return succeeds([&] { rest(extended, used); }, furthest);
             })) {
    throw furthest.value_or(Flaw{Flaw::Kind::DoesNotHold, path_, &premises[next]});
  }
}

// The premises of one of the helper's rules stand among the step's own.
void ProofChecker::follow_helper(const Inference& step, const Formula& premise,
                                 const Terms& expected, Instance& instance, std::size_t used,
                                 const Then& then) {
  const std::optional<Terms> inputs = instance.inputs_of(premise);
  std::optional<Flaw> furthest;
  for (const spec::RulePtr& rule : search_.calculus.judgments[premise.judgment].rules) {
    const Then go_on = [&](Instance& whole, std::size_t now_used) {
      const std::optional<Terms> outputs = whole.build(rule->conclusion.outputs);
      Instance extended = instance;
      if (!outputs || !extended.match(premise.outputs, *outputs)) {
        fail(Flaw::Kind::DoesNotHold, &premise);
      }
      then(extended, now_used);
    };
    Use use{*rule, {}};
    Instance inner = search_.instance_of(*rule);
    if (inputs &&
        !begin(step, use, inner,
               {.judgment = premise.judgment, .inputs = *inputs, .outputs = expected}, used) &&
        succeeds([&] { follow(step, use, 0, inner, used, go_on); }, furthest)) {
      return;
    }
  }
  throw furthest.value_or(Flaw{Flaw::Kind::DoesNotHold, path_, &premise});
}

// If the check finds a flaw, it is as if it had never begun.
bool ProofChecker::succeeds(const std::function<void()>& check, std::optional<Flaw>& furthest) {
  const std::size_t depth = path_.size();
  const Statement statement = path_.back().statement;
  try {
    check();
    return true;
  } catch (const Flaw& flaw) {
    for (; path_.size() > depth; path_.pop_back()) {
      const auto entry = checked_.find(path_.back().step);
      if (entry != checked_.end() && !entry->second && flaw.kind != Flaw::Kind::Circular) {
        checked_.erase(entry);
      }
    }
    path_.back().statement = statement;
    furthest = furthest && furthest->path.size() >= flaw.path.size() ? furthest : flaw;
    return false;
  }
}

// A premise that needs no rule may be left out, and `fresh` always is. `used` counts those given.
void ProofChecker::check_premise(const Inference& step, const Formula& premise,
                                 const Terms& expected, Instance& instance, std::size_t& used) {
  const bool is_asked = premise.kind == Formula::Kind::Judge && !premise.negated;
  const spec::Judgment& judgment = search_.calculus.judgments[premise.judgment];
  const bool is_derived = is_asked && needs_rule(judgment);
  const Inference* given = used < step.premises.size() ? step.premises[used] : nullptr;
  if (!is_derived && given != nullptr && (given->rule || premise.kind == Formula::Kind::Fresh)) {
    given = nullptr;
  }
  if (is_derived && given == nullptr) {
    fail(Flaw::Kind::LacksPremise, &premise);
  }
  const std::optional<Terms> inputs = instance.inputs_of(premise);
  if (!inputs) {
    fail(Flaw::Kind::DoesNotHold, &premise);
  }
  if (is_asked && given != nullptr) {
    const Statement needed{.judgment = premise.judgment, .inputs = *inputs, .outputs = expected};
    if (!instance.match(premise.outputs, conclude(*given, ++used, needed))) {
      fail(Flaw::Kind::PremiseDiffers, &premise, used);
    }
    return;
  }
  const Statement condition = check_condition(premise, *inputs, instance);
  if (given != nullptr) {
    path_.push_back({given, ++used, condition});
    if (!given->premises.empty()) {
      fail(Flaw::Kind::NeedsNoRule);
    }
    require_said();
    path_.pop_back();
  }
}

// For a premise that holds in one way at most.
Statement ProofChecker::check_condition(const Formula& premise, const Terms& inputs,
                                        Instance& instance) {
  Statement statement{premise.kind, premise.negated, premise.judgment, inputs, {}, &premise};
  const auto take = [&](Instance& extended, const Terms& outputs) {
    instance.values = extended.values;
    statement.outputs = outputs;
    return true;
  };
  if (premise.negated ? !search_.refutes(premise, inputs, instance)
                      : !search_.ask(premise, inputs, instance, take)) {
    fail(Flaw::Kind::DoesNotHold, &premise);
  }
  if (premise.negated) {
    statement.outputs = instance.sketch(premise.outputs);
  } else if (premise.kind == Formula::Kind::Lookup) {
    // An entry is written without the context before it.
    Terms parts = statement.outputs[0]->children;
    parts[0] = search_.universe.literal(kHole, 0, "_");
    statement.outputs = {search_.universe.make(statement.outputs[0]->tag, parts)};
  }
  return statement;
}

void ProofChecker::require_said() {
  const Flaw::Place& place = path_.back();
  const auto is_it = [&](const Statement& reading) {
    return agrees(search_.universe, reading, place.statement);
  };
  if (std::ranges::none_of(place.step->readings(place.statement), is_it)) {
    fail(Flaw::Kind::SaysOtherwise);
  }
  ++steps;
}

void ProofChecker::fail(Flaw::Kind kind, const Formula* formula, std::size_t premise) const {
  throw Flaw{kind, path_, formula, premise};
}

}  // namespace fand::kernel
