#include "oracle/evaluation/lively.h"

#include "checker/programs/reader.h"
#include "oracle/evaluation/run.h"

namespace fand {
namespace {

// None, if it comes to no value.
std::size_t rules_run_by(Workshop& workshop, const Values& program, const std::string& engine) {
  constexpr std::uint64_t kSteps = 100'000;
  const Calculus& calculus = workshop.calculus();
  const JudgmentId check = checking_judgment(calculus);
  std::vector<std::uint64_t> uses(calculus.rule_count);
  std::string output;
  const auto run = [&] {
    const Answer* typing = workshop.solver().solve(
        check, with_empty_contexts(calculus, workshop.store(), check, program));
    const bool ends =
        typing != nullptr &&
        run_program(workshop.solver(), *typing, {.engine = engine, .steps = kSteps, .uses = &uses},
                    Console::recording(output))
                .kind == Outcome::Kind::Value;
    return ends ? program : Values();
  };
  if (workshop.within_steps(kSteps, run).empty()) {
    return 0;
  }
  std::size_t count = 0;
  for (const Judgment& judgment : calculus.judgments) {
    for (const Rule& rule : judgment.rules) {
      count += uses[rule.serial] > 0 && !judgment.outputs.empty() ? 1 : 0;
    }
  }
  return count;
}

}  // namespace

Values lively_program(Workshop& workshop, const rc::Gen<Sample>& programs, const rc::Random& source,
                      int size) {
  constexpr int kRivals = 11;
  Values best = programs(source, size).value().terms;
  const std::vector<std::string> engines = engines_of(workshop.calculus());
  if (workshop.language() != nullptr || engines.empty() || best.empty() ||
      !workshop.calculus().engines.contains(engines[0])) {
    return best;
  }
  std::size_t most = rules_run_by(workshop, best, engines[0]);
  rc::Random random = source;
  for (int rivals = 0; rivals < kRivals; ++rivals) {
    Values rival = programs(random.split(), size).value().terms;
    if (const std::size_t own = rival.empty() ? 0 : rules_run_by(workshop, rival, engines[0]);
        own > most) {
      best = std::move(rival);
      most = own;
    }
  }
  return best;
}

}  // namespace fand
