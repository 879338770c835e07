#include "checker/engine/growth.h"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "checker/base/deep_stack.h"
#include "checker/engine/derivation.h"

namespace fand::detail {
namespace {

constexpr std::size_t kDeepRecursion = 200;

// A term is embedded in another if deleting constructors from the other can leave it. All names
// count as one. When the effort runs out, the answer is no.
class Embedding {
 public:
  bool holds(Term small, Term large) {
    if (small == large || std::ranges::count(large->children(), small) > 0) {
      return true;
    }
    if (small->size > large->size || --effort_ < 0 || stack_is_low()) {
      return false;
    }
    if (large->is_leaf()) {
      return small->constructor == kName && large->constructor == kName;
    }
    const auto in_turn = [&](Term part, Term other) { return holds(part, other); };
    return (small->constructor == large->constructor &&
            std::ranges::equal(small->children(), large->children(), in_turn)) ||
           std::ranges::any_of(large->children(), [&](Term part) { return holds(small, part); });
  }

 private:
  int effort_ = 1'000'000;
};

bool is_embedded(const Goal& earlier, const Goal& later) {
  return std::ranges::equal(earlier.inputs(), later.inputs(),
                            [](Term small, Term large) { return Embedding().holds(small, large); });
}

}  // namespace

Recursion::Recursion(const GoalTable::Activation* innermost) {
  std::map<const Rule*, std::size_t> counts;
  std::size_t most = 0;
  for (const auto* each = innermost; each != nullptr; each = each->caller) {
    if (const Rule* rule = each->frame->rule; rule != nullptr && ++counts[rule] > most) {
      most = counts[rule];
      rule_ = rule;
    }
  }
  for (const auto* each = innermost; each != nullptr && most >= kDeepRecursion;
       each = each->caller) {
    if (each->frame->rule == rule_) {
      goals_.push_back(each->goal);
    }
  }
  std::ranges::reverse(goals_);
}

bool Recursion::only_grows() const {
  constexpr std::size_t kLongestPeriod = 12;
  if (goals_.empty()) {
    return false;
  }
  const auto grows_at = [&](std::size_t place) {
    for (std::size_t period = 1; period <= kLongestPeriod; ++period) {
      if (is_embedded(*goals_[place - period], *goals_[place])) {
        return true;
      }
    }
    return false;
  };
  // A goal may grow for a while as its parts are shuffled, so the sizes far apart must agree.
  const auto is_no_larger = [](Term one, Term other) { return one->size <= other->size; };
  const std::size_t last = goals_.size() - 1;
  return std::ranges::equal(goals_[last / 2]->inputs(), goals_[last]->inputs(), is_no_larger) &&
         grows_at(last / 2) && grows_at(last - last / 4) && grows_at(last);
}

std::vector<std::string> Recursion::notes(const Calculus& calculus, Store& store) const {
  if (goals_.empty()) {
    return {};
  }
  const Origin& origin = rule_->conclusion;
  std::vector<std::string> notes{fmt::format(
      "{} ({}:{}) keeps leading back to itself, starting with these goals:",
      rule_->name.empty() ? "an equation of `" + calculus.judgments[rule_->judgment].name + "`"
                          : "the rule " + rule_->name,
      origin.file->name, origin.file->position(origin.span.begin).line)};
  // There may be too little stack left to print on.
  on_deep_stack([&] {
    for (const Goal* goal : std::span(goals_).first(3)) {
      Printer printer(calculus.grammar, kBrief);
      notes.push_back("  " + print(calculus, statement_of(store, *goal), printer));
    }
  });
  return notes;
}

}  // namespace fand::detail
