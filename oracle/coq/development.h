#pragma once

#include "checker/base/files.h"
#include "oracle/coq/checking.h"
#include "oracle/deduction/planner.h"

namespace fand::coq {

// A case that the search could not close, as a theorem in the notation of its calculus.
struct StuckCase {
  enum class Tested : std::uint8_t { No, Passed, Refuted };

  std::string rule;  // Empty if there is no induction.
  std::string text;
  Tested tested = Tested::No;
  std::string file;  // Where it can be finished by hand, if the project is kept.
};

struct Attempt {
  bool is_proved = false;
  std::string failure;
  std::vector<std::string> subjects;  // What the induction is on.
  std::vector<std::string> lemmas;    // The calculus's own that it rests on.
  std::vector<SortId> sorts;          // Of its variables.
  std::vector<StuckCase> stuck;
};

struct DevelopmentOptions {
  std::filesystem::path folder;  // With none the project is not kept.
  unsigned jobs = 1;
  // Tests the last theorem of a text that extends the calculus.
  std::function<StuckCase::Tested(const std::string&)> test = [](const std::string&) {
    return StuckCase::Tested::No;
  };
  std::function<void(const std::string&)> on_progress = [](const std::string&) {};
};

// A Coq project that gains a file for each theorem whose proof is found. A theorem is proved only
// if Coq accepts that file, finds the exported statement there, and finds no axiom.
class Development {
 public:
  Development(const spec::Calculus& calculus, DevelopmentOptions options);

  const Attempt& prove(const spec::Theorem& theorem);

 private:
  void prove(std::size_t statement, const std::vector<std::size_t>& hints, Attempt& attempt);
  [[nodiscard]] StuckCase::Tested test(const logic::Clause& clause) const;
  [[nodiscard]] StuckCase shown(const deduction::Case& which) const;
  bool is_finished_by_hand(const std::string& lemma, const deduction::Argument& argument,
                           Attempt& attempt);
  File proof_file(std::size_t statement, const deduction::Plan& plan);
  std::string complaint_about(const std::string& module);
  [[nodiscard]] std::string lemma_for(std::size_t statement, const deduction::Plan& plan) const;

  DevelopmentOptions options_;
  TemporaryFolder scratch_;
  logic::Theory theory_;
  Names names_;
  std::vector<File> files_;
  std::vector<File> users_files_;
  deduction::Planner planner_;
  std::map<const spec::Theorem*, Attempt> attempts_;
  std::map<const spec::Theorem*, std::vector<std::size_t>>
      lemmas_;  // The planner's, for those proved.
};

}  // namespace fand::coq
