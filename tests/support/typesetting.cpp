#include "tests/support/typesetting.h"

#include "checker/base/process.h"
#include "tests/support/files.h"

namespace fand::test {

Typeset typeset(const std::string& document) {
  constexpr std::string_view kSummary = "Output written on figure.pdf (";
  write_file("figure.tex", document);
  const ProcessResult run = run_process(
      {"pdflatex", "-interaction=batchmode", "-halt-on-error", "-no-shell-escape", "figure.tex"});
  Typeset result;
  for (const std::string& line : lines_of(read_file("figure.log"))) {
    if (result.fault.empty() && (line.starts_with("! ") || line.starts_with("Overfull") ||
                                 line.starts_with("Missing character"))) {
      result.fault = line;
    } else if (line.starts_with(kSummary)) {
      result.pages = std::stoi(line.substr(kSummary.size()));
    }
  }
  if (result.fault.empty() && (run.exit.number != 0 || result.pages == 0)) {
    result.fault = "pdflatex made no pages";
  }
  return result;
}

std::vector<std::filesystem::path> example_programs() {
  std::vector<std::filesystem::path> programs;
  for (const char* ending : {".fand", ".mlpr", ".sf", ".sums"}) {
    for (const std::filesystem::path& path : project_files("examples", ending)) {
      programs.push_back(path);
    }
  }
  return programs;
}

}  // namespace fand::test
