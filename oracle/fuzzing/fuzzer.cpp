#include "oracle/fuzzing/fuzzer.h"

#include <set>

#include <fmt/core.h>

#include "checker/base/interruption.h"
#include "checker/programs/inquiry.h"
#include "checker/programs/surface.h"
#include "checker/registry/language.h"
#include "generators/rapidcheck/generators.h"
#include "oracle/evaluation/language.h"
#include "oracle/evaluation/lively.h"
#include "oracle/evaluation/run.h"

namespace fand {
namespace {

constexpr MachineLimits kReferenceLimits{
    .steps = 4'000'000, .frames = 20'000, .string_bytes = 4096, .result_bytes = 1 << 18};
constexpr std::uint64_t kStepsByRules = 1'000'000;
constexpr std::size_t kMostOutput = std::size_t{1} << 18;
constexpr std::size_t kMostExcess = std::size_t{1} << 16;
constexpr double kSecondsToShrink = 20;

// It runs the elaboration as the rules give it, so that dropping identities is tested too. Empty if
// the program is too demanding.
std::optional<Observation> reference_run(Inquiry& inquiry, const Answer& checked,
                                         bool as_executable) {
  const Calculus& calculus = inquiry.calculus();
  Observation seen;
  const Console console = Console::recording(seen.out, kMostOutput);
  const Outcome outcome = run_program(inquiry.solver(), checked,
                                      {.engine = choose_engine(calculus, ""),
                                       .steps = kStepsByRules,
                                       .machine = kReferenceLimits,
                                       .simplifies = false},
                                      console);
  for (const LanguageOracle* language : language_oracles()) {
    if (const auto status = outcome.kind == Outcome::Kind::Value && as_executable
                                ? language->exit_status(inquiry.solver(), checked, outcome)
                                : std::nullopt) {
      seen.exit.number = *status;
      return seen;
    }
  }
  if (outcome.kind == Outcome::Kind::Value) {
    console.write_line(outcome_text(calculus, checked, outcome, {.output_bytes = kMostOutput}));
    return seen;
  }
  seen.exit.number = static_cast<int>(Status::Failed);
  seen.complaint = outcome.reason;
  const bool is_own_failure = outcome.kind == Outcome::Kind::Failed && !outcome.ran_out();
  return is_own_failure ? std::optional(seen) : std::nullopt;
}

}  // namespace

Fuzzer::Fuzzer(const Calculus& calculus, const FuzzSettings& settings)
    : settings_(settings), workshop_(calculus) {
  if (settings.against.empty() && !can_be_compiled(calculus)) {
    throw Error(Diagnostic(Code::Unsupported, fmt::format("`{}` cannot be fuzzed", calculus.name))
                    .note("the native compiler takes terms of a built-in target, with its "
                          "rules unchanged")
                    .help("name an implementation to test: --against 'COMMAND {}'"));
  }
  choose_engine(calculus, "");  // It throws if nothing can give the right answers.
  TunedGenerator* const tuned = workshop_.language();
  if (!settings.without.empty() && (tuned == nullptr || !tuned->omit(settings.without))) {
    throw Error(Diagnostic(Code::Unsupported,
                           fmt::format("`{}` has no features to leave out", calculus.name)));
  }
  subject_ = settings.against.empty() ? native_subject(calculus, settings.closures)
                                      : command_subject(settings.against, program_ending(calculus));
}

// The answer is taken from the text, since that is what the subject gets.
std::optional<Fuzzer::Case> Fuzzer::case_of(Term program) {
  const Calculus& calculus = workshop_.calculus();
  try {
    std::string text = program_text(calculus, workshop_.store(), program);
    Inquiry inquiry(calculus, decode_source("generated", text));
    const Answer* checked = inquiry.first();
    const auto allows = [&](bool fails) {
      return workshop_.language() == nullptr || workshop_.language()->allows(*checked, fails);
    };
    const std::optional<Observation> expected =
        checked != nullptr && allows(false)
            ? reference_run(inquiry, *checked, settings_.as_executable)
            : std::nullopt;
    if (expected && (expected->exit.number == 0 || allows(true))) {
      return Case{program, std::move(text), *expected};
    }
  } catch (const Error& error) {
    if (error.diagnostic.status != Status::Undecided) {
      throw;
    }
  }
  return std::nullopt;
}

std::size_t Fuzzer::make_case(std::uint64_t index) {
  constexpr int kTries = 1000;
  constexpr int kTriesForSize = 30;
  index_ = index;
  rc::Random random = gen::random_for(settings_.seed, index);
  for (int tries = 0; tries < kTries; ++tries) {
    workshop_.clear();
    const Values made =
        lively_program(workshop_, gen::workload(workshop_), random.split(), settings_.size);
    const std::size_t nodes = node_count(workshop_.vocabulary(), made);
    const auto least = static_cast<std::size_t>(settings_.size);
    const bool fits = tries >= kTriesForSize || (nodes >= least && nodes <= 2 * least);
    if (std::optional<Case> found = made.empty() || !fits ? std::nullopt : case_of(made[0])) {
      case_ = std::move(*found);
      return nodes;
    }
  }
  throw_no_programs(workshop_.calculus());
}

std::optional<Mismatch> Fuzzer::compare(const Case& tried, const std::string& way, double seconds) {
  const Stopwatch clock;
  Observation actual = subject_->observe(tried.text, way, seconds);
  const Observation& expected = tried.expected;
  if (actual.exit.kind == Exit::Kind::Exited && actual.exit.number == expected.exit.number &&
      actual.out == expected.out &&
      (!subject_->gives_reasons || actual.complaint == expected.complaint)) {
    usual_seconds_ = std::max(usual_seconds_, clock.seconds());
    return std::nullopt;
  }
  // A run that an interruption cut short shows nothing.
  if (is_interrupted()) {
    return std::nullopt;
  }
  // A runaway program prints megabytes, and a campaign keeps every finding.
  if (const std::size_t most = expected.out.size() + kMostExcess; actual.out.size() > most) {
    actual.out.resize(most);
    actual.out.shrink_to_fit();
    actual.is_cut = true;
  }
  using Kind = Mismatch::Kind;
  const Kind kind = actual.exit.kind == Exit::Kind::Killed     ? Kind::Crash
                    : actual.exit.kind == Exit::Kind::TimedOut ? Kind::Hang
                                                               : Kind::Wrong;
  const std::size_t nodes = node_count(workshop_.vocabulary(), {tried.term});
  return Mismatch{kind, index_, tried.text, nodes, nodes, way, {}, expected, std::move(actual)};
}

// Runs it again from a clean start, and finds the first pass after which the answer is wrong.
std::optional<Mismatch> Fuzzer::confirm(const Case& tried, const std::string& way) {
  subject_->refresh();
  std::optional<Mismatch> found = compare(tried, way, settings_.timeout);
  if (found) {
    subject_->refresh();
    const std::vector<std::string> steps = subject_->steps_of(way);
    const auto wrong = std::ranges::find_if(steps, [&](const std::string& step) {
      return compare(tried, step, settings_.timeout).has_value();
    });
    first_wrong_ = wrong == steps.end() ? way : *wrong;
    found->culprit = is_interrupted() ? "unknown" : subject_->culprit(first_wrong_);
  }
  return found;
}

std::optional<Mismatch> Fuzzer::try_case() {
  for (const std::string& way : subject_->ways(index_)) {
    if (std::optional<Mismatch> found = compare(case_, way, settings_.timeout)) {
      if (std::optional<Mismatch> confirmed = confirm(case_, way)) {
        return confirmed;
      }
      // A wrong answer counts even if it does not come again. Slowness on a busy machine does not.
      if (found->kind != Mismatch::Kind::Hang) {
        first_wrong_.clear();
        found->culprit = "unknown";
        return found;
      }
    }
  }
  return std::nullopt;
}

// It shrinks by the first way that is wrong, which as a rule needs no machine code.
Mismatch Fuzzer::shrink(const Mismatch& found) {
  constexpr double kLeastSeconds = 0.1;
  const Deadline deadline(kSecondsToShrink);
  const double seconds = std::min(settings_.timeout, kLeastSeconds + 4 * usual_seconds_);
  const std::string way = first_wrong_;
  std::vector<Case> smaller;
  std::set<Term> passed;
  const auto still_fails = [&](const Sample& sample) {
    std::optional<Case> tried =
        passed.insert(sample.terms[0]).second ? case_of(sample.terms[0]) : std::nullopt;
    const std::optional<Mismatch> mismatch = tried ? compare(*tried, way, seconds) : std::nullopt;
    if (!mismatch || (mismatch->kind == Mismatch::Kind::Hang && found.kind != mismatch->kind)) {
      return false;
    }
    smaller.push_back(std::move(*tried));
    return true;
  };
  rc::Seq<rc::Shrinkable<Sample>> versions =
      gen::shrinkable_program(workshop_, case_.term).shrinks();
  while (!way.empty() && !deadline.has_passed()) {
    const auto version = versions.next();
    if (!version) {
      break;
    }
    if (still_fails(version->value())) {
      versions = version->shrinks();
    }
  }
  for (auto each = smaller.rbegin(); each != smaller.rend() && !is_interrupted(); ++each) {
    if (std::optional<Mismatch> confirmed = confirm(*each, found.way)) {
      confirmed->nodes_before = found.nodes;
      return *confirmed;
    }
  }
  return found;
}

}  // namespace fand
