#include "checker/kernel/proof.h"

#include <algorithm>

namespace fand::kernel {

using spec::Formula;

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

void ProofChecker::check(const Inference& root, JudgmentId judgment, const Terms& inputs) {
  path_.clear();
  std::erase_if(checked_, [](const auto& entry) { return !entry.second; });
  conclude(root, 0, judgment, inputs);
}

// The outputs that the step derives for these inputs.
Terms ProofChecker::conclude(const Inference& step, std::size_t number, JudgmentId judgment,
                             const Terms& inputs) {
  search_.universe.count_step();
  const spec::Judgment& declared = search_.calculus.judgments[judgment];
  Statement statement{
      .judgment = judgment, .inputs = inputs, .outputs = Terms(declared.outputs.size())};
  path_.push_back({&step, number, statement});
  if (const auto [entry, is_new] = checked_.try_emplace(&step); is_new) {
    const bool is_computed = declared.is_function || !declared.has_rules();
    statement.outputs = is_computed ? compute(step, statement) : by_rule(step, statement);
    path_.back().statement = statement;
    require_said();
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
  return outputs;
}

Terms ProofChecker::by_rule(const Inference& step, const Statement& needed) {
  const std::vector<spec::RulePtr>& rules = search_.calculus.judgments[needed.judgment].rules;
  const auto found = std::ranges::find(rules, step.rule, &spec::Rule::name);
  if (found == rules.end()) {
    fail(Flaw::Kind::NoSuchRule);
  }
  const spec::Rule& rule = **found;
  Instance instance = search_.instance_of(rule);
  if (!instance.match(rule.conclusion.inputs, needed.inputs)) {
    fail(Flaw::Kind::ConclusionDiffers, &rule.conclusion);
  }
  std::size_t used = 0;
  for (const Formula& premise : rule.premises) {
    check_premise(step, premise, instance, used);
  }
  if (used < step.premises.size()) {
    fail(Flaw::Kind::ExtraPremise);
  }
  const std::optional<Terms> outputs = instance.build(rule.conclusion.outputs);
  if (!outputs) {
    fail(Flaw::Kind::DoesNotHold, &rule.conclusion);
  }
  return *outputs;
}

// A premise that needs no rule may be left out, and `fresh` always is. `used` counts those given.
void ProofChecker::check_premise(const Inference& step, const Formula& premise, Instance& instance,
                                 std::size_t& used) {
  const bool is_asked = premise.kind == Formula::Kind::Judge && !premise.negated;
  const spec::Judgment& judgment = search_.calculus.judgments[premise.judgment];
  const bool needs_rule = is_asked && judgment.has_rules() && !judgment.is_function;
  const Inference* given = used < step.premises.size() ? step.premises[used] : nullptr;
  if (!needs_rule && given != nullptr && (given->rule || premise.kind == Formula::Kind::Fresh)) {
    given = nullptr;
  }
  if (needs_rule && given == nullptr) {
    fail(Flaw::Kind::LacksPremise, &premise);
  }
  const std::optional<Terms> inputs = instance.inputs_of(premise);
  if (!inputs) {
    fail(Flaw::Kind::DoesNotHold, &premise);
  }
  if (is_asked && given != nullptr) {
    if (!instance.match(premise.outputs, conclude(*given, ++used, premise.judgment, *inputs))) {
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
