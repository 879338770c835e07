#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "checker/calculus/calculus.h"

// A calculus with the engine's plan for searching it. Like the calculus as written, it holds no
// terms.

namespace fand {

using SlotId = std::uint16_t;

// A term with metavariables. It is either matched against a term or built into one.
struct Pattern {
  enum class Kind : std::uint8_t {
    Any,         // `_`, or a metavariable that names a whole input or output.
    Bind,        // The first use of the metavariable in slot `index`.
    Slot,        // A later use.
    Node,        // Constructor `index`, applied to the children.
    Constant,    // A leaf of kind `index`.
    Substitute,  // [children[0] / children[1]] children[2]
  };

  Kind kind = Kind::Any;
  std::uint16_t index = 0;
  std::uint16_t binders = 0;  // As in the constructor's production.
  std::vector<Pattern> children;
  std::int64_t number = 0;
  std::string text;  // Also a metavariable's name.

  [[nodiscard]] bool matches_anything() const { return kind == Kind::Any || kind == Kind::Bind; }
};

// One move in matching a row of patterns against the terms in a row of slots. Most patterns are
// shallow, and a few moves do their work with no walk over a tree.
struct Move {
  enum class Kind : std::uint8_t {
    Bind,         // Slot `operand` takes the child.
    Open,         // The same, for a binder, whose name must be free in no earlier slot.
    Compare,      // The child must equal slot `operand`.
    Constructor,  // The term must have the constructor `operand`.
    Walk,         // The term must match its whole pattern.
  };

  Kind kind = Kind::Walk;
  std::uint8_t place = 0;  // In the row.
  std::uint8_t child = 0;
  std::uint16_t operand = 0;
};

// A set of outputs for each set of outputs.
struct Demands : std::array<std::uint8_t, 1U << kMostOutputs> {
  // As the first release had them, for up to 4 outputs.
  operator std::array<std::uint8_t, 16>() const {  // NOLINT(*-explicit-*)
    std::array<std::uint8_t, 16> first{};
    std::copy_n(begin(), first.size(), first.begin());
    return first;
  }
};

// One action in running a rule. A written premise is one step, after any function calls and
// fresh names that it needs.
struct Step {
  using Kind = spec::Formula::Kind;

  Kind kind = Kind::Judge;
  bool negated = false;
  JudgmentId judgment = 0;
  std::vector<Pattern> inputs;
  std::vector<Pattern> outputs;
  // Slots are numbered as they are bound. Each output is kept whole, from this one on.
  SlotId first_slot = 0;
  // The written premise that it serves; the number of premises if it serves the conclusion.
  std::uint16_t premise = 0;
  // Given the outputs that matter to whoever uses the rule, those of this step that matter.
  Demands demand{};
  std::vector<Move> moves;          // Those that match the outputs.
  std::uint8_t indexed_inputs = 0;  // Nothing uses it, but it was released.
  bool is_indexed = false;       // It rules out a constructor for an input, and so does the index.
  bool is_deferred = false;      // It cannot fail, and serves no output but those deferred.
  bool reads_deferred = false;   // The search needs a deferred output of its answer.
  bool takes_new_names = false;  // Its answer may have some, to be kept apart from earlier slots.

  [[nodiscard]] bool asks_judgment() const { return kind == Kind::Judge || kind == Kind::Call; }
  [[nodiscard]] bool is_written() const { return kind != Kind::Call && kind != Kind::Fresh; }
};

struct Premise {
  Origin origin;
  Wording wording;  // Its `at` is a slot.
};

struct Slot {
  std::string name;  // Empty unless it is a metavariable.
  SortId sort = kNoSort;
};

struct Rule {
  std::string name;  // Empty for a function's equation.
  JudgmentId judgment = 0;
  std::vector<Pattern> inputs;  // The first slots hold the inputs whole.
  std::vector<Step> steps;
  std::vector<Pattern> outputs;
  std::vector<Slot> slots;
  std::size_t frame_size = 0;  // A negated premise borrows slots beyond those bound before it.
  std::vector<Premise> premises;
  Origin conclusion;
  // The demands, a bit each, under which a premise could be retried for outputs that cannot
  // help a later one to hold. Under these, none is retried until the rule holds with no demand.
  std::uint64_t wasteful_demands = 0;
  std::size_t searched_steps = 0;  // The steps after these are all deferred.
  std::vector<Move> moves;         // Those that match inputs which the index allows.
  bool descends = false;           // Each step that can lead back to it asks about a smaller term.
  bool is_last = false;            // No later rule fits a goal that this one fits.
  bool is_tabled = false;          // It, or such a later rule, leads to recursion.
  bool compares_inputs = false;    // A metavariable occurs twice in them.
  bool edited = false;             // It is from a file that is not built in.
  std::size_t serial = 0;          // Counts through all the rules of a calculus.
  spec::RulePtr written;           // What it was compiled from.
  std::vector<std::optional<SlotId>> slot_of;  // By metavariable.

  // Whether a derivation has a line for one of its steps.
  [[nodiscard]] bool shows(const Step& step) const {
    return step.is_written() && !written->premises[step.premise].is_implicit;
  }
};

// How to speak of a failed goal to which `pattern` applies. With no words, blame its failed
// premise.
struct Explanation {
  Rule pattern;
  Wording wording;
};

// The rule's first slots are the variables, and its premises are all of the lines.
struct Proposition : spec::Proposition {
  Rule rule;
  std::size_t premise_steps = 0;  // The steps after these are the conclusions'.
  bool conclusions_unify = false;
  // Set if the premises run by unification. It has only the conclusions, and its variables are
  // the metavariables that come before them.
  std::shared_ptr<Proposition> given_premises;
};

struct Theorem : spec::Claim {
  std::vector<Proposition> parts;
};

struct Judgment : spec::Signature {
  std::vector<Rule> rules;  // In the order that they are tried.
  std::vector<Explanation> explanations;

  // Sets of rules, 64 to a word. Row `place * constructors + constructor` holds those that allow
  // that constructor at that input.
  std::vector<std::uint64_t> index;
  std::size_t index_words = 0;
  std::size_t frame_size = 0;  // The most that a rule needs, of slots and of steps.
  std::size_t most_steps = 0;
  PlaceSet deferred = 0;  // Outputs that are built only when they are read or demanded.
  // It has no outputs, and needs its context only to look up the names in its other inputs.
  bool shares_closed_goals = false;
  PlaceSet new_names = 0;  // Outputs that may have names which the inputs lack.
  // It runs by unification: it is declarative, or takes outputs from one that unifies.
  bool unifies = false;
  bool leads_to_unifying = false;  // Itself included.
  std::size_t group = 0;           // The same for judgments that lead to each other.

  [[nodiscard]] bool runs_steps() const { return has_rules() && !unifies; }
  // The outputs in which its answers can differ.
  [[nodiscard]] PlaceSet demandable() const { return is_function ? 0 : (1U << outputs.size()) - 1; }
};

// Its judgments and theorems stand in for those as written, in the same order.
struct Calculus : spec::Calculus {
  std::vector<Judgment> judgments;
  std::vector<Theorem> theorems;
  std::size_t rule_count = 0;

  [[nodiscard]] const spec::Calculus& written() const { return *this; }
  // Whether the step asks a judgment or function that rules define.
  [[nodiscard]] bool asks_rules(const Step& step) const {
    return step.asks_judgment() && judgments[step.judgment].runs_steps();
  }
};

}  // namespace fand
