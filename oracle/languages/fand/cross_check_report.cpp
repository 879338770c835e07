#include "oracle/languages/fand/cross_check_report.h"

#include <fmt/core.h>

namespace fand {

Status cross_check_status(const CrossCheck& found) {
  if (found[Agreement::Unsound].pairs > 0) {
    return Status::No;
  }
  return found[Agreement::Undecided].pairs > found.undecided_open ? Status::Undecided : Status::Yes;
}

std::string cross_check_text(const CrossCheck& found, std::uint64_t seed) {
  std::string text;
  for (std::size_t index = 0; index < found.kinds.size(); ++index) {
    const auto agreement = static_cast<Agreement>(index);
    const CrossCheck::Kind& kind = found[agreement];
    text += fmt::format("{:<13} {:>9}", name_of(agreement), kind.pairs);
    if (!kind.example.empty()) {
      text += fmt::format("  as in {}{}", kind.example,
                          kind.witness.empty() ? "" : ", both below " + kind.witness);
    }
    if (agreement == Agreement::Undecided) {
      text += fmt::format("  of which {} have variables", found.undecided_open);
    }
    text += '\n';
  }
  return fmt::format("{}\n{} pairs, with seed {}\n", text, found.pairs(), seed);
}

Json cross_check_json(const CrossCheck& found, const std::string& calculus, std::uint64_t seed) {
  Json json{{"calculus", calculus}, {"seed", seed}, {"pairs", found.pairs()}};
  for (std::size_t index = 0; index < found.kinds.size(); ++index) {
    const auto agreement = static_cast<Agreement>(index);
    const CrossCheck::Kind& kind = found[agreement];
    Json& entry = json["kinds"][std::string(name_of(agreement))];
    entry["pairs"] = kind.pairs;
    if (!kind.example.empty()) {
      entry["example"] = kind.example;
      entry["witness"] = kind.witness.empty() ? Json() : Json(kind.witness);
    }
  }
  return json;
}

}  // namespace fand
