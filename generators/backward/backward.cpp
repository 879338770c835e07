// The search's loop: what follows without a choice, and then a choice.

#include "generators/backward/backward.h"

#include <algorithm>
#include <utility>

#include "checker/base/deep_stack.h"

namespace fand {

void Backward::Entry::watch(Cell* unknown) {
  for (Cell*& slot : watched) {
    if (slot == nullptr || slot == unknown) {
      slot = unknown;
      return;
    }
  }
}

bool Backward::Entry::is_stale() const {
  return is_new || std::ranges::any_of(
                       watched, [](const Cell* cell) { return cell != nullptr && cell->value; });
}

void Backward::start(const Request& request, const std::vector<SortId>& sorts) {
  constexpr int kWorkPerRule = 10;
  constexpr std::array kUsualChances{30, 40, 25, 40, 85, 50, 50, 75, 50};
  static_assert(kUsualChances.size() == kHabitCount);
  drafts_.reset();
  agenda_.clear();
  checks_.clear();
  first_entry_ = 0;
  choices_ = posting_for_ = 0;
  jump_to_ = INT32_MAX;
  aim_ = request.aim;
  salt_ = random_.next();
  for (std::size_t habit = 0; habit < kHabitCount; ++habit) {
    habits_.at(habit) =
        request.habits ? request.habits->at(habit) : random_.chance(kUsualChances.at(habit));
  }
  size_left_ = request.size + request.size / 2;
  last_work_ =
      work_ + static_cast<std::uint64_t>(habits_[kPersists] ? 3 * kWorkPerRule : kWorkPerRule) *
                  (std::max(request.size, 0) + request.sketch_size / 2 + 4);
  setbacks_left_ = (habits_[kPersists] ? 8 : 3) + request.size / 2;
  scope_ = vocabulary_.free_scope(request.free_names);
  for (const ScopedName& free : scope_) {
    drafts_.whole(free.name);
  }
  roots_ = request.sketch ? request.sketch(drafts_) : std::vector<Draft>();
  for (std::size_t place = roots_.size(); place < sorts.size(); ++place) {
    const Term known = place < request.known.size() ? request.known[place] : nullptr;
    roots_.push_back(known == nullptr ? drafts_.unknown(sorts[place]) : drafts_.whole(known));
  }
}

// An edit may put a name under a binder of another sort.
std::vector<Term> Backward::finish(std::span<const SortId> sorts) {
  std::vector<Term> terms;
  if (propagate() && search()) {
    for (const Draft root : roots_) {
      drafts_.unknown_in(root);
      terms.push_back(root.resolved().term);
    }
  }
  const bool is_whole = !terms.empty() && std::ranges::count(terms, nullptr) == 0;
  return is_whole && keeps_names_apart(calculus_.grammar, terms, sorts) ? terms
                                                                        : std::vector<Term>();
}

std::vector<Term> Backward::inputs_for(JudgmentId id, const Request& request) {
  const Judgment& judgment = calculus_.judgments[id];
  start(request, judgment.inputs);
  makes_programs_ = true;
  Task goal{.judgment = id,
            .size = request.size,
            .inputs = drafts_.allocate<Draft>(roots_.size()),
            .outputs = drafts_.allocate<Draft>(judgment.outputs.size())};
  std::ranges::copy(roots_, goal.inputs.begin());
  for (std::size_t place = roots_.size(); place < request.known.size(); ++place) {
    goal.outputs[place - roots_.size()] = drafts_.whole(request.known[place]);
  }
  return !request.uses_rules || post_goal(goal) ? finish(judgment.inputs) : std::vector<Term>();
}

std::vector<Term> Backward::inputs_for(const Proposition& theorem, const Request& request) {
  const std::vector<SortId> sorts = sorts_of(theorem);
  start(request, sorts);
  makes_programs_ = false;
  for (std::size_t place = 0; place < roots_.size(); ++place) {
    if (theorem.variables[place].is_declared && vocabulary_.is_name(sorts[place])) {
      roots_[place] = roots_[place].is_unknown() ? drafts_.new_name(sorts[place]) : roots_[place];
      scope_.push_back({sorts[place], roots_[place].term});
    }
  }
  return !request.uses_rules || post_lines(theorem, request) ? finish(sorts) : std::vector<Term>();
}

// The newest tasks go first, so that a rule's premises are settled before the rest is looked at.
bool Backward::propagate() {
  for (bool has_advanced = true; std::exchange(has_advanced, false);) {
    for (std::size_t index = agenda_.size(); index-- > first_entry_;) {
      if (!agenda_[index].is_stale()) {
        continue;
      }
      const std::size_t count = agenda_.size();
      Entry entry{.task = agenda_[index].task, .is_new = false};
      const Progress progress = examine(entry);
      if (progress == Progress::Fails || work_ > last_work_) {
        return false;
      }
      agenda_[index] = entry;
      if (progress == Progress::Done) {
        // What comes of a task takes its place.
        const auto at = [&](std::size_t place) {
          return agenda_.begin() + static_cast<std::ptrdiff_t>(place);
        };
        std::rotate(at(index + 1), at(count), agenda_.end());
        agenda_.erase(at(index));
        index += agenda_.size() + 1 - count;
        has_advanced = true;
      }
    }
  }
  return true;
}

bool Backward::search() {
  check_stack();
  const Entry* next = nullptr;
  for (const Entry& entry : std::span(agenda_).subspan(first_entry_)) {
    next =
        entry.turn != Turn::Never && (next == nullptr || entry.turn <= next->turn) ? &entry : next;
  }
  if (next == nullptr ||
      std::ranges::none_of(roots_, [&](Draft root) { return drafts_.unknown_in(root); })) {
    return fill_gaps();
  }
  switch (const Task& task = *next->task; task.kind) {
    case Task::Kind::Lookup:
      return branch_on_lookup(task);
    case Task::Kind::Substitution:
      return branch_on_substitution(task);
    default:
      return branch_on_goal(task);
  }
}

// No task has any more to say about the unknowns, but some may yet object.
bool Backward::fill_gaps() {
  constexpr int kFillings = 4;
  Scope scope = scope_;
  Drafts::Gap gap = drafts_.first_gap(roots_, scope);
  while (gap.unknown != nullptr && agenda_.size() == first_entry_) {
    if (!drafts_.fill(gap, scope)) {
      return false;
    }
    scope = scope_;
    gap = drafts_.first_gap(roots_, scope);
  }
  return gap.unknown == nullptr ||
         try_in_turn(nullptr, std::vector(kFillings, 1), [&](std::size_t /*filling*/) {
           Scope own = scope;
           return drafts_.fill(gap, own);
         });
}

// Unless it succeeds, all is as before afterwards.
template <typename Change>
Backward::Outcome Backward::attempt(const Task* chosen, const Change& change) {
  constexpr std::size_t kEntriesPerRule = 12;
  const std::size_t mark = drafts_.mark();
  const auto before = std::tuple(first_entry_, aim_, size_left_);
  const std::size_t entries = agenda_.size();
  const std::size_t checks = checks_.size();
  for (std::size_t index = std::exchange(first_entry_, entries); index < entries; ++index) {
    if (const Entry entry = agenda_[index]; entry.task != chosen) {
      agenda_.push_back(entry);
    }
  }
  work_ += 1 + (agenda_.size() - entries) / kEntriesPerRule;
  posting_for_ = ++choices_;
  const bool starts_well = change() && propagate();
  if (starts_well && search()) {
    return Outcome::Succeeds;
  }
  --choices_;
  drafts_.undo(mark);
  agenda_.resize(entries);
  checks_.resize(checks);
  std::tie(first_entry_, aim_, size_left_) = before;
  return starts_well ? Outcome::FailsLater : Outcome::FailsAtOnce;
}

// A failure that comes later may have nothing to do with this choice, so few are put up with.
bool Backward::try_in_turn(const Task* chosen, std::vector<int> weights,
                           const std::function<bool(std::size_t)>& take) {
  constexpr int kMostSetbacks = 2;
  for (int setbacks = 0; setbacks < kMostSetbacks && setbacks_left_ > 0 && work_ <= last_work_ &&
                         std::ranges::count(weights, 0) < std::ssize(weights);) {
    const std::size_t option = random_.weighted(weights);
    weights[option] = 0;
    const Outcome outcome = attempt(chosen, [&] { return take(option); });
    if (outcome == Outcome::Succeeds) {
      return true;
    }
    if (jump_to_ <= choices_) {
      return false;
    }
    jump_to_ = INT32_MAX;
    if (outcome == Outcome::FailsLater) {
      ++setbacks;
      --setbacks_left_;
    }
  }
  jump_to_ = habits_[kJumpsBack] && chosen != nullptr ? chosen->choice : INT32_MAX;
  return false;
}

}  // namespace fand
