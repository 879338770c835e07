#include "generators/backward/backward.h"

#include <algorithm>
#include <ranges>

#include "checker/engine/patterns.h"

namespace fand {
namespace {

bool may_match(const std::vector<Pattern>& patterns, const std::vector<Partial*>& partials) {
  return std::ranges::equal(patterns, partials, [](const Pattern& pattern, Partial* partial) {
    return partial == nullptr || pattern.kind != Pattern::Kind::Node ||
           Unifier::may_have(partial, pattern.index);
  });
}

PlaceSet demand_for(const std::vector<Partial*>& outputs) {
  PlaceSet demand = 0;
  for (std::size_t place = 0; place < outputs.size(); ++place) {
    demand |= outputs[place] == nullptr ? 0 : 1U << place;
  }
  return demand;
}

bool uses_only_slots(const Pattern& pattern, const std::vector<Term>& slots) {
  bool known = true;
  for_each_part(pattern, [&](const Pattern& part) {
    known = known && (part.kind != Pattern::Kind::Slot || part.index >= slots.size() ||
                      slots[part.index] != nullptr);
  });
  return known;
}

}  // namespace

Backward::Partials Backward::start(const Request& request, const std::vector<SortId>& sorts) {
  constexpr int kEffortPerRule = 8;
  unifier_.reset();
  aim_ = request.aim;
  effort_ = kEffortPerRule * (request.size + 6);
  Partials partials;
  for (std::size_t i = 0; i < sorts.size(); ++i) {
    const Term known = i < request.known.size() ? request.known[i] : nullptr;
    partials.push_back(known == nullptr ? unifier_.unknown(sorts[i])
                                        : unifier_.whole(known, sorts[i]));
  }
  return partials;
}

std::vector<Term> Backward::finish(const Partials& inputs) {
  Scope scope;
  std::vector<Term> terms;
  for (Partial* input : inputs) {
    terms.push_back(unifier_.complete(input, scope));
    if (terms.back() == nullptr) {
      return {};
    }
  }
  return terms;
}

std::vector<Term> Backward::inputs_for(JudgmentId id, const Request& request) {
  const Judgment& judgment = calculus_.judgments[id];
  const Partials inputs = start(request, judgment.inputs);
  Partials outputs(judgment.outputs.size());
  for (std::size_t i = inputs.size(); i < request.known.size(); ++i) {
    const std::size_t place = i - inputs.size();
    outputs[place] = unifier_.whole(request.known[i], judgment.outputs[place]);
  }
  return derive(id, inputs, outputs, request.size) ? finish(inputs) : std::vector<Term>();
}

std::vector<Term> Backward::inputs_for(const Proposition& theorem, const Request& request) {
  std::vector<SortId> sorts;
  sorts.reserve(theorem.variables.size());
  for (const Proposition::Variable& variable : theorem.variables) {
    sorts.push_back(variable.sort);
  }
  const Partials inputs = start(request, sorts);
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (theorem.variables[i].is_declared && inputs[i]->is_unknown()) {
      unifier_.unify(inputs[i], unifier_.new_name(sorts[i]));
    }
  }
  Use use = use_of(theorem.rule, 0);
  std::ranges::copy(inputs, use.slots.begin());
  return satisfy_premises(use, theorem.premise_steps, request.size) ? finish(inputs)
                                                                    : std::vector<Term>();
}

bool Backward::derive(JudgmentId id, const Partials& inputs, const Partials& outputs, int size) {
  constexpr int kRulesTried = 3;
  std::vector<Term> known;
  known.reserve(inputs.size());
  for (Partial* input : inputs) {
    known.push_back(unifier_.known(input));
  }
  const Judgment& judgment = calculus_.judgments[id];
  if (!inputs.empty() && std::ranges::count(known, nullptr) == 0) {
    return ask_engine(id, known, outputs);
  }
  if (judgment.rules.empty()) {
    return !judgment.has_rules();
  }
  std::vector<int> weights = weigh_rules(judgment, inputs, outputs, size);
  for (int tries = 0;
       tries < kRulesTried && --effort_ > 0 && std::ranges::count(weights, 0) < std::ssize(weights);
       ++tries) {
    const std::size_t chosen = random_.weighted(weights);
    const Rule& rule = judgment.rules[chosen];
    const std::size_t mark = unifier_.mark();
    const Rule* const aim = aim_;
    aim_ = &rule == aim ? nullptr : aim;
    if (apply(rule, inputs, outputs, size)) {
      return true;
    }
    unifier_.undo(mark);
    aim_ = aim;
    weights[chosen] = 0;
  }
  return false;
}

bool Backward::ask_engine(JudgmentId judgment, Terms inputs, const Partials& outputs) {
  constexpr int kAnswersTried = 4;
  const Answer* answer = solver_.first(solver_.goal(judgment, inputs, demand_for(outputs)));
  for (int tries = 0; answer != nullptr && tries < kAnswersTried; ++tries) {
    const std::size_t mark = unifier_.mark();
    const auto agrees = [&](std::size_t place) {
      Partial* wanted = outputs[place];
      return wanted == nullptr ||
             unifier_.unify(wanted, unifier_.whole(answer->output(place), wanted->sort));
    };
    if (std::ranges::all_of(std::views::iota(std::size_t{0}, outputs.size()), agrees)) {
      return true;
    }
    unifier_.undo(mark);
    answer = solver_.next(*answer);
  }
  return false;
}

// While there is size to spend, rules with premises are preferred; after that, the lowest are.
// Rules that lead to the aim come before all that.
std::vector<int> Backward::weigh_rules(const Judgment& judgment, const Partials& inputs,
                                       const Partials& outputs, int size) {
  constexpr int kMostOverrun = 4;
  std::vector<int> weights;
  weights.reserve(judgment.rules.size());
  for (const Rule& rule : judgment.rules) {
    if (!may_match(rule.inputs, inputs) || !may_match(rule.outputs, outputs)) {
      weights.push_back(0);
      continue;
    }
    const int height = graph_.known_height(rule);
    const bool looks_up = !rule.steps.empty() && rule.steps[0].kind == Step::Kind::Lookup;
    int weight = height == 0 ? (looks_up ? 48 : 16) : 1;
    if (size > 1) {
      weight = height == 0 ? (looks_up ? 8 : 3) : 12;
    }
    if (&rule == aim_) {
      weight = size > 4 ? 200 : 2000;
    } else if (aim_ != nullptr && rule.judgment != aim_->judgment &&
               graph_.distance(rule, aim_->judgment) <
                   graph_.distance(rule.judgment, aim_->judgment)) {
      weight = 200;
    }
    weights.push_back(height == 0 || size > -kMostOverrun ? weight : 0);
  }
  return weights;
}

Backward::Use Backward::use_of(const Rule& rule, PlaceSet demand) {
  return {rule, demand, Partials(rule.slots.size())};
}

bool Backward::apply(const Rule& rule, const Partials& inputs, const Partials& outputs, int size) {
  Use use = use_of(rule, demand_for(outputs));
  std::ranges::copy(inputs, use.slots.begin());
  for (std::size_t place = 0; place < inputs.size(); ++place) {
    if (!unifier_.unify(inputs[place], instantiate(use, rule.inputs[place], inputs[place]->sort))) {
      return false;
    }
  }
  // A premise's output is named both whole and in parts, and the two must agree from the start.
  for (const Step& step : rule.steps) {
    if (!step.negated && step.kind != Step::Kind::Lookup &&
        outputs_of(use, step).size() != step.outputs.size()) {
      return false;
    }
  }
  const auto conclude = [&](const Pattern& pattern, Partial* output) {
    return output == nullptr || pattern.kind == Pattern::Kind::Substitute ||
           unifier_.unify(output, instantiate(use, pattern, output->sort));
  };
  const auto is_substitution = [&](const Pattern& pattern, Partial* output) {
    return output != nullptr && pattern.kind == Pattern::Kind::Substitute;
  };
  // A substitution whose result is given is taken to change nothing. Otherwise it waits.
  const auto guess = [&](const Pattern& pattern, Partial* output) {
    return !is_substitution(pattern, output) || Unifier::resolve(output)->is_unknown() ||
           unifier_.unify(output, instantiate(use, pattern.children[2], output->sort));
  };
  const auto settle = [&](const Pattern& pattern, Partial* output) {
    return !is_substitution(pattern, output) || settle_substitution(use, pattern, output);
  };
  return std::ranges::equal(rule.outputs, outputs, conclude) &&
         std::ranges::equal(rule.outputs, outputs, guess) &&
         satisfy_premises(use, rule.steps.size(), size - 1) &&
         std::ranges::equal(rule.outputs, outputs, settle);
}

// Premises that relate terms go first, since they shape them. A check on one term would otherwise
// fix it at random, and leave nothing for the others to choose.
int Backward::lateness(const Step& step) const {
  if (step.negated || step.kind == Step::Kind::Occurs) {
    return 3;
  }
  if (step.kind != Step::Kind::Judge) {
    return step.kind == Step::Kind::Fresh ? 0 : 1;
  }
  return is_mere_check(step) ? 2 : 1;
}

bool Backward::is_mere_check(const Step& step) const {
  const Judgment& judgment = calculus_.judgments[step.judgment];
  const auto is_proper = [&](SortId sort) { return !vocabulary_.is_context(sort); };
  return judgment.outputs.empty() && std::ranges::count_if(judgment.inputs, is_proper) <= 1;
}

bool Backward::satisfy_premises(Use& use, std::size_t steps, int size) {
  // A premise comes after the calls and fresh names that it needs, and they move with it.
  struct Premise {
    std::size_t first;
    std::size_t last;
    int lateness;
  };
  const std::vector<Step>& all = use.rule.steps;
  std::vector<Premise> premises;
  premises.reserve(steps);
  int sharing = 0;
  for (std::size_t first = 0, last = 0; last < steps; ++last) {
    if (all[last].is_written() || last + 1 == steps) {
      premises.push_back({first, last, all[last].is_written() ? lateness(all[last]) : 4});
      sharing += all[last].kind == Step::Kind::Judge && !all[last].negated ? 1 : 0;
      first = last + 1;
    }
  }
  if (random_.chance(20)) {
    random_.shuffle(premises);
  }
  std::ranges::stable_sort(premises, {}, &Premise::lateness);
  for (const Premise& premise : premises) {
    const int share = size <= 0 ? size : random_.between(1, 2 * size / std::max(sharing, 1) - 1);
    for (std::size_t index = premise.first; index <= premise.last; ++index) {
      if (!satisfy(use, all[index], std::min(share, size))) {
        return false;
      }
    }
  }
  return true;
}

bool Backward::satisfy(Use& use, const Step& step, int size) {
  if (step.negated || step.kind == Step::Kind::Occurs) {
    return holds_if_known(use, step);
  }
  Partials outputs = outputs_of(use, step);
  if (outputs.size() != step.outputs.size()) {
    return false;
  }
  if (step.kind == Step::Kind::Fresh) {
    return !Unifier::resolve(outputs[0])->is_unknown() ||
           unifier_.unify(outputs[0], unifier_.new_name(outputs[0]->sort));
  }
  if (step.kind == Step::Kind::Lookup) {
    return look_up(instantiate(use, step.inputs[0], outputs[0]->sort), outputs[0]);
  }
  if (step.kind == Step::Kind::Match) {
    const Pattern& input = step.inputs[0];
    const Pattern& body = input.kind == Pattern::Kind::Substitute ? input.children[2] : input;
    return unifier_.unify(outputs[0], instantiate(use, body, outputs[0]->sort));
  }
  const Judgment& judgment = calculus_.judgments[step.judgment];
  const PlaceSet demand = step.demand[use.demand];
  if (step.kind == Step::Kind::Call && demand == 0) {
    return true;
  }
  for (std::size_t place = 0; place < outputs.size(); ++place) {
    outputs[place] = has_place(demand, place) ? outputs[place] : nullptr;
  }
  const bool only_forward =
      judgment.is_function && (graph_.is_recursive(step.judgment) || judgment.rules.empty());
  Partials inputs;
  inputs.reserve(step.inputs.size());
  for (std::size_t place = 0; place < step.inputs.size(); ++place) {
    inputs.push_back(instantiate(use, step.inputs[place], judgment.inputs[place]));
    if (step.inputs[place].kind == Pattern::Kind::Substitute
            ? !settle_substitution(use, step.inputs[place], inputs.back())
            : only_forward && force(use, inputs.back()) == nullptr) {
      return false;
    }
  }
  return derive(step.judgment, inputs, outputs, size);
}

// Picks an entry that fits. If the context's start is still unknown, it may add one there.
bool Backward::look_up(Partial* context, Partial* wanted) {
  Partials entries;
  for (; unifier_.child(context, 0) != nullptr; context = unifier_.child(context, 0)) {
    entries.push_back(context);
  }
  random_.shuffle(entries);
  if (Unifier::resolve(context)->is_unknown()) {
    entries.insert(random_.chance(25) ? entries.begin() : entries.end(), context);
  }
  for (Partial* entry : entries) {
    const std::size_t mark = unifier_.mark();
    Partial* key = unifier_.child(wanted, 1);
    if (unifier_.unify(entry, wanted) && (!Unifier::resolve(key)->is_unknown() ||
                                          unifier_.unify(key, unifier_.new_name(key->sort)))) {
      return true;
    }
    unifier_.undo(mark);
  }
  return false;
}

bool Backward::holds_if_known(Use& use, const Step& step) {
  std::vector<Term> slots(step.first_slot);
  for (std::size_t slot = 0; slot < slots.size(); ++slot) {
    slots[slot] = use.slots[slot] == nullptr ? nullptr : unifier_.known(use.slots[slot]);
  }
  const auto is_known = [&](const Pattern& pattern) { return uses_only_slots(pattern, slots); };
  if (!std::ranges::all_of(step.inputs, is_known) || !std::ranges::all_of(step.outputs, is_known)) {
    return true;
  }
  std::ranges::replace(slots, nullptr, solver_.store().hole("_"));
  return solver_.holds(use.rule, step, slots);
}

Partial* Backward::in_slot(Use& use, SlotId slot) {
  if (use.slots[slot] == nullptr) {
    use.slots[slot] = unifier_.unknown(use.rule.slots[slot].sort);
  }
  return use.slots[slot];
}

Partial* Backward::instantiate(Use& use, const Pattern& pattern, SortId sort) {
  switch (pattern.kind) {
    case Pattern::Kind::Bind:
    case Pattern::Kind::Slot:
      return in_slot(use, pattern.index);
    case Pattern::Kind::Constant:
      return unifier_.whole(build(solver_.store(), pattern, nullptr), sort);
    case Pattern::Kind::Node: {
      const std::vector<SortId>& places = calculus_.grammar.productions[pattern.index].places;
      Partials children;
      children.reserve(places.size());
      for (std::size_t place = 0; place < places.size(); ++place) {
        children.push_back(instantiate(use, pattern.children[place], places[place]));
      }
      return unifier_.node(pattern.index, std::move(children));
    }
    default:
      return unifier_.unknown(sort);
  }
}

// Shorter than the step's outputs if they cannot have the form that it asks.
Backward::Partials Backward::outputs_of(Use& use, const Step& step) {
  Partials outputs;
  outputs.reserve(step.outputs.size());
  for (const Pattern& pattern : step.outputs) {
    const auto slot = static_cast<SlotId>(step.first_slot + outputs.size());
    Partial* output = in_slot(use, slot);
    if (pattern.kind != Pattern::Kind::Any &&
        !unifier_.unify(output, instantiate(use, pattern, output->sort))) {
      break;
    }
    outputs.push_back(output);
  }
  return outputs;
}

bool Backward::settle_substitution(Use& use, const Pattern& pattern, Partial* result) {
  std::vector<Term> slots(use.slots.size());
  bool complete = true;
  for_each_part(pattern, [&](const Pattern& part) {
    if (part.kind == Pattern::Kind::Slot) {
      slots[part.index] = force(use, in_slot(use, part.index));
      complete = complete && slots[part.index] != nullptr;
    }
  });
  return complete &&
         unifier_.unify(
             result, unifier_.whole(build(solver_.store(), pattern, slots.data()), result->sort));
}

// Chooses what is still unknown, from the names that the rule's contexts declare.
Term Backward::force(Use& use, Partial* partial) {
  Scope scope;
  for (Partial* slot : use.slots) {
    if (slot != nullptr && vocabulary_.is_context(slot->sort) && slot != partial) {
      unifier_.add_declared(slot, scope);
    }
  }
  return unifier_.complete(partial, scope);
}

}  // namespace fand
