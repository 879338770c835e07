#include "oracle/theorems/campaign.h"

#include <algorithm>
#include <mutex>
#include <utility>

#include <fmt/core.h>

#include "checker/base/deadline.h"
#include "checker/base/parallel.h"
#include "checker/base/stopwatch.h"
#include "oracle/theorems/examiner.h"

namespace fand {
namespace {

constexpr std::uint64_t kBlock = 32;
constexpr double kProgressInterval = 0.1;

// One theorem's share of the work. Here and in a block, a case is known by its turn.
struct Track {
  std::uint64_t next = 0;
  std::uint64_t end = UINT64_MAX;
  std::uint64_t gapless = UINT64_MAX;  // The first case that was handed out and left undone.
  std::uint64_t doubtful = UINT64_MAX;
  std::optional<std::uint64_t> failing;
  unsigned busy = 0;
  double seconds = 0;  // Spent, divided by `share`.
  double share = 1;
  std::vector<std::uint64_t> met;  // By part.
  std::vector<bool> used;
};

// Consecutive cases of one theorem, and what came of them.
struct Block {
  std::size_t track = 0;
  std::uint64_t next = 0;
  std::uint64_t end = 0;
  std::uint64_t cases = 0;
  std::uint64_t undecided = 0;
  std::vector<std::uint64_t> met;
  std::optional<std::uint64_t> failing;
  std::optional<std::uint64_t> doubtful;
  std::uint64_t gap = UINT64_MAX;  // The first case that was not tried in full.
  std::string doubt;
  double seconds = 0;
};

// What a user has just changed is where a counterexample is most likely.
constexpr double kShareIfEdited = 6;

bool depends_on_an_edit(const Calculus& calculus, const RuleGraph& graph, const Theorem& theorem) {
  std::vector<JudgmentId> roots;
  for (const Proposition& part : theorem.parts) {
    for (const Step& step : part.rule.steps) {
      if (step.asks_judgment()) {
        roots.push_back(step.judgment);
      }
    }
  }
  if (std::ranges::any_of(roots, [&](JudgmentId id) { return calculus.judgments[id].external; })) {
    for (const auto& [name, engine] : calculus.engines) {
      roots.push_back(engine.step.value_or(engine.result));
    }
  }
  for (std::size_t id = 0; id < calculus.judgments.size(); ++id) {
    const auto leads_here = [&](JudgmentId root) {
      return graph.leads_to(root, static_cast<JudgmentId>(id));
    };
    if (calculus.judgments[id].edited && std::ranges::any_of(roots, leads_here)) {
      return true;
    }
  }
  return false;
}

class Campaign {
 public:
  Campaign(const Calculus& calculus, const std::vector<const Theorem*>& theorems,
           const CampaignOptions& options)
      : calculus_(calculus), options_(options), deadline_(options.seconds) {
    const RuleGraph graph(calculus);
    for (const Theorem* theorem : theorems) {
      findings_.push_back({.theorem = theorem});
      tracks_.push_back(
          {.next = options.only_case.value_or(options.shard.piece(0) * kBlock),
           .end = options.only_case ? *options.only_case + 1 : options.cases.value_or(UINT64_MAX),
           .share = depends_on_an_edit(calculus, graph, *theorem) ? kShareIfEdited : 1,
           .met = std::vector<std::uint64_t>(theorem->parts.size()),
           .used = std::vector<bool>(calculus.rule_count)});
    }
  }

  std::vector<Finding> run() {
    in_parallel(options_.jobs, [&] {
      try {
        work();
      } catch (...) {
        const std::lock_guard lock(mutex_);
        stopped_ = true;
        throw;
      }
    });
    Examiner examiner(calculus_, options_.steps);
    for (std::size_t i = 0; i < tracks_.size(); ++i) {
      conclude(examiner, tracks_[i], findings_[i]);
    }
    return std::move(findings_);
  }

 private:
  [[nodiscard]] std::uint64_t case_at(const Theorem& theorem, std::uint64_t turn) const {
    return options_.only_case ? turn : case_at_turn(theorem, turn);
  }

  void work() {
    Examiner examiner(calculus_, options_.steps);
    while (std::optional<Block> block = take()) {
      examine(examiner, *block);
      if (const std::optional<std::uint64_t> failing = record(examiner, *block)) {
        Finding& finding = findings_[block->track];
        Counterexample counterexample =
            examiner.explain(*finding.theorem, options_.seed, case_at(*finding.theorem, *failing));
        std::ranges::fill(examiner.uses, 0);
        examiner.assumptions.clear();
        const std::lock_guard lock(mutex_);
        finding.counterexample = std::move(counterexample);
        if (options_.on_refuted) {
          options_.on_refuted(finding);
        }
      }
    }
  }

  std::optional<Block> take() {
    const std::lock_guard lock(mutex_);
    Track* neediest = nullptr;
    for (Track& track : tracks_) {
      if (track.next < track.end && !track.failing &&
          (neediest == nullptr || track.seconds < neediest->seconds)) {
        neediest = &track;
      }
    }
    if (neediest == nullptr || stopped_ || deadline_.has_passed()) {
      return std::nullopt;
    }
    const std::uint64_t first = neediest->next;
    const std::uint64_t end = first + std::min(kBlock, neediest->end - first);
    neediest->next = first + std::min(kBlock * options_.shard.count, neediest->end - first);
    ++neediest->busy;
    return Block{.track = static_cast<std::size_t>(neediest - tracks_.data()),
                 .next = first,
                 .end = end,
                 .met = std::vector<std::uint64_t>(neediest->met.size())};
  }

  void examine(Examiner& examiner, Block& block) const {
    const Theorem& theorem = *findings_[block.track].theorem;
    const Stopwatch watch;
    for (; block.next < block.end && !block.failing && !deadline_.has_passed(); ++block.next) {
      const Examiner::Result result =
          examiner.examine(theorem, options_.seed, case_at(theorem, block.next));
      block.cases += result == Examiner::Result::Unmade ? 0 : 1;
      if (result == Examiner::Result::Holds || result == Examiner::Result::Fails) {
        ++block.met[part_of_case(theorem, case_at(theorem, block.next))];
      }
      block.undecided += result == Examiner::Result::Undecided ? 1 : 0;
      block.gap = examiner.left_a_gap ? std::min(block.gap, block.next) : block.gap;
      if (result == Examiner::Result::Fails) {
        block.failing = block.next;
      } else if (result == Examiner::Result::Undecided && !block.doubtful) {
        block.doubtful = block.next;
        block.doubt = examiner.doubt;
      }
    }
    block.seconds = watch.seconds();
  }

  // The first failing case, once no earlier one can turn up.
  std::optional<std::uint64_t> record(Examiner& examiner, const Block& block) {
    const std::lock_guard lock(mutex_);
    Track& track = tracks_[block.track];
    Finding& finding = findings_[block.track];
    // With no time limit, turns are counted, so that the order of findings follows from the seed.
    track.seconds += (options_.seconds ? block.seconds : 1) / track.share;
    finding.cases += block.cases;
    finding.undecided += block.undecided;
    finding.assumptions.merge(std::exchange(examiner.assumptions, {}));
    for (std::size_t part = 0; part < block.met.size(); ++part) {
      track.met[part] += block.met[part];
      finding.met += block.met[part];
    }
    for (std::size_t serial = 0; serial < track.used.size(); ++serial) {
      track.used[serial] = std::exchange(examiner.uses[serial], 0) > 0 || track.used[serial];
    }
    if (block.doubtful && *block.doubtful < track.doubtful) {
      track.doubtful = *block.doubtful;
      finding.doubtful_case = case_at(*finding.theorem, track.doubtful);
      finding.doubt = block.doubt;
    }
    track.gapless = std::min(track.gapless, block.gap);
    if (block.failing || block.next < block.end) {
      track.gapless = std::min(track.gapless, block.failing.value_or(block.next));
    }
    if (block.failing) {
      track.failing = std::min(*block.failing, track.failing.value_or(UINT64_MAX));
      stopped_ = stopped_ || options_.stop_at_first;
    }
    if (options_.on_progress && clock_.seconds() > next_progress_) {
      next_progress_ = clock_.seconds() + kProgressInterval;
      options_.on_progress(findings_);
    }
    return --track.busy == 0 ? track.failing : std::nullopt;
  }

  void conclude(Examiner& examiner, const Track& track, Finding& finding) const {
    const Theorem& theorem = *finding.theorem;
    if (!options_.only_case) {
      finding.exhaustive_size =
          examiner.exhaustive_size(theorem, std::min({track.next, track.end, track.gapless}));
      finding.literals = examiner.sampled_literals(theorem);
    }
    std::vector<bool> listed = track.used;
    for (std::size_t part = 0; part < theorem.parts.size(); ++part) {
      const Rule& statement = theorem.parts[part].rule;
      for (const Rule* rule :
           examiner.graph().rules_from(spec::judgments_asked(*statement.written))) {
        if (!rule->name.empty() && !listed[rule->serial]) {
          finding.unused.push_back(rule->name);
          listed[rule->serial] = true;
        }
      }
      const bool matters =
          !options_.only_case || part == part_of_case(theorem, *options_.only_case);
      if (matters && track.met[part] == 0 && finding.doubt.empty()) {
        finding.doubt = theorem.parts.size() == 1
                            ? "no case met its premises"
                            : fmt::format("no case met the premises of {}", statement.name);
      }
    }
  }

  const Calculus& calculus_;
  const CampaignOptions& options_;
  Deadline deadline_;
  Stopwatch clock_;
  std::mutex mutex_;
  std::vector<Track> tracks_;
  std::vector<Finding> findings_;
  bool stopped_ = false;
  double next_progress_ = kProgressInterval;
};

}  // namespace

std::vector<Finding> run_campaign(const Calculus& calculus,
                                  const std::vector<const Theorem*>& theorems,
                                  const CampaignOptions& options) {
  return Campaign(calculus, theorems, options).run();
}

}  // namespace fand
