// The command that writes a calculus for a proof assistant.

#include <ostream>

#include <fmt/core.h>

#include "checker/export/coq_project.h"
#include "cli/invocation.h"

namespace fand::cli {

Status export_calculus(Invocation& invocation) {
  const Calculus& calculus = invocation.calculus_for(nullptr);
  const std::string& folder = invocation.options.out;
  const logic::Theory theory(calculus);
  const std::vector<coq::File> files = coq::exported_files(coq::Names(theory));
  coq::write_project(folder, files);
  Json json{{"calculus", calculus.name},
            {"folder", folder},
            {"files", Json::array()},
            {"left_out", Json::array()}};
  for (const coq::File& file : files) {
    json["files"].push_back(file.module + ".v");
  }
  for (const auto& [name, reason] : coq::omissions(theory)) {
    json["left_out"].push_back({{"name", name}, {"reason", reason}});
    invocation.err() << fmt::format("`{}` is left out: {}\n", name, reason);
  }
  if (invocation.options.wants_json()) {
    return invocation.finish(std::move(json));
  }
  invocation.print_line(fmt::format("wrote a Coq project to {}", folder));
  return Status::Yes;
}

}  // namespace fand::cli
