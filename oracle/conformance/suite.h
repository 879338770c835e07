#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "checker/output/json.h"
#include "generators/workshop/workshop.h"

namespace fand {

// A program with its right answer.
struct Specimen {
  std::string text;
  bool accepted = false;
  std::string type;
  std::optional<std::string> printed;  // All that `run` prints, if the calculus can run it.
};

// Makes programs as text, and takes each answer from that text as `check` and `run` would.
class SuiteWriter {
 public:
  SuiteWriter(const Calculus& calculus, std::uint64_t seed, int size, int percent_rejected)
      : workshop_(calculus), seed_(seed), size_(size), percent_rejected_(percent_rejected) {}

  // Depends only on the seed and `index`. Throws if the calculus seems to have no programs.
  Specimen specimen(std::uint64_t index);

 private:
  std::optional<Specimen> answer(Term program);

  Workshop workshop_;
  std::uint64_t seed_;
  int size_;
  int percent_rejected_;
};

// A case in the format of tests/cases, with the type in a comment.
std::string case_text(const Specimen& specimen, const std::string& name, const Calculus& calculus);
Json answer_json(const Specimen& specimen);

}  // namespace fand
