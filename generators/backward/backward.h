#pragma once

#include <map>
#include <vector>

#include "checker/engine/solver.h"
#include "generators/backward/partial_terms.h"
#include "generators/backward/rule_graph.h"

namespace fand {

// Invents inputs on which a judgment is likely to hold, for any calculus. It grows a derivation
// from the root: it picks a rule at random, unifies its conclusion with the goal, and goes on to
// its premises. What cannot be run backwards, such as a negation, is checked if its inputs are
// known and otherwise hoped for. So the caller must have the engine check the result.
class Backward {
 public:
  // Null among `known` stands for a term to invent. `inputs_for` gives no terms on failure.
  struct Request {
    std::vector<Term> known;
    int size = 0;               // About how many rules to use.
    const Rule* aim = nullptr;  // A rule that the derivation should use.
  };

  Backward(Solver& solver, const Vocabulary& vocabulary, const RuleGraph& graph, Random& random)
      : solver_(solver),
        calculus_(solver.calculus()),
        vocabulary_(vocabulary),
        graph_(graph),
        random_(random),
        unifier_(vocabulary, random) {}

  // `known` has the judgment's inputs, and may go on with some of its outputs. Gives the inputs.
  std::vector<Term> inputs_for(JudgmentId id, const Request& request);
  // Values for a theorem's variables that meet its premises.
  std::vector<Term> inputs_for(const Proposition& theorem, const Request& request);

  // Whether a judgment only checks one term, as well-formedness does.
  [[nodiscard]] bool is_mere_check(JudgmentId id) const;
  [[nodiscard]] bool is_mere_check(const Step& step) const { return is_mere_check(step.judgment); }

 private:
  using Partials = std::vector<Partial*>;
  using Schemas = std::vector<spec::Schema>;

  // One use of a rule as it is written.
  struct Use {
    // What stands for the value of a call or a substitution.
    struct Result {
      const spec::Schema* schema;
      Partial* value;
      bool is_computed = false;
    };

    const spec::Rule& rule;
    const std::vector<int>& mentions;  // Of each metavariable, wherever it is looked at.
    Partials values;                   // Of the metavariables. Null until one is needed.
    std::vector<Result> results;
  };

  Partials start(const Request& request, const std::vector<SortId>& sorts);
  std::vector<Term> finish(const Partials& inputs);

  // A null output is one that the caller does not care about.
  bool derive(JudgmentId id, const Partials& inputs, const Partials& outputs, int size);
  bool ask_engine(JudgmentId judgment, Terms inputs, const Partials& outputs);
  std::vector<int> weigh_rules(const Judgment& judgment, const Partials& inputs,
                               const Partials& outputs, int size);
  bool apply(const spec::Rule& rule, const Partials& inputs, const Partials& outputs, int size);
  bool satisfy_premises(Use& use, std::span<const spec::Formula> premises, int size);
  bool satisfy(Use& use, const spec::Formula& premise, int size);
  bool judge(Use& use, JudgmentId id, const Schemas& inputs, const Partials& outputs, int size);
  bool opened(Partial* term, Partial* bare);
  bool look_up(Partial* context, Partial* wanted);
  bool holds_if_known(Use& use, const spec::Formula& premise);
  [[nodiscard]] int lateness(const spec::Formula& premise) const;

  Use use_of(const spec::Rule& rule, PlaceSet demand);
  Partial* instantiate(Use& use, const spec::Schema& schema);
  Use::Result& result_of(Use& use, const spec::Schema& schema);
  bool compute(Use& use, const spec::Schema& schema, int size);
  bool choose_new_name(Partial* name);
  Term force(Use& use, Partial* partial);

  Solver& solver_;
  const Calculus& calculus_;
  const Vocabulary& vocabulary_;
  const RuleGraph& graph_;
  Random& random_;
  Unifier unifier_;
  std::map<std::pair<const spec::Rule*, PlaceSet>, std::vector<int>> mentions_;
  const Rule* aim_ = nullptr;  // Null once it has been used.
  int effort_ = 0;             // How many more rules may be tried.
};

}  // namespace fand
