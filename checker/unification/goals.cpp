// The search's goals: which to take next, and the rules to try on it.

#include <algorithm>
#include <utility>

#include "checker/terms/binding.h"
#include "checker/unification/narrowing.h"

namespace fand::unification {
namespace {

using spec::Schema;

// The fuel for a guess: a step that could be taken again and again, and is not the only one.
constexpr int kGuess = 4;

bool may_match(const Schema& schema, Term term) {
  return schema.kind != Schema::Kind::Constructor ||
         (schema.index == term->constructor &&
          std::ranges::equal(schema.children, term->children(),
                             [](const Schema& own, Term part) { return may_match(own, part); }));
}

// `is_guided` is set if a constructor of the schema meets one of the term.
bool may_match(const Schema& schema, Open* open, bool& is_guided) {
  open = Bindings::resolved(open);
  if (schema.kind != Schema::Kind::Constructor || open->is_unknown()) {
    return true;
  }
  is_guided = true;
  if (open->term != nullptr) {
    return may_match(schema, open->term);
  }
  return schema.index == open->constructor &&
         std::ranges::equal(schema.children, open->children, [&](const Schema& own, Open* part) {
           return may_match(own, part, is_guided);
         });
}

std::size_t size_of(Open* open) {
  open = Bindings::resolved(open);
  if (open->term != nullptr || open->is_unknown()) {
    return open->term != nullptr ? open->term->size : 0;
  }
  std::size_t size = 1;
  for (Open* child : open->children) {
    size += size_of(child);
  }
  return size;
}

// Like transitivity or subsumption: it takes no input apart, and leads back to itself.
bool fits_any_goal(const Calculus& calculus, const Rule& rule) {
  const auto leads_back = [&](const spec::Formula& premise) {
    return premise.kind == spec::Formula::Kind::Judge &&
           calculus.judgments[premise.judgment].group == calculus.judgments[rule.judgment].group;
  };
  return std::ranges::count(rule.written->conclusion.inputs, Schema::Kind::Constructor,
                            &Schema::kind) == 0 &&
         std::ranges::any_of(rule.written->premises, leads_back);
}

Opens places_of(const Claim& claim) {
  Opens places = claim.inputs;
  places.insert(places.end(), claim.outputs.begin(), claim.outputs.end());
  return places;
}

}  // namespace

bool Narrowing::is_goal(const Task& task) const {
  return !task.suspension && task.kind == spec::Formula::Kind::Judge && !task.negated &&
         !calculus_.judgments[task.judgment].is_function;
}

bool Narrowing::is_equality(const Task& task) const {
  return is_goal(task) && calculus_.judgments[task.judgment].is_equality;
}

// The least goes first: what fails or is quickly settled, then what branches least, and last what
// nothing is known of.
int Narrowing::urgency(const Entry& entry) {
  constexpr int kWhole = 3;
  constexpr int kUnguided = 1000;
  constexpr int kBlocked = 1'000'000;
  const Task& task = *entry.task;
  if (task.suspension == Suspension::Kind::Equal) {
    return kWhole + 3;  // A binder has few names to choose from, and much waits for it.
  }
  if (entry.awaited != nullptr) {
    return kBlocked + (task.suspension ? 1 : 0) + (is_equality(task) ? 2 : 0);
  }
  if (!is_goal(task)) {
    const bool is_open = !task.suspension && Bindings::resolved(task.inputs[0])->is_unknown();
    return is_open ? kUnguided : kWhole + 3;
  }
  const Judgment& judgment = calculus_.judgments[task.judgment];
  const bool has_inputs = all_known(bindings_, task.inputs).has_value();
  if (has_inputs && !judgment.leads_to_unifying) {
    return 0;
  }
  bool is_guided = false;
  const auto count = static_cast<int>(rules_for(task, is_guided).size());
  if (count > 0 && has_inputs && all_known(bindings_, task.outputs)) {
    return kWhole;
  }
  if (count <= 1) {
    return count;
  }
  const auto is_proper = [&](SortId sort) { return !calculus_.grammar.is_context(sort); };
  const bool shapes_terms =
      judgment.helper == spec::Helper::None &&
      judgment.outputs.size() + std::ranges::count_if(judgment.inputs, is_proper) > 1;
  if (chance_ != nullptr && shapes_terms) {
    return kWhole + 2 + static_cast<int>(chance_->below(4));
  }
  return kWhole + count + (is_guided ? 0 : kUnguided);
}

std::vector<const Rule*> Narrowing::rules_for(const Task& goal, bool& is_guided) {
  const auto fits = [&](const Schema& schema, Open* open) {
    return may_match(schema, open, is_guided);
  };
  std::vector<const Rule*> rules;
  for (const Rule& rule : calculus_.judgments[goal.judgment].rules) {
    const spec::Formula& conclusion = rule.written->conclusion;
    if (std::ranges::equal(conclusion.inputs, goal.inputs, fits) &&
        std::ranges::equal(conclusion.outputs, goal.outputs, fits)) {
      rules.push_back(&rule);
    }
  }
  return rules;
}

bool Narrowing::branch_on_goal(const Agenda& rest, Task& goal, int fuel, const Then& then) {
  const Judgment& judgment = calculus_.judgments[goal.judgment];
  // What a rule's new names could be taken for is never tried.
  deepening_.is_partial = deepening_.is_partial || judgment.new_names != 0;
  goal.proof = nullptr;
  goal.rule = nullptr;
  goal.is_the_hosts = false;
  if (const auto inputs =
          judgment.leads_to_unifying ? std::nullopt : all_known(bindings_, goal.inputs)) {
    return by_host(rest, goal, *inputs, fuel, then);
  }
  if (is_ruled_out(goal)) {
    return false;
  }
  if (const auto places = all_known(bindings_, places_of(goal))) {
    goal.proof = decide(goal, *places, chance_ != nullptr ? kGuess : fuel);
    return goal.proof != nullptr && search(rest, fuel, then);
  }
  // The least derivation of a goal does not have that very goal above it.
  const auto are_identical = [&](Open* left, Open* right) {
    return bindings_.are_identical(left, right);
  };
  for (const Task* older = goal.parent; older != nullptr; older = older->parent) {
    if (is_goal(*older) && older->judgment == goal.judgment &&
        std::ranges::equal(older->outputs, goal.outputs, are_identical) &&
        std::ranges::equal(older->inputs, goal.inputs, are_identical)) {
      return false;
    }
  }
  return by_rules(rest, goal, fuel, then);
}

// By the algorithm that is said to decide its judgment.
bool Narrowing::is_ruled_out(const Task& goal) {
  const Judgment& judgment = calculus_.judgments[goal.judgment];
  if (!judgment.decided_by || !believes_algorithms) {
    return false;
  }
  std::optional<std::vector<Term>> asked = all_known(bindings_, goal.inputs);
  if (asked && calculus_.judgments[*judgment.decided_by].inputs != judgment.inputs) {
    const std::optional<std::vector<Term>> outputs = all_known(bindings_, goal.outputs);
    asked = outputs ? std::optional(judgment.in_written_order(*asked, *outputs)) : std::nullopt;
  }
  if (!asked || host_.answer(*judgment.decided_by, *asked, 0)) {
    return false;
  }
  deepening_.assumed.insert(goal.judgment);
  return true;
}

// There may be no end of answers, so the later ones take fuel.
bool Narrowing::by_host(const Agenda& rest, Task& goal, Terms inputs, int fuel, const Then& then) {
  constexpr std::size_t kFreeAnswers = 16;
  bool has_more = true;
  for (std::size_t number = 0; has_more; ++number) {
    has_more = false;
    const auto take = [&](Agenda& /*agenda*/) {
      const std::optional<Opens> found =
          answer_of(host_, bindings_, goal.judgment, inputs, number, goal.earlier);
      has_more = found.has_value() && !goal.outputs.empty();
      goal.is_the_hosts = true;
      return found && std::ranges::equal(*found, goal.outputs, [&](Open* own, Open* wanted) {
               return bindings_.unify(own, wanted);
             });
    };
    if (attempt(rest, fuel, static_cast<int>(number / kFreeAnswers), take, then)) {
      return true;
    }
  }
  return false;
}

// A step is free if it is to a smaller goal, or to a judgment that does not lead back. So any
// amount of fuel allows only so many derivations.
bool Narrowing::by_rules(const Agenda& rest, Task& goal, int fuel, const Then& then) {
  const Judgment& judgment = calculus_.judgments[goal.judgment];
  goal.measure = {};
  for (Open* input : goal.inputs) {
    (calculus_.grammar.is_context(input->sort) ? goal.measure.second : goal.measure.first) +=
        size_of(input);
  }
  bool is_guided = false;
  std::vector<const Rule*> rules = rules_for(goal, is_guided);
  const Task* parent = goal.parent;
  const bool is_free = parent == nullptr || !is_goal(*parent) || goal.measure < parent->measure ||
                       calculus_.judgments[parent->judgment].group != judgment.group;
  const int toll = is_free ? 0 : (rules.size() == 1 || parent->has_paid ? 1 : kGuess);
  const bool has_choice = rules.size() > 1;
  if (chance_ != nullptr) {
    rules = chance_->order(rules, goal.size);
  }
  return std::ranges::any_of(rules, [&](const Rule* rule) {
    goal.has_paid = has_choice && judgment.is_declarative && fits_any_goal(calculus_, *rule);
    return attempt(
        rest, fuel, toll + (goal.has_paid ? kGuess : 0),
        [&](Agenda& agenda) { return expand(goal, *rule, agenda); }, then);
  });
}

bool Narrowing::expand(Task& goal, const Rule& rule, Agenda& agenda, Opens* values,
                       std::vector<Task*>* premises) {
  Agenda added;
  Instance instance = instance_of(*rule.written, added);
  instance.keep_apart_from(goal.earlier);
  if (!instance.begin(goal.inputs, goal.outputs.empty())) {
    return false;
  }
  const auto tasks = add_lines(instance, rule.written->premises, goal, added);
  const std::size_t older = added.size();
  if (!tasks || !instance.conclude(goal.outputs)) {
    return false;
  }
  note_earlier(std::span(added).subspan(older), instance.seen());
  goal.rule = &rule;
  agenda.insert(agenda.begin(), added.begin(), added.end());
  if (values != nullptr) {
    *values = instance.values;
    *premises = *tasks;
  }
  return true;
}

// A goal with no unknowns is searched apart from the others, and only once.
const Proof* Narrowing::decide(const Task& goal, const std::vector<Term>& places, int fuel) {
  std::vector<Term> key(places.size());
  std::ranges::transform(places, key.begin(),
                         [&](Term place) { return canonical(host_.store, place); });
  Memo& memo = deepening_.memos[{goal.judgment, std::move(key)}];
  if (memo.proof != nullptr || memo.is_running) {
    memo.was_met = memo.is_running;
    deepening_.is_cyclic = deepening_.is_cyclic || memo.is_running;
    return memo.proof;
  }
  const bool was_cut_off = deepening_.is_cut_off;
  const bool was_cyclic = deepening_.is_cyclic;
  const auto* const chance = std::exchange(chance_, nullptr);
  const std::uint64_t last_work = std::exchange(last_work_, UINT64_MAX);
  // A failure that is due to a cycle holds only for one round.
  bool is_stale = memo.was_cyclic && memo.round != deepening_.round;
  Task apart{static_cast<const Claim&>(goal)};
  apart.parent = goal.parent;
  memo.is_running = true;
  while (memo.proof == nullptr && (is_stale || (memo.was_cut_off && memo.fuel < fuel))) {
    const int rise = std::exchange(is_stale, false) ? 0 : std::max(kGuess, memo.fuel / 4);
    memo.fuel = std::min(fuel, memo.fuel < 0 ? 0 : memo.fuel + rise);
    deepening_.is_cut_off = deepening_.is_cyclic = false;
    by_rules({}, apart, memo.fuel,
             [&] { return (memo.proof = proof_of(apart, false)) != nullptr; });
    memo.was_cut_off = deepening_.is_cut_off;
    memo.was_cyclic = deepening_.is_cyclic;
    memo.round = deepening_.round;
  }
  memo.is_running = false;
  chance_ = chance;
  last_work_ = last_work;
  // Goals that failed for meeting this one need another round, now that it holds.
  const bool holds = memo.proof != nullptr;
  deepening_.is_cut_off = was_cut_off || (holds ? memo.was_met : memo.was_cut_off);
  deepening_.is_cyclic = was_cyclic || (!holds && memo.was_cyclic);
  return memo.proof;
}

}  // namespace fand::unification
