#include "oracle/languages/fand/cross_check.h"

#include <atomic>
#include <mutex>
#include <numeric>

#include <fmt/core.h>

#include "checker/base/deadline.h"
#include "checker/base/parallel.h"
#include "checker/notation/printer.h"
#include "generators/enumeration/enumerator.h"
#include "generators/languages/fand/generators.h"
#include "generators/rapidcheck/generators.h"

namespace fand {
namespace {

// Makes and judges pairs: a context, and two types. It belongs to one thread.
class PairChecker {
 public:
  PairChecker(const Calculus& calculus, std::uint64_t seed, int size, bool enumerate)
      : workshop_(calculus),
        algorithm_(disjoint_judgment(calculus)),
        search_(calculus, meets_judgment(calculus), kDefaultTimeout),
        enumerator_(workshop_.vocabulary(), variables(calculus), 0),
        seed_(seed),
        size_(size),
        enumerate_(enumerate) {
    if (workshop_.tuned() == nullptr) {
      throw Error(Diagnostic(Code::Unsupported, "the cross-check needs a variant of F&"));
    }
  }

  Values pair(std::uint64_t index) {
    workshop_.clear();
    workshop_.reseed(gen::random_for(seed_, index).next());
    TypeGenerator& types = workshop_.tuned()->types;
    const Term empty = types.context(0, false);
    if (auto next = enumerate_ && index % 2 == 0 ? enumerator_.tuple(index / 2) : std::nullopt) {
      return {empty, next->at(0), next->at(1)};
    }
    Random& random = workshop_.random();
    const Term context = random.chance(10) ? types.context(random.between(1, 2), false) : empty;
    if (random.chance(30)) {
      const auto [left, right] = types.overlapping_pair(context, size_);
      return {context, left, right};
    }
    const Term left = types.type(context, size_);
    const Term right = random.chance(50) ? types.disjoint_from(context, left, size_) : nullptr;
    return {context, left, right != nullptr ? right : types.type(context, size_)};
  }

  Agreement judge(const Values& values) {
    constexpr std::size_t kInstances = 6;
    Solver& solver = workshop_.solver();
    solver.clear();
    try {
      definition_ = by_definition(search_, solver, values[0], values[1], values[2], kInstances);
      return compare(solver.solve(algorithm_, values) != nullptr, definition_);
    } catch (const Error& error) {
      if (error.diagnostic.status != Status::Undecided) {
        throw;
      }
      return Agreement::Undecided;
    }
  }

  void describe(Agreement agreement, CrossCheck::Kind& kind) {
    Values values = pair(kind.first_case.value());
    for (bool shrunk = true; shrunk;) {
      const std::vector<Values> versions = smaller_versions(workshop_, values, {});
      const auto smaller = std::ranges::find_if(
          versions, [&](const Values& each) { return judge(each) == agreement; });
      shrunk = smaller != versions.end();
      values = shrunk ? *smaller : values;
    }
    judge(values);
    Printer printer(workshop_.calculus().grammar, {.one_scope = true});
    kind.example = printer.print(workshop_.calculus().judgments[algorithm_].notation, values);
    kind.witness = definition_.witness == nullptr ? "" : witness_text(definition_, printer);
  }

 private:
  static std::vector<Proposition::Variable> variables(const Calculus& calculus) {
    const SortId types = calculus.judgments[meets_judgment(calculus)].inputs[0];
    return {{"A", types}, {"B", types}};
  }

  Workshop workshop_;
  JudgmentId algorithm_;
  SupertypeSearch search_;
  Enumerator enumerator_;
  std::uint64_t seed_;
  int size_;
  bool enumerate_;
  Definition definition_;
};

}  // namespace

std::uint64_t CrossCheck::pairs() const {
  return std::transform_reduce(kinds.begin(), kinds.end(), std::uint64_t{0}, std::plus(),
                               [](const Kind& kind) { return kind.pairs; });
}

CrossCheck cross_check(const Calculus& calculus, const CampaignBounds& options, int size,
                       bool enumerate, const std::function<void(const CrossCheck&)>& on_progress) {
  constexpr std::uint64_t kProgressEvery = 256;
  const Deadline deadline(options.seconds);
  CrossCheck totals;
  std::mutex mutex;
  std::atomic<std::uint64_t> next = 0;
  std::atomic<bool> stopped = false;
  in_parallel(options.jobs, [&] {
    PairChecker checker(calculus, options.seed, size, enumerate);
    for (std::uint64_t index = next++; index < options.cases.value_or(UINT64_MAX) && !stopped;
         index = next++) {
      const Values values = checker.pair(index);
      const Agreement agreement = checker.judge(values);
      if (is_interrupted()) {
        return;
      }
      const std::lock_guard lock(mutex);
      CrossCheck::Kind& kind = totals[agreement];
      ++kind.pairs;
      kind.first_case = std::min(index, kind.first_case.value_or(index));
      totals.undecided_open += agreement == Agreement::Undecided && values[0]->arity != 0 ? 1 : 0;
      totals.nodes += node_count(values[1]) + node_count(values[2]);
      stopped = stopped || deadline.has_passed() ||
                (options.stop_at_first && agreement == Agreement::Unsound);
      if (on_progress && index % kProgressEvery == 0) {
        on_progress(totals);
      }
    }
  });
  PairChecker checker(calculus, options.seed, size, enumerate);
  for (const Agreement agreement : {Agreement::Conservative, Agreement::Unsound}) {
    if (totals[agreement].first_case) {
      checker.describe(agreement, totals[agreement]);
    }
  }
  return totals;
}

}  // namespace fand
