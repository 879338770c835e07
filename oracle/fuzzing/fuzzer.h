#pragma once

#include <optional>

#include "generators/workshop/workshop.h"
#include "oracle/fuzzing/settings.h"
#include "oracle/fuzzing/subject.h"

namespace fand {

// A program on which the subject and the reference interpreter differ.
struct Mismatch {
  enum class Kind : std::uint8_t { Wrong, Crash, Hang };

  Kind kind = Kind::Wrong;
  std::uint64_t index = 0;  // Of the case that it was shrunk from.
  std::string program;
  std::size_t nodes = 0;
  std::size_t nodes_before = 0;
  std::string way;
  std::string culprit;
  Observation expected;
  Observation actual;
};

// Makes and tries cases, one at a time. It belongs to one thread.
class Fuzzer {
 public:
  Fuzzer(const Calculus& calculus, const FuzzSettings& settings);

  // Makes the case with this number, and gives its size in nodes. Throws if it cannot.
  std::size_t make_case(std::uint64_t index);
  // These are about that case.
  std::optional<Mismatch> try_case();
  Mismatch shrink(const Mismatch& found);

 private:
  struct Case {
    Term term = nullptr;
    std::string text;
    Observation expected;
  };

  std::optional<Case> case_of(Term program);
  std::optional<Mismatch> compare(const Case& tried, const std::string& way, double seconds);
  std::optional<Mismatch> confirm(const Case& tried, const std::string& way);

  FuzzSettings settings_;
  Workshop workshop_;
  std::unique_ptr<Subject> subject_;
  std::uint64_t index_ = 0;
  Case case_;
  double usual_seconds_ = 0;  // The longest that a run with the right answer has taken.
  std::string first_wrong_;   // The way that `culprit` came from.
};

}  // namespace fand
