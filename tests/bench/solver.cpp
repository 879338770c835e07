// What Z3 does: the cross-check's rate, the time for the proofs, and whether a faulty variant is
// ever proved.

#include <atomic>

#include <fmt/format.h>

#include "checker/base/parallel.h"
#include "checker/base/stopwatch.h"
#include "oracle/languages/fand/cross_check.h"
#include "oracle/theorems/mutants.h"
#include "tests/bench/measure.h"
#include "tests/support/cases.h"
#include "tests/support/files.h"
#include "tests/support/proof_audit.h"

namespace fand::bench {

bool cross_checked_pairs() {
  constexpr std::uint64_t kPairs = 100'000;
  const Calculus calculus = load_calculus("fand", {}, {.with_theorems = true});
  const Stopwatch clock;
  const CrossCheck found = cross_check(calculus, {.seed = 1, .cases = kPairs}, 10, false, {});
  fmt::print("{} pairs of types of {:.1f} nodes each on average, {:.0f} a second on one core\n",
             found.pairs(), static_cast<double>(found.nodes) / (2 * kPairs),
             kPairs / clock.seconds());
  for (std::size_t kind = 0; kind < found.kinds.size(); ++kind) {
    fmt::print("{:<13} {:>7}\n", name_of(static_cast<Agreement>(kind)), found.kinds.at(kind).pairs);
  }
  fmt::print("{} of the undecided have variables\n", found.undecided_open);

  const test::ScratchDirectory directory;
  const Measurement proofs = measure_fand({"prove", "--jobs", "1"});
  fmt::print("`fand prove` exits with {} after {:.1f} s\n", proofs.status, proofs.seconds);
  return found[Agreement::Unsound].pairs == 0 && proofs.status == 0;
}

bool proofs_of_mutants() {
  constexpr std::uint64_t kCases = 5000;
  const test::ScratchDirectory directory;
  std::vector<std::string> texts;
  for (const test::Case& variant : test::read_cases(".variants")) {
    texts.push_back(test::variant_text(variant));
  }
  const Calculus base = load_calculus("fand", {}, {.with_theorems = true});
  for (const Mutant& mutant :
       make_mutants(base, {"subtyping", "disjoint", "dissimilar", "toplike", "atomic"})) {
    texts.push_back("extends fand\n" + mutant.text);
  }

  std::atomic<std::size_t> next = 0;
  std::atomic<int> refuted = 0;
  std::atomic<int> seen_through = 0;
  std::atomic<int> wrong = 0;
  in_parallel(available_cores(), [&] {
    for (std::size_t index = next++; index < texts.size(); index = next++) {
      const std::string path = fmt::format("{}.rules", index);
      test::write_file(path, texts[index]);
      const Calculus calculus = load_calculus(path, {}, {.with_theorems = true});
      std::vector<const Theorem*> provable;
      for (const Theorem& theorem : calculus.theorems) {
        if (theorem.is_provable) {
          provable.push_back(&theorem);
        }
      }
      const test::Audit audit = test::audit_proofs(calculus, provable, kCases);
      refuted += audit.refuted;
      seen_through += audit.seen_through;
      for (const std::string& name : audit.wrongly_proved) {
        ++wrong;
        fmt::print("{} is both proved and refuted for:\n{}\n", name, texts[index]);
      }
    }
  });
  fmt::print("{} variants; {} theorems refuted, of which induction proves {}\n", texts.size(),
             refuted.load(), wrong.load());
  fmt::print("Z3 saw {} through, and reached its limit on {}, which show nothing\n",
             seen_through.load(), refuted - seen_through - wrong);
  return wrong == 0;
}

}  // namespace fand::bench
