#include "oracle/theorems/campaign.h"

#include <algorithm>
#include <bit>
#include <mutex>
#include <utility>

#include <fmt/core.h>

#include "checker/base/deadline.h"
#include "checker/base/parallel.h"
#include "checker/base/stopwatch.h"
#include "checker/base/text.h"
#include "checker/notation/printer.h"
#include "oracle/theorems/rule_use.h"
#include "oracle/theorems/track.h"

namespace fand {
namespace {

using Result = Examiner::Result;

constexpr double kProgressInterval = 0.1;

// What a user has just changed is where a counterexample is most likely.
constexpr double kShareIfEdited = 12;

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

std::string case_text(const Grammar& grammar, const Proposition& proposition,
                      const Values& values) {
  Printer printer(grammar, {.one_scope = true});
  std::string text;
  for (std::size_t place = 0; place < values.size(); ++place) {
    text += fmt::format("{}{} = {}", place == 0 ? "" : "   ", proposition.variables[place].name,
                        printer.print(values[place]));
  }
  return text;
}

class Campaign {
 public:
  Campaign(const Calculus& calculus, const std::vector<const Theorem*>& theorems,
           const CampaignOptions& options)
      : calculus_(calculus),
        options_(options),
        deadline_(options.seconds),
        examiner_(calculus, options.steps, options.given, options.is_tuned) {
    for (const Theorem* theorem : theorems) {
      findings_.push_back({.theorem = theorem});
      tracks_.emplace_back(calculus, *theorem, options,
                           !options.given.empty() && examiner_.is_all_given(*theorem));
      tracks_.back().share =
          depends_on_an_edit(calculus, examiner_.graph(), *theorem) ? kShareIfEdited : 1;
    }
  }

  std::vector<Finding> run() {
    for (std::size_t number = 0; number < tracks_.size(); ++number) {
      try_saved_cases(findings_[number], tracks_[number]);
    }
    in_parallel(options_.jobs, [&] {
      try {
        work();
      } catch (...) {
        const std::lock_guard lock(mutex_);
        stopped_ = true;
        throw;
      }
    });
    for (std::size_t number = 0; number < tracks_.size(); ++number) {
      if (tracks_[number].failing && !findings_[number].counterexample) {
        report_failure(examiner_, number);
      }
      conclude(tracks_[number], findings_[number]);
    }
    return std::move(findings_);
  }

 private:
  // One that has another value for a variable that is given is passed over.
  void try_saved_cases(Finding& finding, Track& track) {
    const Theorem& theorem = *finding.theorem;
    for (const SavedCase& saved : options_.saved) {
      for (std::size_t part = 0;
           part < theorem.parts.size() && !finding.counterexample && !stopped_; ++part) {
        if (!fits(calculus_, theorem.parts[part], saved) ||
            !agrees(calculus_, theorem.parts[part], saved, options_.given)) {
          continue;
        }
        Examiner examiner(calculus_, options_.steps, saved.values, false);
        const Result result = examiner.examine(theorem, 0, kFirstExhaustiveCase + part);
        const std::uint64_t met = result == Result::Holds || result == Result::Fails ? 1 : 0;
        ++finding.cases;
        finding.met += met;
        track.met[part] += met;
        std::ranges::transform(track.uses, examiner.uses, track.uses.begin(), std::plus());
        finding.doubt = result == Result::Undecided ? examiner.doubt : finding.doubt;
        if (result == Result::Fails) {
          finding.counterexample = examiner.explain(theorem, 0, kFirstExhaustiveCase + part);
          finding.counterexample->is_saved = true;
          announce(finding);
        }
      }
    }
  }

  void announce(const Finding& finding) {
    stopped_ = stopped_ || options_.stop_at_first;
    if (options_.on_refuted) {
      options_.on_refuted(finding);
    }
  }

  void work() {
    Examiner examiner(calculus_, options_.steps, options_.given, options_.is_tuned);
    Store kept(calculus_.grammar);
    std::size_t number = 0;
    while (std::optional<Block> block = take(number)) {
      Tally tally = examine(examiner, *findings_[number].theorem, *block, kept);
      if (record(examiner, number, std::move(*block), std::move(tally))) {
        report_failure(examiner, number);
      }
      kept.clear();
    }
  }

  void report_failure(Examiner& examiner, std::size_t number) {
    const PlacedCase& failing = tracks_[number].failing.value();
    Counterexample counterexample =
        examiner.explain(*findings_[number].theorem, options_.seed, failing.index, failing.values);
    std::ranges::fill(examiner.uses, 0);
    examiner.assumptions.clear();
    const std::lock_guard lock(mutex_);
    findings_[number].counterexample = std::move(counterexample);
    announce(findings_[number]);
  }

  // A track with a failure goes first, to be settled. Slow cases wait for a while, since a quick
  // one may well refute the theorem.
  std::optional<Block> take(std::size_t& number) {
    const std::lock_guard lock(mutex_);
    const auto need = [](const Track& track) { return std::pair(!track.failing, track.seconds); };
    number = tracks_.size();
    for (std::size_t each = 0; each < tracks_.size(); ++each) {
      if (!findings_[each].counterexample && tracks_[each].has_work() &&
          (number == tracks_.size() || need(tracks_[each]) < need(tracks_[number]))) {
        number = each;
      }
    }
    if (number == tracks_.size() || stopped_ || deadline_.has_passed()) {
      return std::nullopt;
    }
    return tracks_[number].take(options_.seconds &&
                                clock_.seconds() > std::min(*options_.seconds / 2, 3.0));
  }

  Tally examine(Examiner& examiner, const Theorem& theorem, Block& block, Store& kept) const {
    const Stopwatch watch;
    Tally tally{.met = std::vector<std::uint64_t>(theorem.parts.size())};
    for (; block.next < block.end && !tally.failing && !deadline_.has_passed(); ++block.next) {
      PlacedCase placed{.place = Track::place_in(block)};
      Result result = Result::Unmade;
      if (block.slow) {
        placed.index = block.slow->index;
        result = examiner.settle(theorem, placed.index, block.slow->values);
      } else if (block.pursuit) {
        placed.index = block.pursuit->plan.case_at(block.next);
        result = examiner.glance(theorem, *block.pursuit);
      } else if (options_.only_case) {
        placed.index = block.next;
        result = examiner.examine(theorem, options_.seed, placed.index);
      } else {
        placed.index = case_at_turn(theorem, block.next);
        result = examiner.glance(theorem, options_.seed, placed.index);
      }
      if (result == Result::Fails || result == Result::Slow) {
        placed.values = copied(kept, examiner.values());
      }
      count(examiner, theorem, result, std::move(placed), tally);
    }
    if (block.next < block.end && !block.pursuit) {
      tally.gap = std::min(tally.gap, Track::place_in(block));
    }
    tally.seconds = watch.seconds();
    return tally;
  }

  void count(const Examiner& examiner, const Theorem& theorem, Result result, PlacedCase placed,
             Tally& tally) const {
    const std::size_t part = part_of_case(theorem, placed.index);
    Finding& counts = tally.counts;
    if (examiner.left_a_gap || (result == Result::Diverges && is_exhaustive_case(placed.index))) {
      tally.gap = std::min(tally.gap, placed.place);
    }
    switch (result) {
      case Result::Unmade:
        return;
      case Result::Slow:
        tally.slow.push_back(std::move(placed));
        return;
      case Result::Diverges:
        ++counts.diverged;
        return;
      case Result::Undecided:
        if (counts.undecided++ == 0) {
          tally.doubtful = std::move(placed);
          counts.doubt = examiner.doubt;
        }
        break;
      case Result::Fails:
        tally.failing = std::move(placed);
        [[fallthrough]];
      case Result::Holds:
        ++tally.met[part];
        if (options_.wants_coverage) {
          const std::size_t nodes = node_count(examiner.vocabulary(), examiner.values());
          ++counts.coverage.sizes[nodes];
          if (!counts.coverage.samples.contains(std::bit_width(nodes))) {
            counts.coverage.samples[std::bit_width(nodes)] =
                case_text(calculus_.grammar, theorem.parts[part], examiner.values());
          }
        }
        break;
      case Result::Unmet:
        break;
    }
    ++counts.cases;
  }

  // Says whether the track's failure is now known to be its first.
  bool record(Examiner& examiner, std::size_t number, Block block, Tally tally) {
    const std::lock_guard lock(mutex_);
    Track& track = tracks_[number];
    // With no time limit, blocks are counted, so that the order of findings follows from the seed.
    track.seconds += (options_.seconds ? tally.seconds : 1) / track.share;
    findings_[number].assumptions.merge(std::exchange(examiner.assumptions, {}));
    for (std::size_t serial = 0; serial < track.uses.size(); ++serial) {
      track.uses[serial] += std::exchange(examiner.uses[serial], 0);
    }
    track.give_back(std::move(block), std::move(tally), findings_[number]);
    if (options_.on_progress && clock_.seconds() > next_progress_) {
      next_progress_ = clock_.seconds() + kProgressInterval;
      options_.on_progress(findings_);
    }
    const bool is_settled = track.failing && track.is_settled();
    stopped_ = stopped_ || (is_settled && options_.stop_at_first);
    return is_settled;
  }

  void conclude(const Track& track, Finding& finding) {
    const Theorem& theorem = *finding.theorem;
    if (!options_.only_case) {
      finding.exhaustive_size = examiner_.exhaustive_size(theorem, track.first_gap());
      finding.literals = examiner_.sampled_literals(theorem);
    }
    finding.put_off = finding.counterexample ? 0 : track.slow_cases_left();
    note_rule_use(calculus_, track.uses, options_.wants_coverage, finding);
    for (std::size_t part = 0; part < theorem.parts.size(); ++part) {
      const bool matters =
          !options_.only_case || part == part_of_case(theorem, *options_.only_case);
      if (matters && track.met[part] == 0 && finding.doubt.empty()) {
        finding.doubt = finding.diverged > 0        ? "no case met its premises and came to an end"
                        : theorem.parts.size() == 1 ? "no case met its premises"
                                                    : fmt::format("no case met the premises of {}",
                                                                  theorem.parts[part].rule.name);
      }
    }
    if (options_.is_strict && finding.doubt.empty() && !finding.unused.empty()) {
      finding.doubt = fmt::format("no case used {}",
                                  counted(finding.unused.size(), "rule") + " that it can reach");
    }
  }

  const Calculus& calculus_;
  const CampaignOptions& options_;
  Deadline deadline_;
  Stopwatch clock_;
  Examiner examiner_;  // For when the threads are not running.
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
