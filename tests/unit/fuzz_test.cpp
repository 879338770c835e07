#include <catch2/catch.hpp>
#include <fmt/format.h>

#include "checker/base/process.h"
#include "checker/base/text.h"
#include "checker/output/json.h"
#include "generators/languages/fand/features.h"
#include "tests/support/command.h"
#include "tests/support/files.h"
#include "tests/support/planted_faults.h"

namespace fand::test {
namespace {

// The fuzzer forks, so it is run as a process of its own.
Json campaign(std::vector<std::string> arguments, int status) {
  arguments.insert(arguments.begin(), in_build("fand"));
  arguments.insert(arguments.end(), {"--format", "json"});
  const ProcessResult result = run_process(arguments);
  INFO(result.err);
  CHECK(result.exit.number == status);
  return Json::parse(result.out);
}

std::string own_interpreter() {
  return shell_word(in_build("fand").string()) + " run {}";
}

TEST_CASE("native code agrees with the reference on generated programs") {
  const ScratchDirectory directory;
  const Json report = campaign({"fuzz", "--seed", "1", "--cases", "200"}, 0);
  CHECK(report["programs"] == 200);
  CHECK(report["findings"].empty());
}

TEST_CASE("planted faults are found, shrunk and blamed", "[large]") {
  const ScratchDirectory directory;
  int count = 0;
  for (const PlantedFault& fault : planted_faults()) {
    // The benchmark `planted` takes all of those that need the fuzzer.
    if (fault.command[0] == "fuzz" && count++ % 3 != 0) {
      continue;
    }
    CAPTURE(fault.name);
    const std::optional<Capture> capture = hunt(fault, {"--seed", "1", "--cases", "100000"});
    REQUIRE(capture);
    CHECK(("," + fault.culprits + ",").find("," + capture->culprit + ",") != std::string::npos);
    CHECK(capture->nodes <= 120);
  }
}

TEST_CASE("a command is given a file whose path stays text") {
  const ScratchDirectory directory;
  const std::string odd = "a b'c\"$(touch owned)";
  std::filesystem::create_directory(odd);
  for (const std::string form : {"{}", "'{}'", "\"{}\""}) {
    const ProcessResult result = run_process(
        {"env", "TMPDIR=" + std::filesystem::absolute(odd).string(), in_build("fand"), "fuzz",
         "--cases", "3", "--against", shell_word(in_build("fand").string()) + " run " + form});
    INFO(result.out << result.err);
    CHECK(result.exit.number == 0);
  }
  CHECK(!std::filesystem::exists("owned"));
}

TEST_CASE("a wrong answer, a crash and a hang are findings, and the campaign goes on") {
  const ScratchDirectory directory;
  const auto [fault, kind] = GENERATE(table<std::string, std::string>(
      {{"echo 0", "wrong"}, {"kill -SEGV $$", "crash"}, {"sleep 60", "hang"}}));
  const Json report = campaign({"fuzz", "--seed", "1", "--cases", "3", "--size", "2", "--timeout",
                                "0.1", "--against", fault + " # {}"},
                               1);
  CHECK(report["programs"] == 3);
  REQUIRE(!report["findings"].empty());
  for (const Json& finding : report["findings"]) {
    CHECK(finding["kind"] == kind);
    CHECK(fand({"run", finding["file"]}).out == finding["expected"].value("stdout", ""));
  }
}

TEST_CASE("a finding keeps only the start of runaway output") {
  const ScratchDirectory directory;
  const Json report =
      campaign({"fuzz", "--seed", "1", "--cases", "1", "--size", "2", "--against", "yes # {}"}, 1);
  const Json& finding = report["findings"].at(0);
  const std::string expected = finding["expected"]["stdout"];
  const std::string actual = finding["actual"]["stdout"];
  CHECK(actual.starts_with("y\ny\n"));
  CHECK(actual.size() == expected.size() + 65'536);
  CHECK(finding["actual"]["stdout_cut"] == true);
  CHECK(!finding["expected"].contains("stdout_cut"));
}

TEST_CASE("a feature that is left out is in no program") {
  const ScratchDirectory directory;
  const auto [feature, sign] =
      GENERATE(table<std::string, std::string>({{"effects", "print"},
                                                {"polymorphism", "forall"},
                                                {"records", "[{][a-c] *[=:]"},
                                                {"recursion", "rec"}}));
  CAPTURE(feature);
  const std::string against = fmt::format("! grep -q '{}' {{}} && {}", sign, own_interpreter());
  campaign({"fuzz", "--seed", "1", "--cases", "8", "--first", "--against", against, "--without",
            feature},
           0);
}

TEST_CASE("each feature can be left out") {
  const ScratchDirectory directory;
  for (const std::string& feature : feature_names()) {
    CAPTURE(feature);
    CHECK(campaign({"fuzz", "--seed", "1", "--cases", "10", "--without", feature}, 0)["programs"] ==
          10);
  }
}

TEST_CASE("shards split the cases, and merging them gives the whole without duplicates") {
  const ScratchDirectory directory;
  const std::vector<std::string> common{"fuzz",   "--seed", "1",         "--cases",    "8",
                                        "--size", "3",      "--against", "echo 0 # {}"};
  const Json whole = campaign(common, 1);
  for (const std::string shard : {"1", "2", "3"}) {
    std::vector<std::string> arguments = common;
    arguments.insert(arguments.end(), {"--shard", shard + "/3", "--report", shard + ".json"});
    campaign(arguments, 1);
  }
  const Json merged = campaign({"merge", "1.json", "2.json", "3.json", "2.json"}, 1);
  CHECK(merged["programs"] == whole["programs"]);
  CHECK(merged["nodes"] == whole["nodes"]);
  CHECK(merged["findings"].size() == whole["findings"].size());
  CHECK(merged["missing"].empty());
  CHECK(!campaign({"merge", "1.json", "3.json"}, 1)["missing"].empty());

  Json interrupted = Json::parse(read_file("1.json"));
  interrupted["runs"][0]["complete"] = false;
  interrupted["programs"] = 1;
  write_file("part.json", interrupted.dump());
  CHECK(campaign({"merge", "part.json", "1.json", "2.json", "3.json"}, 1)["programs"] ==
        whole["programs"]);
}

TEST_CASE("an interrupted campaign keeps its findings") {
  const ScratchDirectory directory;
  // The command interrupts the fuzzer as soon as that has saved a finding.
  const Json report = campaign({"fuzz", "--seconds", "600", "--jobs", "1", "--report", "r.json",
                                "--against", "test -e r.json && kill -INT $PPID; echo 0 # {}"},
                               1);
  CHECK(report["runs"][0]["complete"] == false);
  CHECK(Json::parse(read_file("r.json"))["findings"] == report["findings"]);
  CHECK(std::filesystem::exists(report["findings"].at(0)["file"].get<std::string>()));
}

}  // namespace
}  // namespace fand::test
