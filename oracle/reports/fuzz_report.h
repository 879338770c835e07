#pragma once

#include <filesystem>

#include "checker/output/json.h"
#include "oracle/fuzzing/fuzz_campaign.h"

// What `fand fuzz` says. Its text is made from its JSON, so that merged reports read alike.

namespace fand {

class FuzzReport {
 public:
  FuzzReport(const Calculus& calculus, FuzzSettings settings, std::filesystem::path folder)
      : calculus_(calculus), settings_(std::move(settings)), folder_(std::move(folder)) {}

  // Where the case with this number is saved.
  [[nodiscard]] std::filesystem::path file_for(std::uint64_t index) const;
  // A program that `fand run` takes, with the rest in comments.
  [[nodiscard]] std::string saved_program(const Mismatch& finding) const;

  [[nodiscard]] Json json(const Mismatch& finding) const;
  [[nodiscard]] Json json(const FuzzResults& results, const Json& run) const;

 private:
  [[nodiscard]] std::string replay(std::uint64_t index) const;

  const Calculus& calculus_;
  FuzzSettings settings_;
  std::filesystem::path folder_;
};

std::string fuzz_finding_text(const Json& finding);
std::string fuzz_summary_text(const Json& report);

}  // namespace fand
