#include "checker/engine/growth.h"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "checker/base/deep_stack.h"
#include "checker/engine/derivation.h"

namespace fand::detail {
namespace {

constexpr std::size_t kDeep = 200;
constexpr std::size_t kDeepIfDoubling = 16;
constexpr std::size_t kLongestPeriod = 12;

// A term is embedded in another if deleting constructors from the other can leave it. All names
// count as one, a string is embedded in a longer one, and past `bound` so is an integer in one that
// is further from 0. When the effort runs out, the answer is no.
class Embedding {
 public:
  explicit Embedding(std::uint64_t bound) : bound_(bound) {}

  bool holds(Term small, Term large) {
    if (small == large || std::ranges::count(large->children(), small) > 0) {
      return true;
    }
    if (small->size > large->size || --effort_ < 0 || stack_is_low()) {
      return false;
    }
    if (large->is_leaf()) {
      return small->constructor == large->constructor && holds_of_leaves(small, large);
    }
    const auto in_turn = [&](Term part, Term other) { return holds(part, other); };
    return (small->constructor == large->constructor &&
            std::ranges::equal(small->children(), large->children(), in_turn)) ||
           std::ranges::any_of(large->children(), [&](Term part) { return holds(small, part); });
  }

 private:
  [[nodiscard]] bool holds_of_leaves(Term small, Term large) const {
    if (small->constructor == kInteger) {
      const auto distance = static_cast<std::uint64_t>(std::abs(small->number()));
      return distance > bound_ && std::abs(small->number()) < std::abs(large->number());
    }
    return small->constructor == kName ||
           (small->constructor == kString && small->text().size() < large->text().size());
  }

  std::uint64_t bound_;
  int effort_ = 1'000'000;
};

std::uint64_t weight(Term term) {
  const Term leaf = !term->is_leaf() && term->arity == 1 ? term->child(0) : term;
  return term->size + (leaf->constructor == kString ? leaf->text().size() : 0);
}

std::uint64_t weight(const Goal& goal) {
  std::uint64_t sum = 0;
  for (const Term input : goal.inputs()) {
    sum += weight(input);
  }
  return sum;
}

// The largest integer that a count could be heading for: one in the rules, or in an input that
// stays as it is. A large goal may be a program, which can compute its own.
std::uint64_t bound_for(const Calculus& calculus, const Goal& earlier, const Goal& later) {
  constexpr std::uint64_t kSmallGoal = 12;
  std::int64_t bound = 0;
  const std::function<void(Term)> look_at = [&](Term term) {
    bound = std::max(bound, term->constructor == kInteger ? std::abs(term->number()) : 0);
    std::ranges::for_each(term->children(), look_at);
  };
  if (weight(later) > kSmallGoal) {
    return UINT64_MAX;
  }
  for (std::size_t place = 0; place < later.input_count; ++place) {
    if (earlier.inputs()[place] == later.inputs()[place]) {
      look_at(later.inputs()[place]);
    }
  }
  for (const spec::Judgment& judgment : calculus.written().judgments) {
    for (const spec::RulePtr& rule : judgment.rules) {
      spec::for_each_schema(
          *rule, [&](const spec::Schema& part) { bound = std::max(bound, std::abs(part.number)); });
    }
  }
  return bound;
}

// An input that stays as it is, and is larger than those that grow, may be their bound.
bool may_be_bounded(const Goal& earlier, const Goal& later) {
  std::uint64_t fixed = 0;
  std::uint64_t grown = 0;
  for (std::size_t place = 0; place < later.input_count; ++place) {
    const Term input = later.inputs()[place];
    if (weight(earlier.inputs()[place]) > weight(input)) {
      return true;
    }
    std::uint64_t& largest = earlier.inputs()[place] == input ? fixed : grown;
    largest = std::max(largest, weight(input));
  }
  return fixed > std::max<std::uint64_t>(grown, kDeep);
}

}  // namespace

std::vector<Recursion> recursions(const GoalTable::Activation* innermost) {
  std::map<const Rule*, Recursion> by_rule;
  for (const auto* each = innermost; each != nullptr; each = each->caller) {
    by_rule[each->frame->rule].goals.push_back(each->goal);
  }
  std::vector<Recursion> deep;
  for (auto& [rule, recursion] : by_rule) {
    constexpr std::uint64_t kManyDoublings = 1000;
    std::vector<const Goal*>& goals = recursion.goals;
    std::ranges::reverse(goals);
    const bool doubles = weight(*goals.back()) > kManyDoublings * weight(*goals.front());
    if (rule != nullptr && goals.size() >= (doubles ? kDeepIfDoubling : kDeep)) {
      deep.push_back({rule, std::move(goals)});
    }
  }
  std::ranges::sort(deep, {}, [](const Recursion& each) {
    return std::pair(-std::ssize(each.goals), each.rule->serial);
  });
  return deep;
}

bool Recursion::only_grows(const Calculus& calculus) const {
  const std::size_t last = goals.size() - 1;
  const std::uint64_t bound = bound_for(calculus, *goals[last / 2], *goals[last]);
  const auto grows_at = [&](std::size_t place) {
    for (std::size_t period = 1; period <= std::min(place, kLongestPeriod); ++period) {
      if (std::ranges::equal(
              goals[place - period]->inputs(), goals[place]->inputs(),
              [&](Term small, Term large) { return Embedding(bound).holds(small, large); })) {
        return true;
      }
    }
    return false;
  };
  // Goals that double are soon too large to compare.
  const std::size_t far = goals.size() < kDeep ? last / 2 : last;
  return !may_be_bounded(*goals[last / 2], *goals[last]) && grows_at(far / 2) &&
         grows_at(far - far / 4) && grows_at(far);
}

std::vector<std::string> Recursion::notes(const Calculus& calculus, Store& store) const {
  const Origin& origin = rule->conclusion;
  std::vector<std::string> notes{fmt::format(
      "{} ({}:{}) keeps leading back to itself, starting with these goals:",
      rule->name.empty() ? "an equation of `" + calculus.judgments[rule->judgment].name + "`"
                         : "the rule " + rule->name,
      origin.file->name, origin.file->position(origin.span.begin).line)};
  // There may be too little stack left to print on.
  on_deep_stack([&] {
    for (const Goal* goal : std::span(goals).first(3)) {
      Printer printer(calculus.grammar, kBrief);
      notes.push_back("  " + print(calculus, statement_of(store, *goal), printer));
    }
  });
  return notes;
}

}  // namespace fand::detail
