#pragma once

#include <map>
#include <memory>
#include <vector>

#include "generators/assembly/assembler.h"
#include "generators/backward/backward.h"
#include "generators/backward/sketcher.h"
#include "generators/workshop/language.h"

namespace fand {

// All the generators for one calculus, with the store that holds what they make. What comes out
// depends only on the seed. A workshop belongs to one thread; generators.h offers it to RapidCheck.
class Workshop {
 public:
  // Rules to aim at, those from a user's file apart.
  struct Targets {
    explicit Targets(std::vector<const Rule*> rules = {});

    std::vector<const Rule*> all;
    std::vector<const Rule*> edited;
    std::size_t free_names = 0;  // For a proposition's cases.
  };

  // Unless `is_tuned`, it uses no generator that was written for one language.
  explicit Workshop(const Calculus& calculus, const Externals* externals = nullptr,
                    bool is_tuned = true);

  // Does once what some generators need first. Until then `assembled_for` gives nothing.
  void prepare();
  // Ends the life of every term made so far.
  void clear();
  // Also forgets the search's steps, so that each sample has the same budget.
  void reseed(std::uint64_t seed);

  // Each of these gives null, or nothing, if its tries all fail. The rules may throw at a limit.

  // A closed program that the calculus accepts.
  Term program(int size);
  // One for testing a compiler.
  Term workload(int size);
  // A small change to such a program. The calculus may accept it or not.
  Term near_miss(int size);
  // Values for the proposition's variables, which are likely to meet its premises.
  std::vector<Term> case_for(const Proposition& proposition, int size);
  // The same, with those of `fixed` that are not null.
  std::vector<Term> case_around(const Proposition& proposition, const std::vector<Term>& fixed,
                                int size);
  // A value or null for each variable: an assembled program for one that a premise checks. Nothing
  // if there is none.
  std::vector<Term> assembled_for(const Proposition& proposition, int size);
  // Well-scoped values, made with no regard to the premises.
  std::vector<Term> from_grammar(const Proposition& proposition, int size);
  // The inputs of a goal that the rule is likely to conclude.
  std::vector<Term> instance_of(const Rule& rule, int size);

  // The parts of those, for tuned generators to build on.
  const Rule* aim_at(const Targets& targets);
  // One of the rules that have just been changed, or null.
  const Rule* a_suspect() { return suspects_.empty() ? nullptr : random_.pick(suspects_); }
  Backward::Request request_for(const Proposition& proposition, int size);
  // What `make` gives, or nothing if the search takes more steps or reaches another limit.
  std::vector<Term> within_steps(std::uint64_t steps,
                                 const std::function<std::vector<Term>()>& make);
  // Changes a closed term a little.
  Term mutated(Term term);
  // Does so now and then to one of a case's values.
  void perturb(const Proposition& proposition, std::vector<Term>& values);

  [[nodiscard]] const Calculus& calculus() const { return solver_.calculus(); }
  [[nodiscard]] const Vocabulary& vocabulary() const { return vocabulary_; }
  [[nodiscard]] const RuleGraph& graph() const { return graph_; }
  Store& store() { return store_; }
  Solver& solver() { return solver_; }
  Random& random() { return random_; }
  Backward& backward() { return backward_; }
  Sketcher& sketcher() { return sketcher_; }
  [[nodiscard]] const Targets& program_targets() const { return program_targets_; }
  // Null unless the calculus is a variant of a language that has one.
  TunedGenerator* language() { return language_.get(); }

  // The first release's way to the parts of one tuned generator, which defines these.
  struct Tuned;
  Tuned* tuned();

 private:
  // A variant whose rules loop must not cost much for each sample.
  static constexpr std::uint64_t kStepsPerSample = 400'000;

  // In programs.cpp.
  Term untuned_program(std::vector<Term> inputs, int size);
  Term derived_program(const std::vector<Term>& inputs, int size);
  Term grown(std::vector<Term> inputs, int size);
  bool accepts(const std::vector<Term>& inputs);

  Store store_;
  Solver solver_;
  Random random_{0};
  Vocabulary vocabulary_;
  RuleGraph graph_;
  Sampler sampler_;
  Backward backward_;
  Sketcher sketcher_;
  std::optional<Assembler> assembler_;  // Empty if it does not suit the calculus.
  bool is_prepared_ = false;
  int assembled_share_ = 0;  // The percentage of programs that come from it.
  std::vector<const Rule*> suspects_;
  Targets program_targets_;
  std::map<const Proposition*, Targets> targets_;
  std::unique_ptr<TunedGenerator> language_;
};

// The names that a proposition with no context may use free: two of each sort.
std::size_t free_names_of(const Calculus& calculus, const Proposition& proposition);

// For when no try has given a program that can be run.
[[noreturn]] void throw_no_programs(const Calculus& calculus);

}  // namespace fand
