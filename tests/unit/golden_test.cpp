// A transcript has commands after `$ `, each followed by what it prints and, unless it is 0, its
// exit status. `@ NAME` starts a file, whose lines follow after `>`. The files in tests/golden are
// transcripts, with `#` comments after blank lines; and so is each `console` block in the
// documentation. `./dev golden` rewrites them.

#include <cstdlib>

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "checker/base/diagnostic.h"
#include "checker/base/process.h"
#include "checker/base/text.h"
#include "checker/loader/loader.h"
#include "cli/cli.h"
#include "tests/support/command.h"
#include "tests/support/files.h"

namespace fand::test {
namespace {

class Replay {
 public:
  // The line as it should be, with a command's fresh output after it. Old output gives nothing.
  std::string line(const std::string& text) {
    if (text.starts_with("@ ")) {
      file_ = text.substr(2);
      contents_.clear();
      write_file(file_, contents_);
    } else if (text == ">" || text.starts_with("> ")) {
      contents_ += text.substr(std::min<std::size_t>(2, text.size())) + "\n";
      write_file(file_, contents_);
    } else if (text.starts_with("$ ")) {
      const Result result = shell(text.substr(2));
      const std::string status =
          result.status == 0 ? "" : fmt::format("[exit {}]\n", result.status);
      return text + "\n" + result.out + result.err + status;
    } else {
      return "";
    }
    return text + "\n";
  }

 private:
  ScratchDirectory directory_;
  std::string file_;
  std::string contents_;
};

bool in_comment(const std::string& text) {
  return text.substr(text.rfind('\n', text.size() - 2) + 1).starts_with('#');
}

std::string replay_transcript(const std::string& text) {
  Replay replay;
  std::string fresh;
  bool after_output = false;
  for (const std::string& line : lines_of(text)) {
    if (line.starts_with('#') && !after_output) {
      fresh += (fresh.empty() || in_comment(fresh) ? "" : "\n") + line + "\n";
    } else {
      fresh += replay.line(line);
      after_output = !line.empty();
    }
  }
  return fresh;
}

// A block that is marked `rules NAME` or `fand NAME` is saved as that file.
std::string replay_document(const std::string& text) {
  Replay replay;
  std::string fresh;
  std::vector<std::string_view> block;
  const std::vector<std::string> lines = lines_of(text);
  for (const std::string& line : lines) {
    if (line.starts_with("```")) {
      block = split_words(std::string_view(line).substr(3));
      if (block.size() == 2) {
        replay.line("@ " + std::string(block[1]));
      }
    } else if (block.size() == 2) {
      replay.line("> " + line);
    } else if (block.size() == 1 && block[0] == "console") {
      fresh += replay.line(line);
      continue;
    }
    fresh += line + "\n";
  }
  return fresh;
}

void compare(const std::filesystem::path& path, std::string (*replay)(const std::string&)) {
  const std::string old = read_file(path);
  const std::string fresh = replay(old);
  if (std::getenv("FAND_UPDATE_GOLDEN") != nullptr) {  // NOLINT(concurrency-mt-unsafe)
    write_file(path, fresh);
    return;
  }
  const std::vector<std::string> expected = lines_of(old + "(end)\n");
  const std::vector<std::string> actual = lines_of(fresh + "(end)\n");
  const auto [wanted, got] = std::ranges::mismatch(expected, actual);
  INFO(path.string() << ":" << wanted - expected.begin() + 1);
  CHECK((got == actual.end() ? "" : *got) == (wanted == expected.end() ? "" : *wanted));
}

// Whether a line holds the fixed parts of a wording, in order.
bool fits(std::string_view wording, std::string_view line) {
  while (!wording.empty()) {
    const std::size_t end = std::min(wording.find('$'), wording.size());
    const std::size_t found = line.find(wording.substr(0, end));
    if (found == line.npos) {
      return false;
    }
    line.remove_prefix(found + end);
    wording.remove_prefix(end == wording.size() ? end : word_end(wording, end + 1));
  }
  return true;
}

std::vector<const Wording*> wordings_of(const Calculus& calculus) {
  std::vector<const Wording*> wordings;
  for (const Judgment& judgment : calculus.judgments) {
    for (const Rule& rule : judgment.rules) {
      for (const Premise& premise : rule.premises) {
        wordings.push_back(&premise.wording);
      }
    }
    for (const Explanation& explanation : judgment.explanations) {
      wordings.push_back(&explanation.wording);
    }
  }
  return wordings;
}

std::string all_transcripts() {
  std::string text;
  for (const std::filesystem::path& path : project_files("tests/golden", ".txt")) {
    text += read_file(path);
  }
  return text;
}

TEST_CASE("commands print what the transcripts say", "[golden]") {
  for (const std::filesystem::path& path : project_files("tests/golden", ".txt")) {
    compare(path, replay_transcript);
  }
}

TEST_CASE("commands print what the documentation says", "[golden][sanitized]") {
  compare(in_project("README.md"), replay_document);
  for (const std::filesystem::path& path : project_files("docs", ".md")) {
    compare(path, replay_document);
  }
}

TEST_CASE("the rule reference is current, and has each calculus", "[golden]") {
  for (const std::string& name : built_in_calculi()) {
    compare(in_project("docs/reference/" + name + ".md"), replay_document);
  }
}

// What transcripts cannot hold: bytes that are not text, and a machine that fails.
std::string failures_beyond_transcripts() {
  const ScratchDirectory directory;
  write_file("grows.rules",
             "extends fand\nA & A <: B ~> c\n--- SubInt\nA <: B ~> c\nremove SubAnd1 SubAnd2");
  std::ostringstream errors;
  BrokenBuffer buffer;
  std::istream broken(&buffer);
  broken.exceptions(std::ios::badbit);
  cli::Streams exhausted{broken, errors, errors};
  cli::execute({"check", "-"}, exhausted);
  FaultyBuffer faulty;
  broken.rdbuf(&faulty);
  CHECK(cli::execute({"check", "-"}, exhausted) == static_cast<int>(Status::Undecided));
  const std::string edges = in_project("tests/edges");
  return errors.str() + fand({"rules", "--calculus", edges + "/unbound.rules"}).err +
         fand({"rules", "--calculus", in_project("tests/notation/run-on.rules")}).err +
         fand({"check", "-"}, std::string("\177ELF\0\0", 6)).err +
         fand({"check", "-"}, "\"\xE9\"").err +
         fand({"derive", "--calculus", "grows.rules", "--goal", "Int <: Int"}).err +
         run_process({"env", "PATH=/nowhere", in_build("fand"), "compile", "-e", "1", "-o", "exe"})
             .err;
}

// The transcripts are what their commands print, as another test shows.
TEST_CASE("every kind of diagnostic is printed by some command") {
  const std::vector<std::string> lines =
      lines_of(all_transcripts() + failures_beyond_transcripts());
  for (const CodeInfo& code : all_codes()) {
    CAPTURE(code.name);
    const std::string head =
        fmt::format("{}[{}]: ", code.status == Status::Yes ? "warning" : "error", code.name);
    CHECK(std::ranges::any_of(lines,
                              [&](const std::string& line) { return line.starts_with(head); }));
  }
}

TEST_CASE("every wording in spec/ is in a transcript") {
  const std::vector<std::string> lines = lines_of(all_transcripts());
  for (const std::string& name : built_in_calculi()) {
    const Calculus calculus = load_calculus(name);
    for (const Wording* wording : wordings_of(calculus)) {
      for (const std::string& words : {wording->message, wording->help}) {
        CAPTURE(words);
        CHECK(
            std::ranges::any_of(lines, [&](const std::string& line) { return fits(words, line); }));
      }
    }
  }
}

}  // namespace
}  // namespace fand::test
