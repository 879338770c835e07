#include <catch2/catch.hpp>

#include "checker/output/json.h"
#include "tests/support/cases.h"
#include "tests/support/command.h"
#include "tests/support/files.h"

namespace fand::test {
namespace {

// Each step of the tree, with the number by which `verify` names it.
void collect_steps(Json& step, const std::string& number, std::map<std::string, Json*>& steps) {
  if (step.contains("same_as")) {
    return;
  }
  steps[number] = &step;
  for (std::size_t place = 0; place < step["premises"].size(); ++place) {
    collect_steps(step["premises"][place], number + "." + std::to_string(place + 1), steps);
  }
}

TEST_CASE("verify accepts the derivation of each case that holds, and of no other") {
  const ScratchDirectory directory;
  for (const Case& each : all_cases()) {
    const Result derived = fand({"derive", "--format", "json", "--calculus", each.calculus,
                                 each.is_goal() ? "--goal" : "-e", each.text});
    // Its text cannot tell the variable `error` from the built-in.
    const bool is_ambiguous = each.name == "built-ins-can-be-rebound";
    if (Json::parse(derived.out).contains("derivations") && !is_ambiguous) {
      const Result verified = fand({"verify", "-"}, derived.out);
      CAPTURE(each.name, each.calculus, verified.err);
      CHECK((verified.status == 0) == (derived.status == 0));
    }
  }
}

TEST_CASE("verify names whichever step has been spoilt", "[sanitized]") {
  Json document = Json::parse(
      fand({"derive", "--format", "json", "-e",
            R"((/\A -> /\(B * A) -> \(x: A) -> \(y: B) -> (x ,, y : B))[Int][Bool] 1 true)"})
          .out);
  std::map<std::string, Json*> steps;
  collect_steps(document["derivations"][0], "1", steps);
  REQUIRE(steps.size() > 30);
  for (const auto& [number, step] : steps) {
    const auto spoil = [&, &number = number, &step = step](const char* key, const Json& value) {
      const Json old = std::exchange((*step)[key], value);
      const Result result = fand({"verify", "-"}, document.dump());
      (*step)[key] = old;
      CAPTURE(number, key, old);
      CHECK(result.status == 1);
      CHECK_THAT(result.err, Catch::Contains("step " + number + " is wrong"));
    };
    if (!(*step)["rule"].is_null()) {
      spoil("rule", "TyTop");
    }
    std::string conclusion = (*step)["conclusion"];
    if (const std::size_t at = conclusion.rfind("Int"); at != std::string::npos && number != "1") {
      spoil("conclusion", conclusion.replace(at, 3, "Char"));
    }
  }
}

}  // namespace
}  // namespace fand::test
