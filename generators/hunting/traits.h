#pragma once

#include <cstdint>
#include <vector>

#include "checker/engine/solver.h"

namespace fand {

// What the rules did on one case: which were used above which, how often, and on what forms. Each
// such trait is a number below `kCount`, which a few others share.
class Traits {
 public:
  static constexpr std::size_t kCount = std::size_t{1} << 15;

  // `suspects` is by the rules' serials.
  explicit Traits(std::vector<bool> suspects)
      : suspects_(std::move(suspects)), uses_(suspects_.size()), stamps_(kCount) {}

  void clear();
  // For each answer that the search finds.
  void note(const Answer& answer);
  // For each of the case's values. `setting` stands for the place that a part of one is in.
  void note_binders(const Grammar& grammar, Term term, std::uint64_t setting = 0);

  // With no repeats.
  [[nodiscard]] const std::vector<std::uint32_t>& all() const { return traits_; }
  [[nodiscard]] const std::vector<std::size_t>& rules() const { return rules_; }  // Their serials.
  [[nodiscard]] std::size_t idle_binders() const { return idle_binders_; }
  [[nodiscard]] bool has_suspect() const { return has_suspect_; }

 private:
  void add(std::uint64_t hash);
  void note_above(std::uint64_t premise, const Answer& answer, int& budget);

  std::vector<bool> suspects_;
  std::vector<std::uint32_t> uses_;
  std::vector<std::uint32_t> stamps_;  // By trait: the last case that had it.
  std::uint32_t stamp_ = 1;
  std::vector<std::uint32_t> traits_;
  std::vector<std::size_t> rules_;
  std::size_t idle_binders_ = 0;  // Those whose names are never used.
  bool has_suspect_ = false;
};

}  // namespace fand
