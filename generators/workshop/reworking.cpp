// Shrinking by making parts of a case anew.

#include <algorithm>
#include <set>

#include "generators/workshop/shrinking.h"

namespace fand {

// It also moves among cases that are a little larger, since a smaller one may lie beyond them.
std::optional<Values> reworked(Workshop& workshop, const Proposition& proposition, Values values,
                               const std::function<bool(const Values&)>& fails) {
  using Edit = Sketcher::Edit;
  constexpr std::size_t kTriesPerNode = 150;
  constexpr std::size_t kMostTries = 4000;
  constexpr std::size_t kSlack = 2;
  constexpr std::uint64_t kStepsPerTry = 10'000;
  const std::vector<SortId> sorts = sorts_of(proposition);
  const std::size_t nodes = node_count(workshop.vocabulary(), values);
  const std::size_t tries = nodes <= 3 ? 0 : std::min(kTriesPerNode * nodes, kMostTries);
  std::set<Values> seen{values};
  std::vector<Values> failing{std::move(values)};
  for (std::size_t number = 0; number < tries; ++number) {
    workshop.reseed(number);
    Random& random = workshop.random();
    const Values& start = failing[random.chance(30) ? 0 : random.below(failing.size())];
    const Sketcher::Plan plan{.edit = random.pick({Edit::Regrow, Edit::Hoist, Edit::Hoist,
                                                   Edit::Generalise, Edit::Reshape}),
                              .further_edits = random.between(0, 2),
                              .loosens = random.chance(50),
                              .shrinks = true};
    Backward::Request request = workshop.request_for(proposition, 2);
    request.aim = nullptr;
    request.sketch_size = static_cast<int>(nodes);
    request.sketch = [&](Drafts& drafts) {
      return workshop.sketcher().sketch(drafts, start, sorts, plan);
    };
    Values made = workshop.within_steps(
        kStepsPerTry, [&] { return workshop.backward().inputs_for(proposition, request); });
    const std::size_t own = made.empty() ? SIZE_MAX : node_count(workshop.vocabulary(), made);
    if (own > nodes + kSlack || !seen.insert(made).second || !fails(made)) {
      continue;
    }
    if (own < nodes) {
      return made;
    }
    failing.push_back(std::move(made));
  }
  return std::nullopt;
}

}  // namespace fand
