// The command that writes programs with their right answers.

#include <filesystem>
#include <ostream>

#include <fmt/core.h>

#include "checker/base/files.h"
#include "checker/base/text.h"
#include "checker/programs/reader.h"
#include "checker/programs/surface.h"
#include "cli/invocation.h"
#include "oracle/conformance/suite.h"

namespace fand::cli {

Status generate(Invocation& invocation) {
  const Options& options = invocation.options;
  const Calculus& calculus = invocation.calculus_for(nullptr);
  SuiteWriter writer(calculus, options.seed, options.size, options.percent_rejected);
  const std::size_t digits = std::max<std::size_t>(4, std::to_string(options.count).size());
  const bool prints_cases = !options.wants_json() && options.out.empty();
  if (prints_cases) {
    invocation.print_line(fmt::format("# fand gen --calculus {} --seed {} --size {} --rejected {}",
                                      shell_word(calculus.name), options.seed, options.size,
                                      options.percent_rejected));
  }
  Json programs = Json::array();
  for (std::size_t index = 0; index < options.count; ++index) {
    const Specimen specimen = writer.specimen(index);
    const std::string name = fmt::format("{:0{}}", index + 1, digits);
    if (!options.out.empty()) {
      const std::filesystem::path stem = std::filesystem::path(options.out) / name;
      write_atomically(stem.string() + program_ending(calculus),
                       calculus_line(calculus.name, options.out) + specimen.text + "\n");
      write_atomically(stem.string() + ".json", json_text(answer_json(specimen)));
    }
    if (prints_cases) {
      invocation.out() << case_text(specimen, name, calculus);
      invocation.require_written();
    } else if (options.wants_json()) {
      programs.push_back({{"name", name}, {"program", specimen.text}});
      programs.back().update(answer_json(specimen));
    }
  }
  if (options.wants_json()) {
    return invocation.finish(
        {{"calculus", calculus.name}, {"seed", options.seed}, {"programs", programs}});
  }
  if (!prints_cases) {
    invocation.err() << fmt::format("wrote {} to {}, with seed {}\n",
                                    counted(options.count, "program"), options.out, options.seed);
  }
  return Status::Yes;
}

}  // namespace fand::cli
