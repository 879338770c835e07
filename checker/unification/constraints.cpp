// The search's tasks that are not goals: side conditions, calls and suspensions. Each waits until
// enough is known. When nothing else is left, an unknown that one waits for is split into cases.

#include <algorithm>
#include <utility>

#include "checker/terms/binding.h"
#include "checker/unification/narrowing.h"

namespace fand::unification {
namespace {

using Kind = spec::Formula::Kind;

constexpr int kSplit = 2;  // The fuel for a case that brings new unknowns.

void add_leaves(const Grammar& grammar, Term whole, Term term, SortId sort, SortId wanted,
                std::vector<Term>& leaves) {
  if (sort == wanted && std::ranges::count(leaves, term) == 0 &&
      (term->constructor != kName || occurs_free(grammar, term->level(), whole))) {
    leaves.push_back(term);
  }
  for (std::size_t place = 0; !term->is_leaf() && place < term->arity; ++place) {
    add_leaves(grammar, whole, term->child(place),
               grammar.productions[term->constructor].places[place], wanted, leaves);
  }
}

void add_leaves(const Grammar& grammar, Open* open, SortId wanted, std::vector<Term>& leaves) {
  open = Bindings::resolved(open);
  if (open->children.empty() && open->term != nullptr) {
    add_leaves(grammar, open->term, open->term, open->sort, wanted, leaves);
  }
  for (Open* child : open->children) {
    add_leaves(grammar, child, wanted, leaves);
  }
}

}  // namespace

// Suspensions can feed each other for ever, so only so many may come of them.
bool Narrowing::settle(Agenda& agenda, int fuel) {
  constexpr std::size_t kFreeSuspensions = 96;
  const std::size_t most =
      kFreeSuspensions + (chance_ != nullptr ? 0 : 8 * static_cast<std::size_t>(fuel));
  std::size_t taken = 0;
  // A probe may search, and so must find no suspensions of others.
  const auto take_suspensions = [&] {
    for (Suspension& each : std::exchange(bindings_.suspensions, {})) {
      agenda.push_back({add_task({.inputs = std::move(each.places)})});
      agenda.back().task->suspension = each.kind;
      ++taken;
    }
  };
  take_suspensions();
  for (bool has_advanced = true; std::exchange(has_advanced, false);) {
    host_.spend(agenda.size() + bindings_.take_work());
    for (std::size_t index = 0; index < agenda.size();) {
      const Progress progress = advance(agenda, agenda[index], fuel);
      take_suspensions();
      deepening_.is_cut_off = deepening_.is_cut_off || taken > most;
      if (progress == Progress::Fails || taken > most) {
        return false;
      }
      if (progress == Progress::Done) {
        agenda.erase(agenda.begin() + static_cast<std::ptrdiff_t>(index));
        has_advanced = true;
      } else {
        ++index;
      }
    }
  }
  return true;
}

Narrowing::Progress Narrowing::advance(const Agenda& agenda, Entry& entry, int fuel) {
  const Task& task = *entry.task;
  const auto done_if = [](bool holds) { return holds ? Progress::Done : Progress::Fails; };
  if (task.suspension) {
    return advance_suspension(entry);
  }
  if (is_equality(task)) {
    return advance_equality(agenda, entry);
  }
  if (entry.awaited != nullptr && entry.awaited->value == nullptr) {
    return Progress::Stays;
  }
  entry.awaited = nullptr;
  if (task.kind == Kind::Lookup && !task.negated) {
    return advance_lookup(entry);
  }
  if (task.kind == Kind::Occurs && task.negated && bindings_.known(task.inputs[0]) != nullptr) {
    return done_if(bindings_.keep_out(task.inputs[0], task.inputs[1]));
  }
  if (!is_goal(task)) {
    return advance_by_probe(entry, fuel);
  }
  const Judgment& judgment = calculus_.judgments[task.judgment];
  for (std::size_t place = 0; !judgment.has_rules() && place < task.inputs.size(); ++place) {
    entry.awaited =
        entry.awaited != nullptr ? entry.awaited : Bindings::unknown_in(task.inputs[place]);
  }
  return Progress::Stays;
}

// An unknown may as well have its maps in the other side's order, unless some task is going to
// give it an order of its own.
Narrowing::Progress Narrowing::advance_equality(const Agenda& agenda, Entry& entry) {
  const Opens& sides = entry.task->inputs;
  entry.awaited = nullptr;
  for (Open* side : sides) {
    side = Bindings::resolved(side);
    const auto gives_it = [&](const Entry& other) {
      const Task& task = *other.task;
      return !task.negated &&
             std::ranges::any_of(task.suspension ? task.inputs : task.outputs,
                                 [&](Open* place) { return bindings_.has_part(place, side); });
    };
    if (side->is_unknown() && std::ranges::none_of(agenda, gives_it)) {
      return bindings_.unify(sides[0], sides[1]) ? Progress::Done : Progress::Fails;
    }
    entry.awaited = side->is_unknown() ? side : entry.awaited;
  }
  return Progress::Stays;
}

Narrowing::Progress Narrowing::advance_suspension(Entry& entry) {
  Opens places = entry.task->inputs;
  std::ranges::transform(places, places.begin(), Bindings::resolved);
  bool holds = false;
  if (entry.task->suspension == Suspension::Kind::Equal) {
    Open* own = bindings_.unknown_binder(places[0]);
    entry.awaited = own != nullptr ? own : bindings_.unknown_binder(places[1]);
    holds = entry.awaited == nullptr && bindings_.unify(places[0], places[1]);
  } else if (entry.task->suspension == Suspension::Kind::Substitution) {
    entry.awaited = bindings_.awaited_by_substitution(places[0], places[1], places[2]);
    const std::vector<Sort>& sorts = calculus_.grammar.sorts;
    const bool may_merge = sorts[places[0]->sort].leaf && sorts[places[2]->sort].is_map;
    if (entry.awaited == places[2] && !places[3]->is_unknown() && !may_merge) {
      entry.awaited = nullptr;  // The result leaves the body few cases.
      return Progress::Stays;
    }
    holds = entry.awaited == nullptr &&
            bindings_.unify(bindings_.substituted(places[0], places[1], places[2]), places[3]);
  } else if (places[2] == places[3]) {
    entry.awaited = nullptr;
    holds = bindings_.keep_out(places[0], places[2]) && bindings_.keep_out(places[1], places[2]);
  } else {
    const auto can_be_swapped = [&](Open* open) {
      return !open->is_unknown() ||
             !(bindings_.may_mention(places[0], open) || bindings_.may_mention(places[1], open));
    };
    const std::size_t from = can_be_swapped(places[2]) ? 2 : 3;
    entry.awaited = can_be_swapped(places[from]) ? nullptr : places[2];
    holds =
        entry.awaited == nullptr &&
        bindings_.unify(bindings_.swapped(places[0], places[1], places[from]), places[5 - from]);
  }
  if (entry.awaited != nullptr) {
    return Progress::Stays;
  }
  return holds ? Progress::Done : Progress::Fails;
}

// The unknown rest of a map may as well have the entry first.
Narrowing::Progress Narrowing::advance_lookup(Entry& entry) {
  const Task& task = *entry.task;
  const Position position = find_entry(bindings_, task.inputs[0], task.inputs[1]);
  if (position.kind == Position::Kind::Doubtful ||
      (position.kind == Position::Kind::OpenRest &&
       !calculus_.grammar.sorts[position.context->sort].is_map)) {
    return Progress::Stays;
  }
  return position.kind != Position::Kind::Missing &&
                 bindings_.unify(position.context, task.outputs[0])
             ? Progress::Done
             : Progress::Fails;
}

Narrowing::Progress Narrowing::advance_by_probe(Entry& entry, int fuel) {
  constexpr int kFuelAtRandom = 8;
  const Task& task = *entry.task;
  // What a negation is about must not depend on the goals that are under way.
  Probe probe(host_, bindings_, [&](const Claim& claim) {
    Deepening outer = std::exchange(deepening_, {});
    const auto* const chance = std::exchange(chance_, nullptr);
    const std::uint64_t last_work = std::exchange(last_work_, UINT64_MAX);
    Task goal{claim};
    goal.negated = false;
    const Probe::Result result =
        deepen({{&goal}}, chance != nullptr ? kFuelAtRandom : fuel, [] { return true; });
    outer.is_cut_off =
        outer.is_cut_off || (result == Probe::Result::Unknown && deepening_.is_cut_off);
    deepening_ = std::move(outer);
    chance_ = chance;
    last_work_ = last_work;
    return result;
  });
  const bool is_call = task.kind == Kind::Judge && !task.negated;
  const Probe::Result result =
      is_call ? probe.evaluate(task.judgment, task.inputs, task.earlier) : probe.holds(task);
  deepening_.is_partial = deepening_.is_partial ||
                          (result == Probe::Result::Unknown && !deepening_.is_cut_off) ||
                          (is_call && calculus_.judgments[task.judgment].new_names != 0);
  if (result == Probe::Result::Waits) {
    entry.awaited = probe.awaited;
    return Progress::Stays;
  }
  const bool holds = result == (task.negated ? Probe::Result::No : Probe::Result::Yes) &&
                     (!is_call || bindings_.unify(probe.value, task.outputs[0]));
  return holds ? Progress::Done : Progress::Fails;
}

// Either this is the entry, or its key is another and the entry is an older one.
bool Narrowing::branch_on_lookup(const Agenda& rest, const Task& task, int fuel, const Then& then) {
  const Position position = find_entry(bindings_, task.inputs[0], task.inputs[1]);
  const auto is_here = [&](Agenda& /*agenda*/) {
    return bindings_.unify(position.context, task.outputs[0]);
  };
  const auto is_older = [&](Agenda& agenda) {
    const Opens parts = bindings_.children_of(position.context);
    agenda.push_back(
        {add_task({Kind::Lookup, false, 0, {parts[0], task.inputs[1]}, task.outputs})});
    if (parts[1]->sort == task.inputs[1]->sort) {
      agenda.push_back({add_task({Kind::Match, true, 0, {parts[1]}, {task.inputs[1]}})});
    }
    return true;
  };
  if (position.kind == Position::Kind::Doubtful) {
    const bool is_reversed = chance_ != nullptr && chance_->below(2) == 0;
    return attempt(rest, fuel, 0, is_reversed ? Change(is_older) : is_here, then) ||
           attempt(rest, fuel, 0, is_reversed ? Change(is_here) : is_older, then);
  }
  const auto is_under = [&](ConstructorId id) {
    const Production& entry = calculus_.grammar.productions[id];
    return !entry.places.empty() && !entry.expansion && !entry.removed &&
           attempt(
               rest, fuel, 2 * kSplit,
               [&](Agenda& agenda) {
                 return bindings_.unify(position.context, bindings_.any_node(id)) &&
                        is_older(agenda);
               },
               then);
  };
  return attempt(rest, fuel, 0, is_here, then) ||
         (chance_ == nullptr &&
          std::ranges::any_of(calculus_.grammar.sorts[position.context->sort].productions,
                              is_under));
}

// The body is the variable, or has the outermost form of the result.
bool Narrowing::branch_on_substitution(const Agenda& agenda, const Task& task, int fuel,
                                       const Then& then) {
  const Grammar& grammar = calculus_.grammar;
  Open* name = task.inputs[1];
  Open* body = Bindings::resolved(task.inputs[2]);
  Open* result = Bindings::resolved(task.inputs[3]);
  const bool is_replaceable = body->sort == task.inputs[0]->sort;
  const bool is_leaf = grammar.sorts[body->sort].leaf.has_value();
  const auto is_the_variable = [&](Agenda& /*changed*/) {
    const auto variable = is_leaf ? std::nullopt : grammar.variable(body->sort, name->sort);
    return is_replaceable && (is_leaf || variable) &&
           bindings_.unify(body, variable ? bindings_.node(*variable, {name}) : name);
  };
  const auto is_like_the_result = [&](Agenda& /*changed*/) {
    if (is_leaf || (is_replaceable && grammar.productions[result->constructor].is_variable)) {
      return bindings_.unify(body, result) && bindings_.keep_out(name, result);
    }
    return bindings_.unify(body, bindings_.any_node(result->constructor));
  };
  const int cost = bindings_.known(result) != nullptr ? 0 : 1;
  const bool is_reversed = chance_ != nullptr && chance_->below(3) > 0;
  return (!is_reversed && attempt(agenda, fuel, 0, is_the_variable, then)) ||
         attempt(agenda, fuel, cost, is_like_the_result, then) ||
         (is_reversed && attempt(agenda, fuel, 0, is_the_variable, then));
}

// A swap or a substitution is first taken to change nothing, which leaves its term unknown.
bool Narrowing::unblock(const Agenda& agenda, const Entry& entry, int fuel, const Then& then) {
  const Task& task = *entry.task;
  const bool may_change_nothing = task.suspension && task.suspension != Suspension::Kind::Equal &&
                                  entry.awaited == Bindings::resolved(task.inputs[2]) &&
                                  bindings_.known(task.inputs[1]) != nullptr;
  const auto changes_nothing = [&](Agenda& /*changed*/) {
    return bindings_.keep_out(task.inputs[1], entry.awaited) &&
           (task.suspension != Suspension::Kind::Swap ||
            bindings_.keep_out(task.inputs[0], entry.awaited));
  };
  const int size = chance_ != nullptr ? static_cast<int>(chance_->below(3)) : 0;
  if (may_change_nothing && (chance_ == nullptr || chance_->below(3) > 0) &&
      attempt(agenda, fuel, 0, changes_nothing, then)) {
    return true;
  }
  return split(agenda, entry.awaited, size, fuel, then);
}

std::vector<Term> Narrowing::leaves_in_play(const Agenda& agenda, SortId sort) {
  std::vector<Term> leaves;
  const auto add = [&](const Opens& opens) {
    for (Open* open : opens) {
      add_leaves(calculus_.grammar, open, sort, leaves);
    }
  };
  add(roots_);
  for (const Entry& entry : agenda) {
    add(entry.task->inputs);
    add(entry.task->outputs);
  }
  return leaves;
}

// Rules cannot tell one name from another, so those in play and one more are all the cases. At
// random, constructors with parts come first only if `size` is above 1.
bool Narrowing::split(const Agenda& agenda, Open* unknown, int size, int fuel, const Then& then) {
  const Grammar& grammar = calculus_.grammar;
  const Sort& sort = grammar.sorts[unknown->sort];
  struct Case {
    std::function<Open*()> make;
    int cost = 0;
  };
  std::vector<Case> cases;
  if (sort.leaf) {
    const std::vector<Term> in_play = leaves_in_play(agenda, unknown->sort);
    const auto number = static_cast<std::int64_t>(in_play.size());
    const bool has_text = sort.leaf == kLabel || sort.leaf == kString;
    const Term literal = host_.store.leaf(
        *sort.leaf, has_text ? 0 : number + (sort.leaf == kCharacter ? 'a' : 0),
        has_text ? std::string(1 + number / 26, static_cast<char>('a' + number % 26)) : "");
    cases.push_back({[&, literal] {
      return sort.leaf == kName ? bindings_.new_name(unknown->sort)
                                : bindings_.whole(literal, unknown->sort);
    }});
    for (const Term leaf : in_play) {
      cases.push_back({[&, leaf] { return bindings_.whole(leaf, unknown->sort); }});
    }
  }
  deepening_.is_partial = deepening_.is_partial || sort.leaf.value_or(kName) != kName;
  for (const ConstructorId id : sort.productions) {
    const Production& production = grammar.productions[id];
    deepening_.is_partial = deepening_.is_partial || production.group;
    const bool has_parts = std::ranges::any_of(
        production.places, [&](SortId place) { return !grammar.sorts[place].leaf; });
    if (!production.removed && !production.expansion && !production.group &&
        !(production.internal && chance_ != nullptr)) {
      cases.push_back({[&, id] { return bindings_.any_node(id); }, has_parts ? kSplit : 0});
    }
  }
  for (std::size_t count = cases.size(); chance_ != nullptr && count > 1; --count) {
    std::swap(cases[count - 1], cases[chance_->below(count)]);
  }
  std::ranges::stable_sort(cases, {},
                           [&](const Case& each) { return size > 1 ? -each.cost : each.cost; });
  return std::ranges::any_of(cases, [&](const Case& each) {
    return attempt(
        agenda, fuel, each.cost,
        [&](Agenda& /*changed*/) { return bindings_.unify(unknown, each.make()); }, then);
  });
}

}  // namespace fand::unification
