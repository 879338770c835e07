#pragma once

#include <deque>
#include <memory>

#include "oracle/theorems/campaign.h"
#include "oracle/theorems/examiner.h"

namespace fand {

// A case, and where it comes among all of its theorem's. Hunts have one case for two other turns.
struct PlacedCase {
  std::uint64_t index = 0;
  std::uint64_t place = 0;
  Values values;  // Empty if it is to be made again.
};

// Some work for one thread: consecutive turns, the next steps of a hunt, or a slow case.
struct Block {
  std::uint64_t next = 0;
  std::uint64_t end = 0;
  std::unique_ptr<Pursuit> pursuit;
  std::optional<PlacedCase> slow;
};

// What came of a block. Its values are in its own store.
struct Tally {
  Finding counts;
  std::vector<std::uint64_t> met;  // By part.
  std::optional<PlacedCase> failing;
  std::optional<PlacedCase> doubtful;
  std::vector<PlacedCase> slow;
  std::uint64_t gap = UINT64_MAX;  // The first turn that was not tried in full.
  double seconds = 0;
};

// One theorem's share of a campaign. It hands out the work in the order of the cases' places, and
// knows when no failure can come before the one that it has.
class Track {
 public:
  Track(const Calculus& calculus, const Theorem& theorem, const CampaignOptions& options,
        bool is_all_given);

  // Slow cases wait until they are due, unless nothing else is left.
  std::optional<Block> take(bool slow_cases_are_due);
  [[nodiscard]] bool has_work() const;
  void give_back(Block block, Tally tally, Finding& finding);

  // The place of the case that a block takes next.
  static std::uint64_t place_in(const Block& block);

  [[nodiscard]] bool is_settled() const { return busy_ == 0 && !has_work(); }
  [[nodiscard]] std::size_t slow_cases_left() const { return slow_.size(); }
  // The turns before this one have all been tried in full.
  [[nodiscard]] std::uint64_t first_gap() const;

  std::optional<PlacedCase> failing;
  std::vector<std::uint64_t> met;   // By part.
  std::vector<std::uint64_t> uses;  // By rule.
  double seconds = 0;               // Spent, divided by `share`.
  double share = 1;

 private:
  [[nodiscard]] std::uint64_t bound() const { return failing ? failing->place : UINT64_MAX; }
  [[nodiscard]] std::uint64_t place_of_next_hunt() const;
  [[nodiscard]] std::uint64_t place_of_next_turn() const {
    return next_ < end_ ? next_ : UINT64_MAX;
  }
  Block steps_of(std::unique_ptr<Pursuit> pursuit) const;
  PlacedCase kept(PlacedCase placed);

  const Calculus* calculus_;
  const Theorem* theorem_;
  const CampaignOptions* options_;
  std::unique_ptr<Store> store_;
  std::uint64_t next_ = 0;
  std::uint64_t end_ = UINT64_MAX;
  std::uint64_t hunts_begun_ = 0;
  std::uint64_t hunted_end_ = UINT64_MAX;  // Of all the hunts' cases together.
  std::optional<HuntPlan> next_hunt_;
  std::vector<std::unique_ptr<Pursuit>> paused_;
  std::deque<PlacedCase> slow_;
  std::uint64_t gap_ = UINT64_MAX;
  std::uint64_t doubtful_ = UINT64_MAX;
  double all_seconds_ = 0;
  double slow_seconds_ = 0;
  unsigned busy_ = 0;
};

}  // namespace fand
