#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "checker/engine/failure.h"
#include "checker/programs/reader.h"

namespace fand {

// One question put to a calculus, with all that is needed to answer and explain it: whether a
// program checks, or whether a goal holds.
class Inquiry {
 public:
  enum class Subject : std::uint8_t { Program, Goal };

  // Reads the text, and throws if it cannot be read.
  Inquiry(const Calculus& calculus, SourcePtr source, Subject subject = Subject::Program,
          const Limits& limits = {}, std::vector<std::uint64_t>* uses = nullptr);

  // Null if there is no derivation.
  const Answer* first();
  // The first derivation. Throws the rejection if there is none.
  const Answer& require();
  // Up to `most` derivations, which differ in their outputs.
  std::vector<const Answer*> all(std::size_t most);

  // These two are for when `first` is null.
  Failure failure();
  Diagnostic rejection();

  // Checks a program's elaboration by the target's rules, and throws if they reject it.
  void verify(const Answer& answer);

  [[nodiscard]] const Calculus& calculus() const { return solver_.calculus(); }
  [[nodiscard]] const Limits& limits() const { return limits_; }
  [[nodiscard]] const SourcePtr& source() const { return source_; }
  [[nodiscard]] const WrittenGoal& written() const { return written_; }
  Solver& solver() { return solver_; }
  Store& store() { return store_; }

 private:
  [[nodiscard]] PlaceSet written_places() const;
  Goal& goal(PlaceSet demand);
  bool is_expected(const Answer& answer);
  const Answer* expected_from(const Answer* answer);

  SourcePtr source_;
  Limits limits_;
  Store store_;
  Solver solver_;
  WrittenGoal written_;
  std::map<PlaceSet, Goal*> unifying_;  // By demand. No table holds such goals.
};

// Derives a judgment about a closed elaboration. Throws if it does not hold.
const Answer& verify_by(Solver& solver, JudgmentId judgment, Terms terms);

// The program that a derivation by the checking judgment is about.
Term source_of(const Calculus& calculus, const Answer& checked);
// What a checked program comes to: its elaboration, or the program itself if there is none.
Term elaboration_of(const Calculus& calculus, const Answer& answer);
// The same, without the work that its language knows to be needless, such as identity coercions.
Term simplified_elaboration(Solver& solver, const Answer& checked);
Term simplified(Store& store, Term elaboration);

}  // namespace fand
