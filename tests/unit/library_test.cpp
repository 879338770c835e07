// The calculi of the library. Their example programs are in tests/notation/notation.console.

#include <catch2/catch.hpp>

#include "checker/base/deep_stack.h"
#include "checker/loader/loader.h"
#include "checker/loader/theorems.h"
#include "oracle/theorems/campaign.h"
#include "tests/support/cases.h"
#include "tests/support/files.h"

namespace fand::test {
namespace {

std::vector<std::string> library() {
  std::vector<std::string> names = built_in_calculi();
  std::erase_if(names, std::not_fn(is_in_library));
  return names;
}

TEST_CASE("no theorem of the library is refuted, and each is put to the test") {
  REQUIRE(library().size() == 10);
  for (const std::string& name : library()) {
    const Calculus calculus = load_calculus(name, {}, {.with_theorems = true});
    const CampaignOptions options{{.seed = 1, .cases = 1000, .steps = kStepsPerCase / 10}};
    for (const Finding& finding : run_campaign(calculus, choose_theorems(calculus, {}), options)) {
      CAPTURE(name, finding.theorem->name, finding.doubt);
      CHECK(!finding.counterexample);
      CHECK(finding.met > 20);
      CHECK(20 * finding.undecided < finding.met);
    }
  }
}

TEST_CASE("a fault that is planted in each calculus of the library is found") {
  for (const std::string& name : library()) {
    CAPTURE(name);
    const std::filesystem::path path = in_project("tests/library") / (name + ".rules");
    const Calculus calculus = load_calculus(path.string(), {}, {.with_theorems = true});
    const auto theorems = choose_theorems(calculus, {broken_theorem(path).value()});
    const CampaignOptions options{{.seed = 1, .cases = 200'000, .steps = kStepsPerCase / 10}};
    CHECK(run_campaign(calculus, theorems, options).at(0).counterexample);
  }
}

// `./dev bench hunts` tries them all, on more seeds.
TEST_CASE("faults are found in calculi that no generator knows, with small counterexamples") {
  for (const auto& [name, least] : {std::pair<std::string, std::size_t>("blame-covariant-wrap", 13),
                                    {"debruijn-callee-environment", 11},
                                    {"effects-no-passing", 12},
                                    {"polymu-open-unfold", 8},
                                    {"stack-stale-memory", 5},
                                    {"variants-repeated-label", 15}}) {
    CAPTURE(name);
    const std::filesystem::path path = in_project("tests/hunts") / (name + ".rules");
    const Calculus calculus = load_calculus(path.string(), {}, {.with_theorems = true});
    const auto theorems = choose_theorems(calculus, {broken_theorem(path).value()});
    const Finding finding = run_campaign(calculus, theorems, {{.seed = 1, .cases = 400'000}}).at(0);
    CHECK(2 * finding.counterexample.value().nodes <= 3 * least);
  }
}

}  // namespace
}  // namespace fand::test
