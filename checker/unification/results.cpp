// What a search that has ended well gives back: whole terms, and derivations of them.

#include <algorithm>

#include "checker/base/deep_stack.h"
#include "checker/terms/unknowns.h"
#include "checker/unification/narrowing.h"

namespace fand::unification {
namespace {

void add_spellings(Term term, Words& spellings) {
  check_stack();
  if (term->constructor == kName || term->constructor == kHole) {
    spellings.emplace(term->text());
  }
  for (const Term child : term->children()) {
    add_spellings(child, spellings);
  }
}

void add_spellings(Open* open, Words& spellings) {
  open = Bindings::resolved(open);
  if (open->term != nullptr) {
    add_spellings(open->term, spellings);
  }
  for (Open* child : open->term != nullptr ? Opens() : open->children) {
    add_spellings(child, spellings);
  }
}

std::string unused_metavariable(const Sort& sort, Words& spellings) {
  for (std::size_t number = 0;; ++number) {
    const std::size_t round = number / sort.metavariables.size();
    std::string text = sort.metavariables[number % sort.metavariables.size()] +
                       (round == 0 ? "" : std::to_string(round));
    if (spellings.insert(text).second) {
      return text;
    }
  }
}

}  // namespace

bool Narrowing::is_inhabited(SortId sort) {
  const auto [entry, is_new] = inhabited_.try_emplace(sort);
  if (Level next = 1; is_new) {
    entry->second = least_term(host_.store, sort, next) != nullptr;
  }
  return entry->second;
}

// Nothing constrains what is still unknown, but for names that it must not mention. A context or a
// sequence is closed.
bool Narrowing::finish(Open* open, bool keeps_unknowns) {
  while (Open* unknown = Bindings::unknown_in(open)) {
    const Sort& sort = calculus_.grammar.sorts[unknown->sort];
    Term term = nullptr;
    if (unknown->age == Bindings::kLocal) {
      term = host_.store.hole(unknown->spelling);
    } else if (!is_inhabited(unknown->sort)) {
      return false;
    } else if (keeps_unknowns && !sort.leaf && !sort.empty && !sort.sequence) {
      term = unknown_of(host_.store, unknown->sort, unused_metavariable(sort, spellings_));
    } else {
      Level next = bindings_.mark().next_name;
      term = least_term(host_.store, unknown->sort, next);
    }
    bindings_.unify(unknown, bindings_.whole(term, unknown->sort));
  }
  return true;
}

const Proof* Narrowing::proof_of(const Task& task, bool keeps_unknowns) {
  check_stack();
  if (task.proof != nullptr) {
    return task.proof;
  }
  if (keeps_unknowns && task.parent == nullptr) {
    spellings_.clear();
    std::ranges::for_each(roots_, [&](Open* root) { add_spellings(root, spellings_); });
  }
  const auto is_finished = [&](Open* open) { return finish(open, keeps_unknowns); };
  if (!std::ranges::all_of(task.outputs, is_finished) ||
      !std::ranges::all_of(task.inputs, is_finished)) {
    return nullptr;
  }
  Proof proof{task.kind,
              task.negated,
              task.judgment,
              all_known(bindings_, task.inputs).value(),
              all_known(bindings_, task.outputs).value(),
              task.rule,
              {},
              task.is_the_hosts};
  if (task.rule != nullptr) {
    host_.note_use(*task.rule);
    for (const Task* premise : task.shown) {
      if (proof.premises.emplace_back(proof_of(*premise, keeps_unknowns)) == nullptr) {
        return nullptr;
      }
    }
  }
  return &host_.proofs.emplace_back(std::move(proof));
}

std::optional<Solution> Narrowing::solution_of(const Opens& values, const Task& lines) {
  Solution solution;
  for (Open* value : values) {
    if (value != nullptr && !finish(value, false)) {
      return std::nullopt;
    }
    solution.values.push_back(value == nullptr ? nullptr : bindings_.known(value));
  }
  for (const Task* line : lines.shown) {
    if (solution.proofs.emplace_back(proof_of(*line, false)) == nullptr) {
      return std::nullopt;
    }
  }
  return solution;
}

// A few of the unknowns get parts. In the end they are left to `finish`.
bool Narrowing::fill_at_random(const Opens& values, const Then& then) {
  constexpr int kFuel = 1'000'000;
  constexpr int kMostSplits = 60;
  int splits = 0;
  Then next = [&] {
    for (Open* value : values) {
      Open* unknown = value == nullptr ? nullptr : Bindings::unknown_in(value);
      if (unknown != nullptr && ++splits < kMostSplits) {
        const bool may_grow = splits < kMostSplits / 4 && chance_->below(3) == 0;
        return split({}, unknown, may_grow ? 2 : 1, kFuel, next);
      }
    }
    return then();
  };
  return next();
}

}  // namespace fand::unification
