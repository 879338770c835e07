#include "oracle/theorems/track.h"

#include <algorithm>
#include <utility>

namespace fand {
namespace {

constexpr std::uint64_t kBlock = 32;
constexpr std::uint64_t kTurnsBeforeHunts = 64;
constexpr std::uint64_t kTurnsPerHuntedCase = 2;
constexpr std::size_t kMostSlowCases = 256;
constexpr double kSlowShare = 2;  // They get up to one part in so many of the time.

std::uint64_t place_of(const HuntPlan& plan, std::uint64_t step) {
  return kTurnsBeforeHunts + kTurnsPerHuntedCase * (plan.earlier + step);
}

std::uint64_t place_of_pursuit(const std::unique_ptr<Pursuit>& pursuit) {
  return place_of(pursuit->plan, pursuit->step);
}

}  // namespace

Track::Track(const Calculus& calculus, const Theorem& theorem, const CampaignOptions& options,
             bool is_all_given)
    : met(theorem.parts.size()),
      uses(calculus.rule_count),
      calculus_(&calculus),
      theorem_(&theorem),
      options_(&options),
      next_(options.shard.piece(0) * kBlock) {
  if (options.only_case) {
    next_ = *options.only_case;
    end_ = next_ + 1;
    return;
  }
  if (is_all_given) {
    end_ = theorem.parts.size();
    return;
  }
  const bool is_hunted = hunt_numbered(theorem, 0).has_value();
  if (const std::optional<std::uint64_t> cases = options.cases) {
    hunted_end_ =
        is_hunted ? (*cases - std::min(*cases, kTurnsBeforeHunts)) / (kTurnsPerHuntedCase + 1) : 0;
    end_ = *cases - hunted_end_;
  }
  next_hunt_ = hunt_numbered(theorem, options.shard.piece(0));
}

std::uint64_t Track::place_in(const Block& block) {
  if (block.slow) {
    return block.slow->place;
  }
  return block.pursuit ? place_of_pursuit(block.pursuit) : block.next;
}

std::uint64_t Track::place_of_next_hunt() const {
  return next_hunt_ && next_hunt_->earlier < hunted_end_ ? place_of(*next_hunt_, 0) : UINT64_MAX;
}

bool Track::has_work() const {
  const auto is_due = [&](std::uint64_t place) { return place < bound(); };
  return is_due(place_of_next_turn()) || is_due(place_of_next_hunt()) ||
         std::ranges::any_of(paused_, is_due, place_of_pursuit) || (!failing && !slow_.empty());
}

Block Track::steps_of(std::unique_ptr<Pursuit> pursuit) const {
  const HuntPlan& plan = pursuit->plan;
  return {.next = pursuit->step,
          .end = std::min({pursuit->step + kBlock, plan.length, hunted_end_ - plan.earlier}),
          .pursuit = std::move(pursuit)};
}

std::optional<Block> Track::take(bool slow_cases_are_due) {
  const auto oldest = std::ranges::min_element(paused_, {}, place_of_pursuit);
  const std::uint64_t paused = oldest == paused_.end() ? UINT64_MAX : place_of_pursuit(*oldest);
  const std::uint64_t first = std::min({place_of_next_turn(), place_of_next_hunt(), paused});
  Block block;
  if (!failing && !slow_.empty() &&
      ((slow_cases_are_due && kSlowShare * slow_seconds_ <= all_seconds_) || first == UINT64_MAX ||
       slow_.size() >= kMostSlowCases)) {
    block = {.end = 1, .slow = std::move(slow_.front())};
    slow_.pop_front();
  } else if (first >= bound()) {
    return std::nullopt;
  } else if (first == place_of_next_turn()) {
    block = {next_, next_ + std::min(kBlock, end_ - next_)};
    next_ += std::min(kBlock * options_->shard.count, end_ - next_);
  } else if (first == paused) {
    block = steps_of(std::move(*oldest));
    paused_.erase(oldest);
  } else {
    block = steps_of(
        std::make_unique<Pursuit>(*calculus_, *theorem_, options_->seed, next_hunt_.value()));
    next_hunt_ = hunt_numbered(*theorem_, options_->shard.piece(++hunts_begun_));
  }
  ++busy_;
  return block;
}

PlacedCase Track::kept(PlacedCase placed) {
  store_ = store_ ? std::move(store_) : std::make_unique<Store>(calculus_->grammar);
  placed.values = copied(*store_, placed.values);
  return placed;
}

void Track::give_back(Block block, Tally tally, Finding& finding) {
  --busy_;
  all_seconds_ += tally.seconds;
  slow_seconds_ += block.slow ? tally.seconds : 0;
  finding.cases += tally.counts.cases;
  finding.undecided += tally.counts.undecided;
  finding.diverged += tally.counts.diverged;
  for (std::size_t part = 0; part < met.size(); ++part) {
    met[part] += tally.met[part];
    finding.met += tally.met[part];
  }
  for (const auto& [nodes, count] : tally.counts.coverage.sizes) {
    finding.coverage.sizes[nodes] += count;
  }
  finding.coverage.samples.merge(tally.counts.coverage.samples);
  if (tally.doubtful && tally.doubtful->place < doubtful_) {
    doubtful_ = tally.doubtful->place;
    finding.doubtful_case = tally.doubtful->index;
    finding.doubt = tally.counts.doubt;
  }
  gap_ = std::min(gap_, tally.gap);
  if (tally.failing && tally.failing->place < bound()) {
    failing = kept(std::move(*tally.failing));
  }
  for (PlacedCase& slow : tally.slow) {
    slow_.push_back(kept(std::move(slow)));
  }
  // Once one has been too slow, the theorem is undecided anyway, and the time is better spent on
  // cases that may refute it. That does not hold of a declarative search, which may just be
  // unlucky.
  while (finding.doubtful_case && !slow_.empty() &&
         !asks_declarative(*calculus_,
                           theorem_->parts[part_of_case(*theorem_, slow_.front().index)])) {
    gap_ = is_exhaustive_case(slow_.front().index) ? std::min(gap_, slow_.front().place) : gap_;
    ++finding.cases;
    ++finding.undecided;
    slow_.pop_front();
  }
  if (block.pursuit && block.pursuit->step < std::min(block.pursuit->plan.length,
                                                      hunted_end_ - block.pursuit->plan.earlier)) {
    paused_.push_back(std::move(block.pursuit));
  }
}

std::uint64_t Track::first_gap() const {
  std::uint64_t gap = std::min({next_, end_, gap_, bound()});
  for (const PlacedCase& slow : slow_) {
    gap = is_exhaustive_case(slow.index) ? std::min(gap, slow.place) : gap;
  }
  return gap;
}

}  // namespace fand
