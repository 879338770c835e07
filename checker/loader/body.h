#pragma once

#include <functional>
#include <map>
#include <set>

#include "checker/loader/families.h"

namespace fand {

// Thrown for a metavariable that is needed before anything has bound it.
struct Unbound {
  const Tree* metavariable;
};

// What the bodies of one rule and of its helpers have in common.
struct Expanding {
  Helpers& helpers;
  const Families& families;
  std::string purpose;            // The rules of one purpose look for their redexes together.
  std::set<std::string> binders;  // These may be invented.
  bool is_theorem = false;
  std::span<const Clause> premises;  // Of the rule.
  bool is_declarative = false;       // What nothing binds is chosen.
};

// The plain premises of one rule, as they are made from its clauses. It knows which metavariables
// are bound so far. A helper's body takes those that it needs from the body around it.
class Body {
 public:
  explicit Body(const Expanding& rule, Body* outer = nullptr)
      : allows_witnesses(rule.is_declarative || (outer != nullptr && outer->allows_witnesses)),
        rule_(&rule),
        helpers_(&rule.helpers),
        outer_(outer) {}

  // In the written order, but that one which needs a later one's outputs waits for it.
  void add_all(std::span<const Clause> clauses);
  void add(const Clause& clause);

  // Each gives a plain tree. What a pattern needs besides is put off until `settle`.
  const Tree* build(const Tree* tree);
  const Tree* match(const Tree* tree);
  Trees build_all(Trees trees);
  Trees match_all(Trees trees);
  void settle();
  // Throws if an element has been bound, and its sequence never was.
  void finish();

  // From here on it has a value, which needs no check.
  void bind(const Tree* metavariable) { known_[metavariable->text] = metavariable; }
  bool knows(const Tree* metavariable);
  // Adds the premises that the value of a theorem's variable must meet.
  void restrict(const Tree* variable);

  // Does the work. In a declarative rule, whatever that needs and nothing has bound is chosen.
  void choosing(const std::function<void()>& work);

  bool allows_witnesses = false;
  ParsedLines lines;
  Trees captured;  // From the outer bodies.

 private:
  // A helper that goes through some lists in step, with further inputs and outputs.
  struct Walk {
    struct Places {
      Trees outside;  // Where it is asked.
      Trees at_end;
      Trees at_item;
      Trees at_rest;  // Where it asks itself.
    };

    std::vector<Family> given;
    std::vector<Family> gathered;
    Places inputs;
    Places outputs;
  };

  // In body.cpp.
  void add_statement(const StatementTree& statement);
  void add_equation(const StatementTree& statement);
  void add_lookup(const StatementTree& statement);
  void add_negation(const StatementTree& statement);
  void add_for_all(const Clause& clause);
  bool add_for_all_entries(const Clause& clause);
  void add_witnesses(const Clause& clause);
  bool may_choose(const Unbound& lack);
  void choose(const Tree* metavariable);
  void add_alternatives(const Clause& clause);
  void add_in_turn(const Clause& clause, const std::set<std::string>& earlier);
  JudgmentId as_helper(const Body& inner, std::string name);
  bool is_ready(const Tree* tree);
  bool is_selectable(const Tree* tree);
  [[nodiscard]] bool is_plain_pattern(const Tree* tree);

  // In body_terms.cpp.
  const Tree* build_metavariable(const Tree* tree);
  const Tree* match_metavariable(const Tree* tree);
  const Tree* build_simultaneous(const Tree& tree);
  const Tree* postponed(const Tree* pattern);
  void take_apart(const Tree* pattern, const Tree* subject);
  void find_redex(const Tree& plug, const Tree* subject);
  void open_group(const Tree& pattern, const Tree* subject);
  const Tree* bound_names(const Tree& tree, const BinderGroup::Role* roles, const Tree* rest,
                          Trees& parts);
  void check_values(const Tree* variable);
  void check_subsort(const Tree* metavariable);
  [[nodiscard]] bool is_map_entry(const Tree& tree) const;

  // In body_sequences.cpp.
  void add_range(const Clause& clause);
  void add_for_all_positions(const Clause& clause);
  void add_distinct(const Clause& clause);
  const Tree* build_range(const Tree& range);
  void match_range(const Tree& range, const Tree* subject);
  const Tree* sequence_of(std::span<const Tree* const> parts, SortId sort,
                          const std::function<Trees(const Tree&)>& places);
  void select(const Tree* element, const Family& family);
  Walk walk_over(const std::vector<const Family*>& families, Body& inner);
  [[nodiscard]] std::vector<const Family*> families_of(const Clause& range) const;
  Trees lacking_shared(const Trees& item, const Walk& walk);
  void require_shared(const Trees& item, const Walk& walk);
  void take_shared_from_first(const Clause& clause, const Walk& walk);
  void add_walk(const Walk& walk, Body& inner, spec::Helper kind);

  const Expanding* rule_;
  Helpers* helpers_;
  Body* outer_;
  std::map<std::string, const Tree*> known_;
  Trees unchecked_;  // Metavariables of a subsort that a pattern has just bound.
  std::vector<std::pair<const Tree*, const Tree*>> postponed_;  // Patterns, and their subjects.
  std::vector<const Family*> own_;  // Those whose elements it is about, if it is a walk's.
  Trees unplaced_;  // Elements that have been bound, but not yet found in their sequences.
  bool may_ask_first_item_ = false;  // Nothing else binds what a range's premises all give.
};

}  // namespace fand
