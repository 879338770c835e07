#pragma once

#include <memory>
#include <string>
#include <vector>

#include "checker/base/process.h"
#include "checker/plan/calculus.h"

namespace fand {

// What can be seen of a run from outside.
struct Observation {
  Exit exit;
  std::string out;
  std::string complaint;  // Why it failed, or what it wrote to standard error.
  bool is_cut = false;    // It printed more than `out`.
};

// An implementation to be tested. It belongs to one thread.
class Subject {
 public:
  Subject() = default;
  Subject(const Subject&) = delete;
  Subject& operator=(const Subject&) = delete;
  virtual ~Subject() = default;

  // The ways in which the case with this number is run.
  [[nodiscard]] virtual std::vector<std::string> ways(std::uint64_t index) const = 0;
  // Ways that stop short of this one, each after one more pass, and are named after that pass.
  [[nodiscard]] virtual std::vector<std::string> steps_of(const std::string& /*way*/) const {
    return {};
  }
  // The part that is at fault if this is the first way to give a wrong answer.
  [[nodiscard]] virtual std::string culprit(const std::string& way) const = 0;

  virtual Observation observe(const std::string& program, const std::string& way,
                              double seconds) = 0;
  // Forgets all that earlier programs may have left behind.
  virtual void refresh() {}

  // Whether the reason for a failure must be the reference's.
  bool gives_reasons = false;
};

// The native compiler, at both levels, with and without a collection at every allocation. Cases
// also take turns through the typed closure conversions, or all go through `closures`.
std::unique_ptr<Subject> native_subject(const Calculus& calculus, const std::string& closures);

// A shell command, in which `{}` stands for the program's file.
std::unique_ptr<Subject> command_subject(const std::string& command, const std::string& ending);

}  // namespace fand
