// What is left when a signal ends a command. The signal comes once the command shows that it is
// under way, so nothing here depends on speed.

#include <catch2/catch.hpp>

#include "checker/base/process.h"
#include "tests/support/files.h"

namespace fand::test {
namespace {

using Catch::Contains;

// `is_ready` is a shell condition, in which $! is the command's process. Gives what it printed, its
// status, and then the output of `afterwards`.
std::string interrupted(const std::string& command, const std::string& is_ready,
                        const std::string& signal, const std::string& afterwards = ":") {
  const ScratchDirectory directory;
  const std::string script =
      "set -m; PATH=$0:$PATH; mkdir tmp; export TMPDIR=$PWD/tmp\n" + command +
      " >out 2>&1 &\nuntil " + is_ready + "; do sleep 0.02; done\nkill -" + signal +
      " $!; wait $!; status=$?; cat out; echo \"status $status\"\n" + afterwards;
  return run_process({"bash", "-c", script, in_build("")}, 300).out;
}

// In hundredths of a second of processor time.
std::string has_worked_for(int ticks) {
  return "(( $(cut -d ' ' -f 14 /proc/$!/stat) > " + std::to_string(ticks) + " ))";
}

TEST_CASE("an interrupted program's output is kept") {
  const std::string engine = GENERATE("reference", "rules", "native");
  CHECK(interrupted("fand run --max-steps 10000000000 --engine " + engine +
                        " -e 'let rec spin (n: Int): Int = spin n; let u = println \"so far\"; "
                        "spin 0'",
                    has_worked_for(100), "INT") == "so far\nstatus 130\n");
}

TEST_CASE("no child or temporary file outlives a signal") {
  const std::string leftovers = "ls tmp; kill -0 $(cat child) 2>/dev/null && echo alive";
  const std::string hang = "echo $$ >child.new; mv child.new child; exec sleep 1000";
  CHECK(interrupted("mkdir bin; echo '" + hang + "' >bin/cc; sed -i '1i#!/bin/sh' bin/cc; " +
                        "chmod +x bin/cc; PATH=$PWD/bin:$PATH fand compile -e 1 -o exe",
                    "test -e child", "TERM", leftovers) == "status 143\n");
  CHECK_THAT(
      interrupted("fand fuzz --jobs 1 --seconds 1000 --timeout 1000 --against ': {}; " + hang + "'",
                  "test -e child", "INT", leftovers),
      Catch::EndsWith("was interrupted\nstatus 3\n"));
}

TEST_CASE("an interrupted search gives what it has, and is no yes") {
  const auto [command, words] =
      GENERATE(std::pair("fand test --mutants --seconds 1000", "mutants"),
               std::pair("fand test --cross-check --seconds 1000", "pairs, with seed"),
               std::pair("fand prove --calculus references progress --seconds 1000", "progress"));
  const bool forks = std::string_view(command).find("cross") != std::string_view::npos;
  const std::string text = interrupted(
      command, forks ? "grep -q . /proc/$!/task/*/children" : has_worked_for(150), "INT");
  CHECK_THAT(text, Contains(words) && Catch::EndsWith("the run was interrupted\nstatus 3\n"));
}

}  // namespace
}  // namespace fand::test
