#include <catch2/catch.hpp>
#include <unistd.h>

#include "checker/base/process.h"
#include "checker/base/text.h"
#include "checker/loader/loader.h"
#include "checker/output/json.h"
#include "tests/support/command.h"
#include "tests/support/files.h"
#include "tests/support/large_programs.h"
#include "tests/support/typesetting.h"

namespace fand::test {
namespace {

using Catch::Contains;

constexpr std::array kStyles{"latex", "bussproofs", "ebproof"};
constexpr const char* kAwkwardString = R"("%$#&_^~{}\\input{x}</script><!--")";

std::string drawn(const std::string& program, const std::string& format) {
  return fand({"derive", "-e", program, "--format", format, "--standalone"}).out;
}

std::string text_of_pdf() {
  return run_process({"pdftotext", "figure.pdf", "-"}).out;
}

// What tests/support/page_test.js sees on the program's page in Chromium.
Json browse(const std::string& program) {
  const ScratchDirectory directory;
  write_file("page.html", fand({"derive", "-e", program, "--format", "html"}).out + "<script>" +
                              read_file(in_project("tests/support/page_test.js")) + "</script>");
  std::vector<std::string> command{"chromium",
                                   "--headless",
                                   "--disable-gpu",
                                   "--disable-quic",
                                   "--no-first-run",
                                   "--disable-background-networking",
                                   "--disable-component-update",
                                   "--disable-sync",
                                   "--user-data-dir=profile",
                                   "--dump-dom",
                                   "file://" + std::filesystem::absolute("page.html").string()};
  if (geteuid() == 0) {
    command.emplace_back("--no-sandbox");  // As root it does not start otherwise.
  }
  const ProcessResult result = run_process(command, 300);
  for (const std::string& line : lines_of(result.out)) {
    if (line.starts_with("{\"first\"")) {
      return Json::parse(line);
    }
  }
  FAIL("the page's test did not finish: " << result.err);
  return {};
}

// `./dev bench figures` takes every example in every way.
TEST_CASE("each example typesets with no overfull box, in one of the styles and widths") {
  const ScratchDirectory directory;
  std::size_t turn = 0;
  for (const std::filesystem::path& path : example_programs()) {
    const char* const style = kStyles.at(turn % kStyles.size());
    const char* const width = turn++ % 2 == 0 ? "one" : "two";
    CAPTURE(path, style, width);
    CHECK(typeset(fand({"derive", path, "--format", style, "--width", width, "--standalone"}).out)
              .fault.empty());
  }
}

TEST_CASE("the rules of each calculus typeset with no overfull box") {
  const ScratchDirectory directory;
  std::size_t turn = 0;
  for (const std::string& name : built_in_calculi()) {
    const Typeset result =
        typeset(fand({"rules", "--calculus", name, "--format", "latex", "--standalone", "--width",
                      turn++ % 2 == 0 ? "two" : "one"})
                    .out);
    CAPTURE(name, result.fault);
    CHECK(result.fault.empty());
  }
}

TEST_CASE("a rule with seven premises, and a failure, typeset in each style") {
  const ScratchDirectory directory;
  write_file("seven.rules", "extends fand\njudgment A seven :: seven\n\n" +
                                repeated(7, "A <: A\n") + "------ Seven\nA seven\n");
  for (const char* style : kStyles) {
    CAPTURE(style);
    CHECK(typeset(fand({"derive", "--calculus", "seven.rules", "--goal", "Int seven", "--format",
                        style, "--standalone"})
                      .out)
              .fault.empty());
    CHECK(typeset(drawn("(\\(n: Int) -> n) true", style)).fault.empty());
    CHECK_THAT(text_of_pdf(), Contains("fails"));
  }
}

TEST_CASE("a fragment can be input twice, with the author's own notation") {
  const ScratchDirectory directory;
  fand({"derive", "--goal", "Int <: Top", "--format", "latex", "-o", "tree.tex"});
  CHECK(typeset(R"(\documentclass{article}\usepackage{amsmath,amssymb,graphicx,mathpartir}
                   \newcommand{\fandSubtype}{\textrm{below}}
                   \begin{document}\input{tree}\input{tree}\end{document})")
            .fault.empty());
  CHECK_THAT(text_of_pdf(), Contains("below"));
}

TEST_CASE("awkward characters stay text") {
  const ScratchDirectory directory;
  const std::string program = fmt::format("{{a_b = {}}}", kAwkwardString);
  for (const char* style : kStyles) {
    CAPTURE(style);
    CHECK(typeset(drawn(program, style)).fault.empty());
    CHECK_THAT(text_of_pdf(), Contains(R"(%$#&_^~{}\\input{x}</script><!--)"));
  }
  const std::string svg = fand({"derive", "-e", program, "--format", "svg"}).out;
  CHECK_THAT(svg, Contains(R"(%$#&#38;_^~{}\\input{x}&#60;/script&#62;&#60;!--)"));
  CHECK_THAT(svg, !Contains("</script"));
  const Json json = Json::parse(fand({"derive", "-e", program, "--format", "json"}).out);
  CHECK_THAT(json["derivations"][0]["conclusion"], Contains(kAwkwardString));
  CHECK_THAT(browse(program)["text"], Contains(kAwkwardString));
}

TEST_CASE("the page folds, searches and shows rules, with over 10,000 steps") {
  const Json seen = browse(let_chain(1500));
  CHECK(seen["first"] < 100);
  CHECK(seen["unfolded"] > 10'000);
  CHECK(seen["folded"] == 1);
  CHECK(seen["clicked"] == 3);
  CHECK_THAT(seen["rule"], Contains("-- TyLet"));
  CHECK(seen["count"] == "2 of 1501");
  CHECK_THAT(seen["found"], Contains("TyInt"));
  CHECK(seen["failures"] == 0);
}

TEST_CASE("the page opens at a failure, however deep") {
  CHECK(browse(let_chain(100) + " + true")["failures"] == 1);
}

TEST_CASE("text fits the width", "[sanitized]") {
  const Result result = fand({"derive", in_project("examples/mixins.fand"), "--width", "70"});
  REQUIRE(result.status == 0);
  std::size_t widest = 0;
  for (const std::string& line : lines_of(result.out)) {
    widest = std::max(widest, display_width(line));
  }
  CHECK(widest == 70);
}

TEST_CASE("a command that fails leaves an old output file as it was", "[sanitized]") {
  const ScratchDirectory directory;
  write_file("old", "old");
  CHECK(fand({"derive", "-e", "1 +", "--format", "latex", "-o", "old"}).status == 1);
  CHECK(fand({"derive", "-e", "1 + 1", "--max-output", "10", "-o", "old"}).status == 3);
  CHECK(fand({"rules", "NoSuchRule", "-o", "old"}).status == 2);
  CHECK(fand({"compile", "-e", "1 ,, 1", "-o", "old"}).status == 1);
  CHECK(read_file("old") == "old");
}

TEST_CASE("the picture in the README is current", "[golden]") {
  const std::string svg =
      fand({"derive", "--goal", "(Int -> Int) & Bool <: Int & Bool -> Int", "--format", "svg",
            "--hide-elaborations", "--hide", "conditions,atomic"})
          .out;
  if (std::getenv("FAND_UPDATE_GOLDEN") != nullptr) {  // NOLINT(concurrency-mt-unsafe)
    write_file(in_project("docs/derivation.svg"), svg);
  }
  CHECK(read_file(in_project("docs/derivation.svg")) == svg);
}

}  // namespace
}  // namespace fand::test
