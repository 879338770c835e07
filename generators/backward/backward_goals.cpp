// Goals of judgments and functions: which rules fit, and which to try.

#include <algorithm>
#include <array>

#include "checker/terms/binding.h"
#include "generators/backward/backward.h"

namespace fand {

using spec::Schema;

Backward::Progress Backward::examine_goal(Entry& entry) {
  const Task& goal = *entry.task;
  Cell* unknown = nullptr;
  for (std::size_t place = goal.inputs.size(); unknown == nullptr && place-- > 0;) {
    unknown = drafts_.unknown_in(goal.inputs[place]);
  }
  if (unknown == nullptr && (goal.negated || !calculus_.judgments[goal.judgment].unifies)) {
    return ask_engine(entry);
  }
  entry.watch(unknown);
  if (role_of(goal.judgment) == Role::Opaque) {
    return Progress::Waits;
  }
  const Candidates& candidates = candidates_for(entry);
  if (goal.negated) {
    if (candidates.is_settled) {
      return Progress::Fails;
    }
    return candidates.rules.empty() ? Progress::Done : Progress::Waits;
  }
  if (candidates.rules.size() > 1 || (candidates.rules.size() == 1 && goal.is_equated)) {
    entry.turn = turn_of(goal, candidates);
    return Progress::Waits;
  }
  ++work_;
  return !candidates.rules.empty() && apply(*candidates.rules[0], goal, true) ? Progress::Done
                                                                              : Progress::Fails;
}

Goal& Backward::engine_goal(const Task& goal) {
  const std::span<Term> inputs = drafts_.allocate<Term>(goal.inputs.size());
  std::ranges::transform(goal.inputs, inputs.begin(),
                         [](Draft input) { return input.resolved().term; });
  PlaceSet demand = 0;
  for (std::size_t place = 0; place < goal.outputs.size(); ++place) {
    demand |= goal.outputs[place] ? 1U << place : 0;
  }
  return solver_.goal(goal.judgment, inputs, demand);
}

bool Backward::takes_outputs(const Task& goal, const Answer& answer) {
  for (std::size_t place = 0; place < goal.outputs.size(); ++place) {
    if (goal.outputs[place] &&
        !drafts_.unify(goal.outputs[place], drafts_.whole(answer.output(place)))) {
      return false;
    }
  }
  return true;
}

// The first answer that fits is taken. Only a helper's, such as an element of a sequence, is a
// choice.
Backward::Progress Backward::ask_engine(Entry& entry) {
  constexpr int kAnswersTried = 4;
  const Task& goal = *entry.task;
  const Judgment& judgment = calculus_.judgments[goal.judgment];
  for (std::size_t place = 0; goal.negated && place < goal.outputs.size(); ++place) {
    entry.watch(goal.outputs[place] ? drafts_.unknown_in(goal.outputs[place]) : nullptr);
  }
  const Answer* answer = solver_.first(engine_goal(goal));
  if (answer != nullptr && entry.watched[0] != nullptr) {
    return Progress::Waits;
  }
  if (answer != nullptr && !goal.negated && judgment.helper == spec::Helper::Opaque &&
      answer->goal->demand != 0 && solver_.next(*answer) != nullptr) {
    entry.turn = Turn::Guided;
    return Progress::Waits;
  }
  bool holds = false;
  for (int tries = 0; !holds && answer != nullptr && tries < kAnswersTried; ++tries) {
    const std::size_t mark = drafts_.mark();
    holds = takes_outputs(goal, *answer);
    if (!holds) {
      drafts_.undo(mark);
      answer = solver_.next(*answer);
    }
  }
  return holds != goal.negated ? Progress::Done : Progress::Fails;
}

bool Backward::branch_on_answers(const Task& goal) {
  constexpr std::size_t kMostAnswers = 8;
  std::vector<const Answer*> answers;
  for (const Answer* answer = solver_.first(engine_goal(goal));
       answer != nullptr && answers.size() < kMostAnswers; answer = solver_.next(*answer)) {
    answers.push_back(answer);
  }
  return try_in_turn(&goal, std::vector(answers.size(), 1),
                     [&](std::size_t option) { return takes_outputs(goal, *answers[option]); });
}

// What is most constrained goes first. A check on one term, or a function, would fix that term at
// random, and leave nothing for the others to choose.
Backward::Turn Backward::turn_of(const Task& goal, const Candidates& candidates) const {
  constexpr std::size_t kFew = 2;
  const JudgmentFacts& facts = facts_.judgments[goal.judgment];
  if (goal.is_equated) {
    return Turn::Blind;
  }
  if (facts.role == Role::Function) {
    const bool is_wanted = goal.outputs[0] && !goal.outputs[0].resolved().is_unknown();
    if (habits_[kCallsFirst] && !graph_.is_recursive(goal.judgment)) {
      return Turn::Guided;
    }
    if (is_wanted || (candidates.is_guided && habits_[kCallsFirst])) {
      return candidates.is_guided ? Turn::Guided : Turn::Call;
    }
    return candidates.is_guided ? Turn::Call : Turn::Blind;
  }
  if (facts.role == Role::Check && !goal.is_eager) {
    return candidates.is_guided ? Turn::Call : Turn::Check;
  }
  const bool is_narrow = candidates.is_guided && candidates.rules.size() <= kFew;
  return is_narrow || goal.jumps_queue || (facts.reflexive && habits_[kEquates]) ? Turn::Guided
                                                                                 : Turn::Shaping;
}

// A metavariable has met `other` already, unless that is null.
Backward::Fit Backward::fit_again(Draft other, Draft draft, Entry& entry) {
  if (!other || other == draft) {
    return Fit::Surely;
  }
  if (other.term != nullptr && draft.term != nullptr) {
    return equal(vocabulary_.store(), other.term, draft.term) ? Fit::Surely : Fit::No;
  }
  if (other.is_unknown() || draft.is_unknown()) {
    entry.watch(other.is_unknown() ? other.cell : draft.cell);
    return Fit::Maybe;
  }
  return drafts_.opened(other).constructor() == drafts_.opened(draft).constructor() ? Fit::Maybe
                                                                                    : Fit::No;
}

Backward::Fit Backward::fit(const Schema& schema, Draft draft, Entry& entry) {
  if (!draft || schema.kind == Schema::Kind::Wildcard ||
      (schema.kind == Schema::Kind::Metavariable && met_.empty())) {
    return Fit::Surely;
  }
  draft = draft.resolved();
  if (schema.kind == Schema::Kind::Metavariable) {
    return fit_again(std::exchange(met_[schema.index], draft), draft, entry);
  }
  if (schema.is_computed() || draft.is_unknown()) {
    entry.watch(schema.is_computed() ? nullptr : draft.cell);
    return Fit::Maybe;
  }
  candidates_.is_guided = true;
  if (schema.kind == Schema::Kind::Literal) {
    return draft.term->number() == schema.number && draft.term->text() == schema.text ? Fit::Surely
                                                                                      : Fit::No;
  }
  draft = drafts_.opened(draft);
  Fit least = draft.constructor() == schema.index ? Fit::Surely : Fit::No;
  const Production& production = calculus_.grammar.productions[schema.index];
  for (std::size_t place = 0; least != Fit::No && place < schema.children.size(); ++place) {
    least = production.binds_at(place)
                ? least
                : std::min(least, fit(schema.children[place], draft.child(place), entry));
  }
  return least;
}

const Backward::Candidates& Backward::candidates_for(Entry& entry) {
  const Task& goal = *entry.task;
  const Judgment& judgment = calculus_.judgments[goal.judgment];
  candidates_.rules.clear();
  candidates_.is_guided = candidates_.is_settled = false;
  const std::size_t key = facts_.judgments[goal.judgment].subject;
  const Draft known = key < goal.inputs.size() ? drafts_.opened(goal.inputs[key]) : Draft();
  const bool has_form = known && !known.is_unknown();
  for (const Rule& rule : judgment.rules) {
    const RuleFacts& facts = facts_.rules[rule.serial];
    if (has_form && facts.subject && *facts.subject != known.constructor()) {
      candidates_.is_guided = true;
      continue;
    }
    const spec::Rule& written = *rule.written;
    met_.assign(facts.is_linear ? 0 : written.metavariables.size(), Draft());
    Fit inputs = facts.is_removed ? Fit::No : Fit::Surely;
    for (std::size_t place = goal.inputs.size(); inputs != Fit::No && place-- > 0;) {
      inputs = std::min(inputs, fit(facts.heads[place], goal.inputs[place], entry));
    }
    Fit all = inputs;
    for (std::size_t place = 0; all != Fit::No && place < goal.outputs.size(); ++place) {
      all = std::min(all, fit(written.conclusion.outputs[place], goal.outputs[place], entry));
    }
    if (all != Fit::No) {
      candidates_.rules.push_back(&rule);
    }
    if (inputs == Fit::Surely && written.premises.empty()) {
      candidates_.is_settled = candidates_.is_settled || (all == Fit::Surely && rule.steps.empty());
      if (judgment.is_function) {
        break;
      }
    }
  }
  return candidates_;
}

// While there is size to spend, rules that recur are preferred; after that, the others are, and
// most of all those with premises, such as a rule for variables. The aim comes before all that.
int Backward::weight_of(const Rule& rule, const Task& goal, bool is_guided) {
  constexpr int kMostOverrun = 4;
  constexpr int kAimed = 4000;
  const RuleFacts& facts = facts_.rules[rule.serial];
  const int size = size_left_ > 0 ? goal.size : std::min(goal.size, 1);
  if ((facts.is_internal && makes_programs_ && !is_guided) ||
      (facts.recurs && size <= -kMostOverrun)) {
    return 0;
  }
  if (&rule == aim_) {
    return size > 4 ? kAimed / 8 : kAimed;
  }
  if (aim_ != nullptr && rule.judgment != aim_->judgment &&
      graph_.distance(rule, aim_->judgment) < graph_.distance(rule.judgment, aim_->judgment)) {
    return kAimed / 4;
  }
  int weight = size > 1 ? 96 : (facts.branches > 1 ? 2 : 12);
  if (!facts.recurs) {
    const int leaf = size > 3 ? 6 : (size > 1 ? 24 : 96);
    weight = rule.written->premises.empty() ? leaf : 3 * leaf;
  }
  weight = habits_[kPlaysSafe] && facts.is_risky ? weight / 12 : weight;
  if (!habits_[kFavoursSomeRules]) {
    return weight;
  }
  constexpr std::array kSixths{1, 1, 6, 6, 6, 6, 12, 24};
  return 1 + weight * kSixths.at(Random(salt_ + rule.serial).below(kSixths.size())) / 6;
}

bool Backward::branch_on_goal(const Task& goal) {
  const JudgmentFacts& facts = facts_.judgments[goal.judgment];
  if (!calculus_.judgments[goal.judgment].unifies &&
      std::ranges::none_of(goal.inputs, [&](Draft input) { return drafts_.unknown_in(input); })) {
    return branch_on_answers(goal);
  }
  Entry entry{&goal};
  const Candidates candidates = candidates_for(entry);
  std::vector<int> weights;
  int total = 0;
  for (const Rule* rule : candidates.rules) {
    total += weights.emplace_back(weight_of(*rule, goal, candidates.is_guided));
  }
  if (facts.reflexive && !goal.is_equated && aim_ == nullptr) {
    weights.push_back(habits_[kEquates] ? 100 * total + 1 : total / 4 + 1);
  }
  return try_in_turn(&goal, std::move(weights), [&](std::size_t option) {
    if (option < candidates.rules.size()) {
      return apply(*candidates.rules[option], goal, false);
    }
    Task check = goal;
    check.is_equated = true;
    check.size = std::min(goal.size, 3);
    post(check);
    return drafts_.unify(goal.inputs[facts.reflexive->first], goal.inputs[facts.reflexive->second]);
  });
}

}  // namespace fand
