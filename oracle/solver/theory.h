#pragma once

#include <deque>
#include <functional>
#include <map>
#include <set>

#include "checker/engine/solver.h"
#include "oracle/solver/datatypes.h"
#include "oracle/solver/formulas.h"
#include "oracle/solver/rule_properties.h"

namespace fand {

// The symbols that stand for a calculus's judgments, and facts about them. Every fact is true of
// the rules; the theory is only incomplete. Each symbol that is applied to terms without quantified
// variables is remembered, and `unfold` states its definition for just those terms.
class Theory {
 public:
  Theory(z3::context& z3_context, const Calculus& rules);

  // `arguments` are the inputs, then the outputs that `demand` selects. A judgment that leads to no
  // recursion is replaced by its rules.
  z3::expr holds(JudgmentId judgment, PlaceSet demand, const Exprs& arguments);
  // The height of the lowest derivation, for an expression that `holds` gave; or else empty.
  std::optional<z3::expr> height(const z3::expr& atom);
  z3::expr is_defined(JudgmentId function, const Exprs& arguments);
  z3::expr value_of(JudgmentId function, const Exprs& arguments);
  // The context up to the newest entry for the name, or the empty one.
  z3::expr entry(SortId sort, const z3::expr& within, const z3::expr& name);
  z3::expr occurs(const z3::expr& name, SortId sort, const z3::expr& term);
  z3::expr size(SortId sort, const z3::expr& term);
  // Stands for a rule that cannot be encoded: it applies or not, depending on the arguments.
  z3::expr unknown(const Rule& rule, PlaceSet demand, const Exprs& arguments);
  // The value of a call on constants, by the engine. Empty if it has none that can be encoded.
  std::optional<z3::expr> evaluate(const Step& call);

  // A new constant. One that will be quantified keeps its applications from being remembered.
  z3::expr constant(const std::string& name, SortId sort, bool quantified);

  // The definitions of what has been remembered, and of what those mention, `depth` times over;
  // then the facts that hold for all terms.
  Exprs unfold(int depth);
  // For each rule of the judgment, its name and when it applies.
  std::vector<std::pair<std::string, z3::expr>> cases(JudgmentId judgment, PlaceSet demand,
                                                      const Exprs& arguments);

  z3::context& context;
  const Calculus& calculus;
  Datatypes datatypes;
  RuleProperties properties;

 private:
  struct Pending {
    int depth;
    std::function<z3::expr()> definition;
  };

  z3::expr apply(const std::string& name, const Exprs& arguments, const z3::sort& result);
  void remember(const z3::expr& application, bool costs_depth,
                std::function<z3::expr()> definition);
  [[nodiscard]] bool is_ground(const z3::expr& term) const;
  [[nodiscard]] std::string name_of(JudgmentId judgment, std::string_view role) const;
  Exprs variables(const std::vector<SortId>& sorts);

  z3::expr define_relation(JudgmentId judgment, PlaceSet demand, const Exprs& arguments);
  z3::expr define_function(JudgmentId function, const Exprs& arguments);
  z3::expr define_entry(SortId sort, const z3::expr& within, const z3::expr& name);
  z3::expr define_occurs(const z3::expr& name, SortId sort, const z3::expr& term);
  z3::expr define_size(SortId sort, const z3::expr& term);
  void add_general_facts(Exprs& facts);
  void add_axioms(JudgmentId judgment, Exprs& facts);
  void add_output_facts(JudgmentId judgment, PlaceSet demand, Exprs& facts);
  void add_function_facts(JudgmentId function, Exprs& facts);

  Store store_;
  Solver solver_;
  std::deque<Pending> pending_;
  Exprs remembered_;  // Keeps the ids below from being reused.
  std::map<unsigned, int> depths_;
  std::set<unsigned> quantified_;
  std::set<std::pair<JudgmentId, PlaceSet>> relations_;
  std::set<JudgmentId> functions_;
  std::set<SortId> measured_;
  int depth_ = 0;
  int constants_ = 0;
};

}  // namespace fand
