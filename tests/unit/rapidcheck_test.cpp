// The generators, as a user of RapidCheck expects them to behave.

#include <set>

#include <catch2/catch.hpp>

#include "checker/loader/loader.h"
#include "generators/languages/fand/generators.h"
#include "tests/support/files.h"
#include "tests/support/property.h"

namespace fand::test {
namespace {

Calculus sampled_calculus() {
  const std::string name = GENERATE("fand", "polyr", "exists", "examples/calculi/sums.rules");
  return load_calculus(name, in_project(""));
}

TEST_CASE("a sample depends on its seed and size, and on nothing that came before") {
  const Calculus calculus = sampled_calculus();
  Workshop used(calculus);
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    Workshop unused(calculus);
    static_cast<void>(gen::near_miss(used)(rc::Random(seed + 100), 20).shrinks().next());
    CHECK(rc::toString(gen::program(used)(rc::Random(seed), 20).value()) ==
          rc::toString(gen::program(unused)(rc::Random(seed), 20).value()));
  }
}

TEST_CASE("samples grow with the size, and none that a property sees is empty") {
  const Calculus calculus = sampled_calculus();
  Workshop workshop(calculus);
  std::size_t small = 0;
  std::size_t large = 0;
  check_property(
      [&] {
        small += node_count((*rc::gen::resize(0, gen::program(workshop))).terms.at(0));
        large += node_count((*rc::gen::resize(60, gen::program(workshop))).terms.at(0));
        RC_ASSERT((*gen::near_miss(workshop)).terms.size() == 1U);
      },
      40);
  CHECK(small < large);
}

TEST_CASE("combinators take the generators, and shrink through them") {
  const Calculus calculus = load_calculus("fand");
  Workshop workshop(calculus);
  const auto is_large = [](const Sample& sample) { return node_count(sample.terms[0]) >= 3; };
  const auto programs = rc::gen::unique<std::vector<Sample>>(
      rc::gen::suchThat(rc::gen::scale(0.3, gen::program(workshop)), is_large));
  std::vector<Sample> smallest;
  const auto is_short = [&] {
    const std::vector<Sample> samples = *programs;
    smallest = samples.size() < 2 ? smallest : samples;
    return samples.size() < 2;
  };
  CHECK(rc::detail::checkTestable(is_short, rc::detail::TestMetadata(), rc::detail::TestParams())
            .is<rc::detail::FailureResult>());
  REQUIRE(smallest.size() == 2);
  CHECK(smallest[0] != smallest[1]);
  CHECK(node_count(smallest[0].terms[0]) + node_count(smallest[1].terms[0]) <= 8);
}

}  // namespace
}  // namespace fand::test
