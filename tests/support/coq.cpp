#include "tests/support/coq.h"

#include "checker/base/process.h"

namespace fand::test {

std::string coq_complaint(const std::filesystem::path& folder, const std::string& module) {
  const ProcessResult run =
      run_process({"coqc", "-q", "-Q", folder, "Calculus", folder / (module + ".v")});
  const bool is_accepted = run.exit.kind == Exit::Kind::Exited && run.exit.number == 0;
  return is_accepted ? "" : module + ": " + run.err;
}

std::string coq_complaint(const std::filesystem::path& folder) {
  std::string complaint;
  for (const char* module : {"Syntax", "Substitution", "Rules", "Theorems"}) {
    if (complaint.empty()) {
      complaint = coq_complaint(folder, module);
    }
  }
  return complaint;
}

}  // namespace fand::test
