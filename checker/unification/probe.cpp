#include "checker/unification/probe.h"

#include <algorithm>
#include <utility>

#include "checker/base/deep_stack.h"
#include "checker/terms/binding.h"
#include "checker/terms/free_names.h"

namespace fand::unification {
namespace {

using Kind = spec::Formula::Kind;

// The first unknown that is not local to a negation.
Open* outer_unknown(Open* open) {
  open = Bindings::resolved(open);
  for (std::size_t place = 0; open->term == nullptr && place < open->children.size(); ++place) {
    if (Open* found = outer_unknown(open->children[place])) {
      return found;
    }
  }
  return open->is_unknown() && open->age != Bindings::kLocal ? open : nullptr;
}

Open* outer_unknown(const Opens& opens) {
  for (Open* open : opens) {
    if (Open* found = outer_unknown(open)) {
      return found;
    }
  }
  return nullptr;
}

bool certainly_differ(Bindings& bindings, Open* key, Open* other) {
  if (key->is_unknown() && other->is_unknown()) {
    return false;
  }
  Open* whole = key->is_unknown() ? other : key;
  return !(key->is_unknown() || other->is_unknown()) ||
         (whole->constructor == kName && !bindings.may_mention(whole, whole == key ? other : key));
}

}  // namespace

Position find_entry(Bindings& bindings, Open* context, Open* key) {
  key = Bindings::resolved(key);
  while (!(context = Bindings::resolved(context))->is_unknown()) {
    const Opens parts = bindings.children_of(context);
    if (parts.empty()) {
      return {Position::Kind::Missing, context};
    }
    Open* own = Bindings::resolved(parts[1]);
    if (bindings.are_identical(own, key)) {
      return {Position::Kind::Found, context};
    }
    if (own->sort == key->sort && !certainly_differ(bindings, own, key)) {
      return {Position::Kind::Doubtful, context};
    }
    context = parts[0];
  }
  return {Position::Kind::OpenRest, context};
}

std::optional<std::vector<Term>> all_known(Bindings& bindings, const Opens& opens) {
  std::vector<Term> terms;
  for (Open* open : opens) {
    if (terms.emplace_back(bindings.known(open)) == nullptr) {
      return std::nullopt;
    }
  }
  return terms;
}

std::optional<Opens> answer_of(Host& host, Bindings& bindings, JudgmentId judgment, Terms inputs,
                               std::size_t number, const Opens& earlier) {
  const std::optional<Terms> found = host.answer(judgment, inputs, number);
  if (!found) {
    return std::nullopt;
  }
  const Judgment& declared = host.calculus.judgments[judgment];
  std::vector<Term> terms(found->begin(), found->end());
  for (const Term term : terms) {
    bindings.whole(term, kNoSort);  // So that a new name is above all of its own.
  }
  for (const Term old :
       declared.new_names == 0 ? std::vector<Term>() : new_names(host.store, inputs, *found)) {
    const Term name = bindings.new_name(0, old->text().empty() ? "v" : old->text())->term;
    for (Open* older : earlier) {
      bindings.keep_out(bindings.whole(name, kNoSort), older);
    }
    for (Term& term : terms) {
      term = substitute(host.store, name, old->level(), term);
    }
  }
  Opens outputs;
  for (const Term term : terms) {
    outputs.push_back(bindings.whole(term, declared.outputs[outputs.size()]));
  }
  return outputs;
}

Probe::Result Probe::holds(const Claim& claim) {
  const Bindings::Mark mark = bindings_.mark();
  bindings_.freeze();
  const bool has_stopped = ask(claim, [] { return true; });
  Opens places = claim.inputs;
  places.insert(places.end(), claim.outputs.begin(), claim.outputs.end());
  const Result result = conclude(mark, has_stopped, places);
  bindings_.undo(mark);
  return result;
}

Probe::Result Probe::evaluate(JudgmentId function, const Opens& arguments, const Opens& earlier) {
  earlier_ = earlier;
  const Bindings::Mark mark = bindings_.mark();
  bindings_.freeze();
  value = call(function, arguments);
  return conclude(mark, value != nullptr, arguments);
}

Probe::Result Probe::conclude(const Bindings::Mark& mark, bool has_stopped, const Opens& inputs) {
  bindings_.thaw();
  Open* blocker = std::exchange(bindings_.blocker, nullptr);
  if (blocker == nullptr && !is_unknown_) {
    return has_stopped ? Result::Yes : Result::No;
  }
  // One that the probe has made itself is about to go.
  const bool stays = blocker != nullptr && blocker->age > 0 && blocker->age <= mark.opens;
  bindings_.undo(mark);
  awaited = stays ? blocker : outer_unknown(inputs);
  return is_unknown_ || awaited == nullptr ? Result::Unknown : Result::Waits;
}

// A change that fails has failed whatever the unknowns are.
bool Probe::go_on_if(const std::function<bool()>& change, const Then& then) {
  const Bindings::Mark mark = bindings_.mark();
  if (!change()) {
    bindings_.blocker = nullptr;
  } else if (is_stuck() || then()) {
    return true;
  }
  bindings_.undo(mark);
  return is_unknown_;
}

bool Probe::wait_for(const Opens& opens) {
  bindings_.blocker = outer_unknown(opens);
  is_unknown_ = is_unknown_ || bindings_.blocker == nullptr;
  return true;
}

bool Probe::ask(const Claim& claim, const Then& then) {
  const Opens& inputs = claim.inputs;
  if (claim.kind == Kind::Judge) {
    return ask_judgment(claim, then);
  }
  if (claim.kind == Kind::Match) {
    return go_on_if([&] { return bindings_.unify(inputs[0], claim.outputs[0]); }, then);
  }
  if (claim.kind == Kind::Occurs) {
    if (bindings_.known(inputs[0]) == nullptr) {
      return wait_for(inputs);
    }
    const bool is_absent =
        go_on_if([&] { return bindings_.keep_out(inputs[0], inputs[1]); }, [] { return true; });
    return is_absent ? is_stuck() : then();
  }
  if (claim.kind == Kind::Fresh) {
    return then();
  }
  const Position position = find_entry(bindings_, inputs[0], inputs[1]);
  switch (position.kind) {
    case Position::Kind::Found:
      return go_on_if([&] { return bindings_.unify(position.context, claim.outputs[0]); }, then);
    case Position::Kind::Doubtful:
      return wait_for({inputs[1], bindings_.children_of(position.context)[1]});
    case Position::Kind::OpenRest:
      return wait_for({position.context});
    default:
      return false;
  }
}

bool Probe::ask_judgment(const Claim& claim, const Then& then) {
  const Judgment& judgment = host_.calculus.judgments[claim.judgment];
  if (judgment.is_function) {
    return go_on_if(
        [&] {
          Open* result = call(claim.judgment, claim.inputs);
          return result != nullptr && bindings_.unify(result, claim.outputs[0]);
        },
        then);
  }
  if (judgment.unifies || (judgment.leads_to_unifying && claim.outputs.empty())) {
    return by_search(claim, then);
  }
  return by_rules(claim.judgment, claim.inputs, claim.outputs, then);
}

// Its answers have no order, so only whether there is one can be asked.
bool Probe::by_search(const Claim& claim, const Then& then) {
  if (outer_unknown(claim.inputs) != nullptr || outer_unknown(claim.outputs) != nullptr) {
    return wait_for(outer_unknown(claim.inputs) != nullptr ? claim.inputs : claim.outputs);
  }
  Result result = Result::Unknown;
  bindings_.thawed([&] { result = search_(claim); });
  is_unknown_ = result == Result::Unknown;
  return is_unknown_ || (result == Result::Yes && then());
}

bool Probe::by_rules(JudgmentId id, const Opens& inputs, const Opens& outputs, const Then& then) {
  constexpr int kDeepest = 300;
  constexpr std::uint64_t kStepsPerGoal = 8;
  check_stack();
  host_.spend(kStepsPerGoal);
  const Judgment& judgment = host_.calculus.judgments[id];
  const auto unify = [&](Open* found, Open* wanted) { return bindings_.unify(found, wanted); };
  if (const auto terms = judgment.leads_to_unifying ? std::nullopt : all_known(bindings_, inputs)) {
    for (std::size_t number = 0;; ++number) {
      const std::optional<Opens> found = answer_of(host_, bindings_, id, *terms, number, earlier_);
      if (!found || go_on_if([&] { return std::ranges::equal(*found, outputs, unify); }, then)) {
        return found.has_value();
      }
    }
  }
  if (!judgment.has_rules() || depth_ > kDeepest) {
    return wait_for(inputs);
  }
  ++depth_;
  const bool stops = std::ranges::any_of(judgment.rules, [&](const Rule& rule) {
    Instance instance(bindings_, *rule.written, [this](JudgmentId function, const Opens& given) {
      return call(function, given);
    });
    instance.keep_apart_from(earlier_);
    const auto conclude = [&](Instance& whole) {
      return go_on_if([&] { return whole.conclude(outputs); }, then);
    };
    return go_on_if([&] { return instance.begin(inputs); },
                    [&] { return satisfy(rule.written->premises, instance, conclude); });
  });
  --depth_;
  return stops;
}

bool Probe::satisfy(std::span<const spec::Formula> premises, Instance instance,
                    const std::function<bool(Instance&)>& then) {
  if (premises.empty()) {
    return then(instance);
  }
  std::optional<Claim> claim;
  const Then rest = [&] { return satisfy(premises.subspan(1), instance, then); };
  return go_on_if([&] { return (claim = instance.claim_of(premises[0])).has_value(); },
                  [&] {
                    if (!premises[0].negated) {
                      return ask(claim.value(), rest);
                    }
                    return ask(claim.value(), [] { return true; }) ? is_stuck() : rest();
                  });
}

// Once the probe is stuck, any value will do.
Open* Probe::call(JudgmentId function, const Opens& arguments) {
  Open* result = bindings_.unknown(host_.calculus.judgments[function].outputs[0]);
  return is_stuck() || by_rules(function, arguments, {result}, [] { return true; }) ? result
                                                                                    : nullptr;
}

}  // namespace fand::unification
