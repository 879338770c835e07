// The tasks that are not goals: lookups, negated side conditions, and substitutions.

#include <algorithm>

#include "checker/terms/binding.h"
#include "generators/backward/backward.h"

namespace fand {

Backward::Progress Backward::examine(Entry& entry) {
  const Task& task = *entry.task;
  switch (task.kind) {
    case Task::Kind::Judge:
      return examine_goal(entry);
    case Task::Kind::Lookup:
      return examine_lookup(entry);
    case Task::Kind::Differs:
      return examine_difference(entry, task.inputs[0], task.outputs[0]);
    case Task::Kind::Substitution:
      return examine_substitution(entry);
    default:
      break;
  }
  entry.watch(drafts_.unknown_in(task.inputs[0]));
  entry.watch(drafts_.unknown_in(task.inputs[1]));
  if (entry.watched[0] != nullptr) {
    return Progress::Waits;
  }
  return occurs_free(calculus_.grammar, task.inputs[0].resolved().term->level(),
                     task.inputs[1].resolved().term) == task.negated
             ? Progress::Fails
             : Progress::Done;
}

// It waits for what would have to be chosen to make the two equal.
Backward::Progress Backward::examine_difference(Entry& entry, Draft left, Draft right) {
  const std::size_t mark = drafts_.mark();
  const bool may_be_equal = drafts_.unify(left, right);
  for (Cell* chosen : drafts_.changed_since(mark)) {
    if (!chosen->is_local) {
      entry.watch(chosen);
      entry.watch(chosen->value.is_unknown() && !chosen->value.cell->value ? chosen->value.cell
                                                                           : nullptr);
    }
  }
  drafts_.undo(mark);
  if (!may_be_equal) {
    return Progress::Done;
  }
  return entry.watched[0] == nullptr ? Progress::Fails : Progress::Waits;
}

// The entries that may have the key, newest first, and then the context's start if it is unknown.
std::vector<Draft> Backward::entries_for(Entry& entry) {
  const Task& lookup = *entry.task;
  const Draft key = lookup.inputs[1].resolved();
  const ConstructorId wanted = lookup.outputs[0].resolved().constructor();
  entry.watch(key.is_unknown() ? key.cell : nullptr);
  std::vector<Draft> entries;
  Draft context = lookup.inputs[0].resolved();
  for (; context.arity() > 0; context = context.child(0)) {
    const Draft own = context.child(1);
    const auto is_own = [&](Draft other) {
      return other == own || (other.term != nullptr && own.term != nullptr &&
                              equal(vocabulary_.store(), other.term, own.term));
    };
    const bool is_the_key = is_own(key);
    if (is_the_key ||
        (context.constructor() == wanted && (own.cell != nullptr || key.cell != nullptr) &&
         std::ranges::none_of(entries, [&](Draft newer) { return is_own(newer.child(1)); }))) {
      entries.push_back(context);
      entry.watch(own.is_unknown() ? own.cell : nullptr);
    }
    if (is_the_key) {
      return {context};
    }
  }
  if (context.is_unknown()) {
    entries.push_back(context);
    entry.watch(context.cell);
  }
  return entries;
}

Backward::Progress Backward::examine_lookup(Entry& entry) {
  const Task& lookup = *entry.task;
  const std::vector<Draft> entries = entries_for(entry);
  if (entries.empty()) {
    return lookup.negated ? Progress::Done : Progress::Fails;
  }
  if (lookup.negated) {
    return entry.watched[0] != nullptr ? Progress::Waits
                                       : examine_difference(entry, entries[0], lookup.outputs[0]);
  }
  if (entries.size() > 1) {
    entry.turn = Turn::Forced;
    return Progress::Waits;
  }
  return take_entry(lookup, entries[0]) ? Progress::Done : Progress::Fails;
}

// An entry that is added gets a key that no other has.
bool Backward::take_entry(const Task& lookup, Draft entry) {
  const Draft key = lookup.inputs[1].resolved();
  size_left_ -= entry.is_unknown() ? 2 : 0;
  if (entry.is_unknown() && key.is_unknown() && vocabulary_.is_name(key.cell->sort)) {
    drafts_.choose(key.cell, drafts_.new_name(key.cell->sort));
  } else if (entry.is_unknown() && key.is_unknown()) {
    for (std::size_t index = 0; index < vocabulary_.literal_count(key.cell->sort); ++index) {
      const Draft label{vocabulary_.literal(key.cell->sort, index)};
      Draft context = lookup.inputs[0].resolved();
      while (context.arity() > 0 && context.child(1) != label) {
        context = context.child(0);
      }
      if (context.arity() == 0) {
        drafts_.choose(key.cell, label);
        break;
      }
    }
  }
  return drafts_.unify(lookup.outputs[0], entry) && drafts_.unify(key, entry.resolved().child(1));
}

bool Backward::branch_on_lookup(const Task& lookup) {
  Entry entry{&lookup};
  const std::vector<Draft> entries = entries_for(entry);
  std::vector<int> weights(entries.size());
  std::ranges::transform(entries, weights.begin(), [&](Draft each) {
    return each.is_unknown() ? (size_left_ > 0 ? 8 : 1) : 12;
  });
  return try_in_turn(&lookup, std::move(weights),
                     [&](std::size_t option) { return take_entry(lookup, entries[option]); });
}

// It goes into the body as far as that is known.
Backward::Progress Backward::examine_substitution(Entry& entry) {
  const Task& task = *entry.task;
  const Draft name = task.inputs[1].resolved();
  const Draft body = task.inputs[2].resolved();
  const bool is_any_variable = body.arity() == 1 && body.child(0).is_unknown() &&
                               calculus_.grammar.productions[body.constructor()].is_variable;
  if (name.is_unknown() || is_any_variable) {
    entry.watch(name.is_unknown() ? name.cell : body.child(0).cell);
    return Progress::Waits;
  }
  if (body.is_unknown()) {
    const Draft result = task.outputs[0].resolved();
    entry.watch(body.cell);
    entry.watch(result.is_unknown() ? result.cell : nullptr);
    entry.turn =
        !result.is_unknown() ? Turn::Guided : (task.jumps_queue ? Turn::Forced : Turn::Blind);
    return Progress::Waits;
  }
  ++work_;
  const Draft result = drafts_.substituted(task.inputs[0], name.term, body, [&](Draft part) {
    return substitution(task.inputs[0], name, part);
  });
  return drafts_.unify(result, task.outputs[0]) ? Progress::Done : Progress::Fails;
}

// The body is the variable, or is the result, or has the result's outermost form.
bool Backward::branch_on_substitution(const Task& task) {
  const Grammar& grammar = calculus_.grammar;
  const Draft replacement = task.inputs[0].resolved();
  const Draft name = task.inputs[1].resolved();
  const Draft body = task.inputs[2].resolved();
  const Draft result = drafts_.opened(task.outputs[0]);
  const std::vector<ConstructorId>& forms = vocabulary_.constructors(body.cell->sort);
  const auto variable = std::ranges::find_if(
      forms, [&](ConstructorId id) { return grammar.productions[id].is_variable; });
  const SortId replaced = replacement.term != nullptr
                              ? vocabulary_.store().production(replacement.term).sort
                              : replacement.cell->sort;
  const bool may_be_variable = variable != forms.end() && replaced == body.cell->sort;
  return try_in_turn(
      &task, {may_be_variable ? (task.jumps_queue ? 100 : 1) : 0, 1, result.arity() > 0 ? 8 : 0},
      [&](std::size_t option) {
        if (option == 1) {
          return drafts_.unify(body, result);
        }
        post(task);
        if (option == 0) {
          return drafts_.unify(body, drafts_.node(*variable, listed({name})));
        }
        const Production& production = grammar.productions[result.constructor()];
        const std::span<Draft> parts = drafts_.allocate<Draft>(result.arity());
        for (std::size_t place = 0; place < parts.size(); ++place) {
          parts[place] = grammar.sorts[production.places[place]].leaf
                             ? result.child(place)
                             : drafts_.unknown(production.places[place]);
        }
        return drafts_.unify(body, drafts_.node(result.constructor(), parts));
      });
}

}  // namespace fand
