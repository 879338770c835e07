#define CATCH_CONFIG_RUNNER
#include <iostream>

#include <catch2/catch.hpp>

namespace {

// Ends the run with one plain line of totals.
struct Totals : Catch::TestEventListenerBase {
  using TestEventListenerBase::TestEventListenerBase;

  void testRunEnded(const Catch::TestRunStats& run) override {
    std::cout << run.totals.testCases.passed << " passed, " << run.totals.testCases.failed
              << " failed\n";
  }
};

}  // namespace

CATCH_REGISTER_LISTENER(Totals)

// These libraries keep some memory to the end.
// NOLINTNEXTLINE(bugprone-reserved-identifier, readability-identifier-naming)
extern "C" const char* __lsan_default_suppressions() {
  return "leak:libz3\nleak:libLLVM\n";
}

int main(int argc, char** argv) {
  return Catch::Session().run(argc, argv);
}
