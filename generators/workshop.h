#pragma once

#include <map>
#include <memory>
#include <vector>

#include "generators/backward/backward.h"
#include "generators/exists/exists_terms.h"
#include "generators/fand/terms.h"
#include "generators/polyr/polyr_terms.h"

namespace fand {

// All the generators for one calculus, with the store that holds what they make. What comes out
// depends only on the seed. A workshop belongs to one thread; generators.h offers it to RapidCheck.
class Workshop {
 public:
  // The generators that are tuned for F&.
  struct Tuned {
    Tuned(Workshop& workshop, const Calculus& calculus);

    FandSyntax syntax;
    FandBuilder build;
    TypeGenerator types;
    TermGenerator terms;
  };

  explicit Workshop(const Calculus& calculus, const Externals* externals = nullptr);

  // Ends the life of every term made so far.
  void clear();
  // Also forgets the search's steps, so that each sample has the same budget.
  void reseed(std::uint64_t seed);

  // Each of these gives null, or nothing, if its tries all fail. The rules may throw at a limit.

  // A closed program that the calculus accepts.
  Term program(int size);
  // A small change to such a program. The calculus may accept it or not.
  Term near_miss(int size);
  // Values for the proposition's variables, which are likely to meet its premises.
  std::vector<Term> case_for(const Proposition& proposition, int size);
  // The inputs of a goal that the rule is likely to conclude.
  std::vector<Term> instance_of(const Rule& rule, int size);

  [[nodiscard]] const Calculus& calculus() const { return solver_.calculus(); }
  [[nodiscard]] const Vocabulary& vocabulary() const { return vocabulary_; }
  [[nodiscard]] const RuleGraph& graph() const { return graph_; }
  Store& store() { return store_; }
  Solver& solver() { return solver_; }
  Random& random() { return random_; }
  // Null unless the calculus is a variant of F&.
  Tuned* tuned() { return tuned_.get(); }

 private:
  // Rules to aim at, those from a user's file apart.
  struct Targets {
    std::vector<const Rule*> all;
    std::vector<const Rule*> edited;
  };

  static Targets targets_among(std::vector<const Rule*> rules);
  const Rule* aim_at(const Targets& targets);
  Term rare_type(Term context);
  Term rare_term(Term context, Term type);
  Term program_around(const Rule& rule);
  std::vector<Term> from_grammar(const Proposition& proposition, int size);
  std::vector<Term> from_first_premise(const Proposition& proposition,
                                       const Backward::Request& request);
  void fill_from_tuned(const Proposition& proposition, int size, std::vector<Term>& values);
  Term term_for_case(Term context, bool is_open, int size);
  Term polyr_case(int size);
  void mutate(const Proposition& proposition, std::vector<Term>& values);

  Store store_;
  Solver solver_;
  Random random_{0};
  Vocabulary vocabulary_;
  RuleGraph graph_;
  Sampler sampler_;
  Backward backward_;
  std::unique_ptr<Tuned> tuned_;
  std::unique_ptr<ml::PolyrTerms> polyr_;  // Null unless the calculus is a variant of PolyR.
  std::unique_ptr<ExistsTerms> exists_;    // The same for `exists`.
  Targets program_targets_;
  Targets type_targets_;
  std::map<const Proposition*, Targets> targets_;
};

// The names that a proposition with no context may use free: two of each sort.
std::size_t free_names_of(const Calculus& calculus, const Proposition& proposition);

// For when no try has given a program that can be run.
[[noreturn]] void throw_no_programs(const Calculus& calculus);

}  // namespace fand
