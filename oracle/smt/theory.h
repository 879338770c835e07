#pragma once

#include <deque>
#include <functional>
#include <map>
#include <set>
#include <string>

#include "oracle/smt/datatypes.h"
#include "oracle/smt/formulas.h"
#include "oracle/smt/fragment.h"

namespace fand {

// What an uninterpreted symbol stands for. Each fact of a theory is true when read so.
struct Symbol {
  enum class Kind : std::uint8_t {
    Holds,    // The judgment, of its inputs and of the outputs in `demand`.
    Height,   // That of the lowest derivation of such a statement.
    Output,   // The one at `place`, in some answer for the inputs.
    Defined,  // The function has a value.
    Value,    // That value.
    Applies,  // The rule gives such a statement.
    Entry,    // A context of `sort`, up to its newest entry for a name of the sort `names`.
    Occurs,   // A name of the sort `names` is free in a term of `sort`.
    Size,     // The number of constructors in a term of `sort`.
  };

  Kind kind = Kind::Holds;
  JudgmentId judgment = 0;
  PlaceSet demand = 0;
  std::size_t place = 0;
  const spec::Rule* rule = nullptr;
  SortId sort = kNoSort;
  SortId names = kNoSort;
};

// The symbols that stand for a calculus's judgments, and facts about them. Every fact is true of
// the rules; the theory is only incomplete. Each symbol that is applied to terms without quantified
// variables is remembered, and `unfold` states its definition for just those terms.
class Theory {
 public:
  Theory(z3::context& z3_context, RuleProperties& rules);

  // `arguments` are the inputs, then the outputs that `demand` selects. Without outputs, a
  // judgment that leads to no recursion is replaced by its rules.
  z3::expr holds(JudgmentId judgment, PlaceSet demand, const Exprs& arguments);
  // The height of the lowest derivation, for an expression that `holds` gave; or else empty.
  std::optional<z3::expr> height(const z3::expr& atom);
  z3::expr is_defined(JudgmentId function, const Exprs& arguments);
  z3::expr value_of(JudgmentId function, const Exprs& arguments);
  // The context up to the newest entry for the name, or the empty one.
  z3::expr entry(SortId sort, const z3::expr& within, SortId names, const z3::expr& name);
  z3::expr occurs(SortId names, const z3::expr& name, SortId sort, const z3::expr& term);
  z3::expr size(SortId sort, const z3::expr& term);
  // Stands for a rule that cannot be encoded: it applies or not, depending on the arguments.
  z3::expr unknown(const spec::Rule& rule, PlaceSet demand, const Exprs& arguments);

  // A new constant. One that will be quantified keeps its applications from being remembered.
  z3::expr constant(const std::string& name, SortId sort, bool quantified);

  // The definitions of what has been remembered, and of what those mention, `depth` times over;
  // then the facts that hold for all terms.
  Exprs unfold(int depth);
  // For each rule of the judgment, its name and when it applies.
  std::vector<std::pair<std::string, z3::expr>> cases(JudgmentId judgment, PlaceSet demand,
                                                      const Exprs& arguments);

  z3::context& context;
  const spec::Calculus& calculus;
  Datatypes datatypes;
  RuleProperties& properties;
  RuleReadings readings{properties};
  std::map<std::string, Symbol> symbols;  // By name.

 private:
  struct Pending {
    int depth;
    std::function<z3::expr()> definition;
  };

  z3::expr apply(const std::string& name, const Symbol& symbol, const Exprs& arguments,
                 const z3::sort& result);
  void remember(const z3::expr& application, bool costs_depth,
                std::function<z3::expr()> definition);
  [[nodiscard]] bool is_ground(const z3::expr& term) const;
  [[nodiscard]] std::string name_of(JudgmentId judgment, std::string_view role) const;
  Exprs variables(const std::vector<SortId>& sorts);

  z3::expr define_relation(JudgmentId judgment, PlaceSet demand, const Exprs& arguments);
  z3::expr define_function(JudgmentId function, const Exprs& arguments);
  z3::expr define_entry(SortId sort, const z3::expr& within, SortId names, const z3::expr& name);
  z3::expr define_occurs(SortId names, const z3::expr& name, SortId sort, const z3::expr& term);
  z3::expr define_size(SortId sort, const z3::expr& term);
  void add_general_facts(Exprs& facts);
  void add_axioms(JudgmentId judgment, Exprs& facts);
  void add_output_facts(JudgmentId judgment, PlaceSet demand, Exprs& facts);
  void add_function_facts(JudgmentId function, Exprs& facts);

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
