#pragma once

#include <deque>
#include <functional>
#include <map>

#include <z3++.h>

#include "checker/engine/solver.h"
#include "oracle/smt/fragment.h"

namespace fand {

// A term of which Z3 chooses parts.
struct Symbolic {
  struct Alternative {
    z3::expr chosen;
    Symbolic* term;
  };

  Term term = nullptr;  // Set if it is known.
  ConstructorId constructor = 0;
  std::vector<Symbolic*> children;  // With `constructor`, if that much is known.
  // Otherwise it is exactly one of these, which `expand` supplies when they are first needed.
  std::vector<Alternative> alternatives;
  std::function<std::vector<Symbolic*>()> expand;
  bool opaque = false;  // Recursive judgments about it are left as free propositions.

  [[nodiscard]] bool is_choice() const { return term == nullptr && children.empty(); }
};

// Runs rules on symbolic terms, and gives a propositional formula for when a goal holds. Goals on
// known terms go to the engine. A rule that cannot be followed becomes a free proposition, so
// "unsatisfiable" can be trusted, and a model must be replayed.
class SymbolicRunner {
 public:
  using Arguments = std::vector<Symbolic*>;

  SymbolicRunner(z3::context& context, Solver& solver, RuleReadings& readings)
      : context_(context), solver_(solver), readings_(readings), properties_(readings.properties) {}

  Symbolic* known(Term term);
  Symbolic* node(ConstructorId constructor, Arguments children);
  Symbolic* choice(std::function<Arguments()> alternatives, bool opaque = false);

  z3::expr holds(JudgmentId judgment, const Arguments& arguments);
  Term in_model(Symbolic* symbolic, const z3::model& model);

  // The goals that were left free because an argument was opaque.
  std::vector<std::pair<JudgmentId, Arguments>> free_goals;

 private:
  // One way to get this far in a rule.
  struct Path {
    z3::expr condition;
    Arguments values;  // By metavariable.
  };
  using Paths = std::vector<Path>;

  const std::vector<Symbolic::Alternative>& alternatives(Symbolic* symbolic);
  z3::expr by_rules(JudgmentId judgment, const Arguments& arguments);
  z3::expr by_rule(const spec::Rule& rule, const Arguments& arguments);
  Paths match(const spec::Schema& pattern, Symbolic* symbolic, Path path);
  Paths match_each(const spec::Schema& pattern,
                   const std::function<Symbolic*(const Path&)>& subject, const Paths& paths);
  Paths follow(const spec::Formula& premise, PlaceSet demand, const Path& path);
  bool can_follow(const spec::Rule& rule, const RuleReading& reading);
  Symbolic* build(const spec::Schema& pattern, const Arguments& values);
  z3::expr equal(Symbolic* left, Symbolic* right);
  Arguments children_of(Symbolic* symbolic, Term binder);
  z3::expr free_proposition();
  z3::expr both(const z3::expr& left, const z3::expr& right);
  z3::expr either(const z3::expr& left, const z3::expr& right);

  z3::context& context_;
  Solver& solver_;
  RuleReadings& readings_;
  RuleProperties& properties_;
  std::deque<Symbolic> terms_;
  std::map<Term, Symbolic*> known_;
  std::map<std::pair<JudgmentId, Arguments>, std::optional<z3::expr>> goals_;
  Term opening_name_ = nullptr;  // Of the symbolic binder in the goal whose rule is being matched.
  bool followed_ = true;         // Whether all of that rule could be.
  int propositions_ = 0;
  int depth_ = 0;
};

}  // namespace fand
