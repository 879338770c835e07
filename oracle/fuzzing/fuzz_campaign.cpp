#include "oracle/fuzzing/fuzz_campaign.h"

#include <algorithm>
#include <mutex>

#include "checker/base/interruption.h"
#include "checker/base/parallel.h"

namespace fand {
namespace {

class FuzzCampaign {
 public:
  FuzzCampaign(const CampaignBounds& options, const FuzzObserver& observer)
      : options_(options), observer_(observer), deadline_(options.seconds) {}

  void work(const Calculus& calculus, const FuzzSettings& settings) {
    try {
      Fuzzer fuzzer(calculus, settings);
      while (const std::optional<std::uint64_t> index = take()) {
        const std::size_t nodes = fuzzer.make_case(*index);
        const std::optional<Mismatch> found = fuzzer.try_case();
        if (count(nodes, found)) {
          keep(fuzzer.shrink(*found));
        }
      }
    } catch (...) {
      const std::lock_guard lock(mutex_);
      stopped_ = true;
      throw;
    }
  }

  FuzzResults results;

 private:
  std::optional<std::uint64_t> take() {
    const std::lock_guard lock(mutex_);
    const std::uint64_t index = options_.only_case.value_or(options_.shard.piece(turn_++));
    if (stopped_ || deadline_.has_passed() || index >= options_.cases.value_or(UINT64_MAX)) {
      return std::nullopt;
    }
    stopped_ = options_.only_case.has_value();
    return index;
  }

  // Whether there is a mismatch to shrink.
  bool count(std::size_t nodes, const std::optional<Mismatch>& found) {
    const std::lock_guard lock(mutex_);
    if ((is_interrupted() && !found) || (options_.stop_at_first && results.mismatches > 0)) {
      return false;
    }
    ++results.programs;
    results.nodes += nodes;
    if (found) {
      ++results.mismatches;
      stopped_ = stopped_ || options_.stop_at_first;
      observer_.on_found(*found);
    }
    observer_.on_progress(results);
    return found.has_value();
  }

  void keep(const Mismatch& shrunk) {
    const std::lock_guard lock(mutex_);
    const bool is_new =
        std::ranges::count(results.findings, shrunk.program, &Mismatch::program) == 0;
    if (is_new) {
      results.findings.push_back(shrunk);
    }
    observer_.on_shrunk(shrunk.index, is_new ? &shrunk : nullptr, results);
  }

  const CampaignBounds& options_;
  const FuzzObserver& observer_;
  Deadline deadline_;
  std::mutex mutex_;
  std::uint64_t turn_ = 0;
  bool stopped_ = false;
};

}  // namespace

FuzzResults run_fuzzer(const Calculus& calculus, const FuzzSettings& settings,
                       const CampaignBounds& options, const FuzzObserver& observer) {
  FuzzCampaign campaign(options, observer);
  in_parallel(options.only_case ? 1 : options.jobs, [&] { campaign.work(calculus, settings); });
  return std::move(campaign.results);
}

}  // namespace fand
