#include "tests/support/planted_faults.h"

#include "checker/base/process.h"
#include "checker/base/text.h"
#include "checker/output/json.h"
#include "tests/support/files.h"

namespace fand::test {

std::vector<PlantedFault> planted_faults() {
  std::vector<PlantedFault> faults;
  for (const std::string& line : lines_of(read_file(in_build("planted_faults.txt")))) {
    const std::vector<std::string_view> words = split_words(line);
    faults.push_back(
        {std::string(words.at(0)), std::string(words.at(1)), {words.begin() + 2, words.end()}});
  }
  return faults;
}

std::optional<Capture> hunt(const PlantedFault& fault, const std::vector<std::string>& arguments) {
  std::vector<std::string> command{"env", "FAND_FAULT=" + fault.name, in_build("fand_faulty")};
  command.insert(command.end(), fault.command.begin(), fault.command.end());
  if (fault.command[0] != "elab") {
    command.insert(command.end(), arguments.begin(), arguments.end());
    command.emplace_back("--first");
  }
  command.insert(command.end(), {"--format", "json"});
  const Json report = Json::parse(run_process(command).out);
  for (const Json& finding : report.value("findings", Json::array())) {
    return Capture{finding.at("blamed"), finding.at("nodes"), finding.at("shrunk_from")};
  }
  for (const Json& theorem : report.value("theorems", Json::array())) {
    if (theorem.contains("counterexample")) {
      return Capture{theorem.at("name"), theorem["counterexample"].at("nodes")};
    }
  }
  return report.contains("error") ? std::optional(Capture{report["error"].at("code")})
                                  : std::nullopt;
}

}  // namespace fand::test
