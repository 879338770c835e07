#pragma once

#include "oracle/deduction/guesses.h"
#include "oracle/deduction/induction.h"

namespace fand::deduction {

// How far the search has got with a statement.
struct Plan {
  // The last is the statement's own. One before it is for a stronger form, which is the lemma
  // `stronger`.
  std::vector<Argument> arguments;
  std::optional<std::size_t> stronger;

  [[nodiscard]] std::size_t open() const;
};

// Chooses what to do induction on, and which lemmas to guess.
class Planner {
 public:
  // Says whether a few tests refute a guess.
  using Test = std::function<bool(const Clause&)>;

  Planner(logic::Theory& theory, Test is_refuted)
      : setting{theory}, insides(add_insides(theory)), is_refuted_(std::move(is_refuted)) {}

  // Gives its number. With `is_routine`, any search may use it.
  std::size_t add(Lemma lemma, bool is_routine);
  // `hints` are lemmas, and `subjects` the spellings of variables to do induction on.
  Plan plan(const Clause& statement, const std::vector<std::size_t>& hints,
            const std::vector<std::string>& subjects);

  Setting setting;
  const std::vector<Inside> insides;
  std::map<std::size_t, Argument> arguments;  // For the lemmas that it has guessed and proved.

 private:
  // Of a guess: it should follow by cases on its last premise; or it may need induction; or it may
  // not even be true.
  enum class Kind : std::uint8_t { ByLastPremise, Inductive, Doubtful };

  bool attempt(Argument& argument, std::size_t most_open);
  std::vector<Argument> inductions_for(const Clause& statement,
                                       const std::vector<std::string>& subjects);
  std::optional<std::size_t> guess(const Clause& statement, Lemma::Use use,
                                   const std::vector<std::size_t>& helps, Kind kind);
  void prepare_frames(const Clause& statement);
  std::vector<std::size_t> guesses_for(const Clause& statement);
  Clause inside_form(Clause statement, std::vector<std::size_t>& bridges) const;
  std::optional<Plan> through(Argument argument, const Clause& statement,
                              const std::vector<std::size_t>& bridges);

  Test is_refuted_;
  std::vector<std::size_t> routine_;
  std::map<std::string, std::optional<std::size_t>> guessed_;  // By name.
};

}  // namespace fand::deduction
