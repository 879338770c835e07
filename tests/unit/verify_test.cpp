#include <map>
#include <utility>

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
    if (Json::parse(derived.out).contains("derivations")) {
      const Result verified = fand({"verify", "-"}, derived.out);
      CAPTURE(each.name, each.calculus, verified.err);
      CHECK((verified.status == 0) == (derived.status == 0));
    } else {
      // Only a text that cannot be read has no derivation at all.
      CAPTURE(each.name, derived.err);
      CHECK(derived.status == 1);
      CHECK(each.answer == (each.is_goal() ? "does not hold" : "reject"));
    }
  }
}

TEST_CASE("the first release's line with an unnamed binder opened at a used name must be true") {
  const ScratchDirectory directory;
  write_file("own.rules", R"(sort Variable: x y is name

sort Term: e
  | x     :: Var
  | \x. e :: Lam binds x in e

judgment e1 beside e2 :: beside

e1 beside e2
--- Open
\_. e1 beside e2

--- Any
x beside y

judgment e1 apart e2 :: apart

e1 apart e2
--- OpenApart
\_. e1 apart e2

x != y
--- Differ
x apart y
)");
  const auto status = [](const std::string& word, bool is_of_first_release) {
    Json document = Json::parse(fand({"derive", "--format", "json", "--calculus", "own.rules",
                                      "--goal", "\\x. x " + word + " y"})
                                    .out);
    Json& opened = document["derivations"][0]["premises"][0];
    opened["conclusion"] = "y " + word + " y";
    opened["premises"] = Json::array();
    if (is_of_first_release) {
      document.erase("keywords_avoided");
    }
    return fand({"verify", "-"}, document.dump()).status;
  };
  CHECK(status("beside", true) == 0);
  CHECK(status("beside", false) == 1);
  CHECK(status("apart", true) == 1);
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

TEST_CASE("verify says what a malformed file lacks, and where", "[sanitized]") {
  const std::string head = R"({"format": "fand-derivation", "version": 1)";
  const auto with_root = [&](const std::string& step) {
    return head + R"(, "derivations": [)" + step + "]}";
  };
  const auto with_premise = [&](const std::string& step) {
    return with_root(R"({"rule": "SubFun", "conclusion": "Int -> Int <: Int -> Int", )"
                     R"("premises": [)" +
                     step + "]}");
  };
  const std::vector<std::pair<std::string, std::string>> files{
      {" \n", "the file is empty"},
      {head, "the JSON is cut short"},
      {"{\n  oops}", "the text is not JSON at line 2, column 3"},
      {"1e999", "a number in the file is too large"},
      {"[]", R"(the file has no "format")"},
      {R"({"format": "fand-derivation"})", R"(the file has no "version")"},
      {head + "}", R"(the file has no "derivations")"},
      {head + R"(, "calculus": 1})", R"(the "calculus" of the file must be a JSON string)"},
      {head + R"(, "derivations": {}})", R"(the "derivations" of the file must be a JSON array)"},
      {with_root("null"), "step 1 must be a JSON object"},
      {with_root("{}"), R"(step 1 has no "conclusion")"},
      {with_root(R"({"judgment": 1})"), R"(the "judgment" of step 1 must be a JSON string)"},
      {with_premise("[1]"), "step 1.1 must be a JSON object"},
      {with_premise(R"({"id": "a"})"), R"(the "id" of step 1.1 must be a JSON number)"},
      {with_premise(R"({"same_as": "a"})"), R"(the "same_as" of step 1.1 must be a JSON number)"},
      {with_premise(R"({"premises": 1})"), R"(the "premises" of step 1.1 must be a JSON array)"},
      {with_premise(R"({"conclusion": 1})"),
       R"(the "conclusion" of step 1.1 must be a JSON string)"}};
  for (const auto& [text, reason] : files) {
    const Result result = fand({"verify", "-"}, text);
    CAPTURE(text);
    CHECK(result.status == 2);
    CHECK_THAT(result.err,
               Catch::StartsWith("error[bad-report]") && Catch::EndsWith("note: " + reason + "\n"));
  }
}

}  // namespace
}  // namespace fand::test
