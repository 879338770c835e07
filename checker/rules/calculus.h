#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "checker/base/source.h"
#include "checker/terms/grammar.h"
#include "checker/terms/term.h"

// A loaded rule file, as plain data that holds no terms and so can be shared between threads.

namespace fand {

class Store;

using JudgmentId = std::uint16_t;
using SlotId = std::uint16_t;

// A set of a judgment's outputs or inputs, a bit each.
using PlaceSet = std::uint8_t;
constexpr std::size_t kMostOutputs = 4;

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
  std::uint8_t binders = 0;  // As in the constructor's production.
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

// A place in a rule file.
struct Origin {
  SourcePtr file;
  Span span;

  [[nodiscard]] std::string_view text() const { return file->slice(span); }
};

// The words for a failure. `$A` stands for a metavariable's value, `$found` for an output that
// had the wrong form.
struct Wording {
  std::string message;
  std::string help;
  std::optional<SlotId> at;
};

// One action in running a rule. A written premise is one step, after any function calls and
// fresh names that it needs.
struct Step {
  enum class Kind : std::uint8_t {
    Judge,   // Ask `judgment` for the inputs, and match its outputs.
    Call,    // The same, for a function inside a term.
    Match,   // inputs[0] = outputs[0]
    Lookup,  // The newest entry for the name inputs[1] in the context inputs[0].
    Occurs,  // The name inputs[0] is free in inputs[1].
    Fresh,   // outputs[0] is a name that is free in no earlier slot.
  };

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
  std::array<PlaceSet, 1U << kMostOutputs> demand{};
  std::vector<Move> moves;  // Those that match the outputs.
  // For one that asks a judgment of up to 64 rules, the number of its inputs; else 0.
  std::uint8_t indexed_inputs = 0;
  bool is_indexed = false;      // It rules out a constructor for an input, and so does the index.
  bool is_deferred = false;     // It cannot fail, and serves no output but those deferred.
  bool reads_deferred = false;  // The search needs a deferred output of its answer.

  [[nodiscard]] bool asks_judgment() const { return kind == Kind::Judge || kind == Kind::Call; }
  [[nodiscard]] bool is_written() const { return kind != Kind::Call && kind != Kind::Fresh; }
};

struct Premise {
  Origin origin;
  Wording wording;
};

struct Slot {
  std::string name;  // Empty unless it is a metavariable.
  SortId sort = kNoSort;
};

// rule ::= premise* "----" Name conclusion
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
  std::uint16_t wasteful_demands = 0;
  std::size_t searched_steps = 0;  // The steps after these are all deferred.
  std::vector<Move> moves;         // Those that match inputs which the index allows.
  bool descends = false;           // Each step that can lead back to it asks about a smaller term.
  bool is_last = false;            // No later rule fits a goal that this one fits.
  bool is_tabled = false;          // It, or such a later rule, leads to recursion.
  bool compares_inputs = false;    // A metavariable occurs twice in them.
  bool edited = false;             // It is from a file that is not built in.
  std::size_t serial = 0;          // Counts through all the rules of a calculus.
};

// How to speak of a failed goal to which `pattern` applies. With no words, blame its failed
// premise.
struct Explanation {
  Rule pattern;
  Wording wording;
};

// proposition ::= premise* "====" name conclusion+
//
// For all values of the variables and all ways to meet the premises, the conclusions hold in some
// way. The rule's inputs are the variables, and its premises are all of the lines.
struct Proposition {
  struct Variable {
    std::string name;
    SortId sort = kNoSort;
    bool is_declared = false;  // A name that the proposition binds, or puts in a context.
  };

  Rule rule;
  std::vector<Variable> variables;  // Contexts come first, then declared names.
  std::size_t premise_steps = 0;    // The steps after these are the conclusions'.
};

// Propositions that are named `name` or `name/part`.
struct Theorem {
  std::string name;
  std::string calculus;
  std::vector<Proposition> parts;
  bool claimed = true;
  // For a proof by induction.
  bool is_provable = false;  // `prove` takes it up unasked.
  std::vector<std::string> measure;
  std::vector<std::string> lemmas;
};

// Computes an output. A predicate returns any term for yes. Null means undefined, or no.
using Primitive = Term (*)(Store& store, Terms inputs);

struct Judgment {
  std::string name;
  std::string calculus;  // The loaded calculus or one that it uses.
  Notation notation;     // For a function, without the result.
  std::vector<SortId> inputs;
  std::vector<SortId> outputs;
  PlaceSet output_places = 0;  // Among the places of the notation.
  bool is_function = false;
  bool edited = false;  // A file that is not built in has added, replaced or removed a rule.
  Primitive primitive = nullptr;
  bool external = false;  // Like a primitive, but supplied by whoever runs the search.
  // For an external function: the judgment for whose last input it searches.
  std::optional<JudgmentId> searches;
  std::vector<Rule> rules;  // In the order that they are tried.
  std::vector<Explanation> explanations;
  Origin origin;

  // Sets of rules, 64 to a word. Row `place * constructors + constructor` holds those that allow
  // that constructor at that input.
  std::vector<std::uint64_t> index;
  std::size_t index_words = 0;
  std::size_t frame_size = 0;  // The most that a rule needs, of slots and of steps.
  std::size_t most_steps = 0;
  PlaceSet deferred = 0;  // Outputs that are built only when they are read or demanded.
  // It has no outputs, and needs its context only to look up the names in its other inputs.
  bool shares_closed_goals = false;

  // The outputs in which its answers can differ.
  [[nodiscard]] PlaceSet demandable() const { return is_function ? 0 : (1U << outputs.size()) - 1; }
  [[nodiscard]] bool has_rules() const { return primitive == nullptr && !external; }
  // The inputs and outputs in the order of the notation.
  [[nodiscard]] std::vector<Term> in_written_order(Terms input_terms, Terms output_terms) const;
};

// A way to run programs by rules: `start` makes the first state, `step` is repeated while it
// applies, and `result` accepts the last state. Only `result` is required.
struct Semantics {
  bool runs_source = false;               // And not the elaboration.
  std::optional<ConstructorId> annotate;  // Wraps each subterm of the program with its type.
  std::optional<JudgmentId> start;
  std::optional<JudgmentId> step;
  JudgmentId result = 0;
};

struct Calculus {
  std::string name;
  Grammar grammar;
  std::vector<Judgment> judgments;
  std::vector<std::string> used;  // The calculi whose judgments it may use unqualified.
  std::size_t rule_count = 0;
  std::vector<Theorem> theorems;
  std::vector<Origin> removals;                                 // The names after each `remove`.
  std::map<std::string, std::string, std::less<>> typesetting;  // LaTeX, by token.

  std::string surface;  // The parser for programs; empty for the grammar's own notation.
  std::optional<JudgmentId> check;
  std::optional<JudgmentId> verify;
  std::map<std::string, Semantics, std::less<>> engines;
  std::vector<std::string> paths;  // Of its files that are not built in.

  // The judgments that text in this calculus can name, its own first.
  [[nodiscard]] std::vector<JudgmentId> visible_judgments() const;
  [[nodiscard]] std::optional<JudgmentId> find_judgment(std::string_view judgment) const;
  // Whether the step asks a judgment or function that rules define.
  [[nodiscard]] bool asks_rules(const Step& step) const {
    return step.asks_judgment() && judgments[step.judgment].has_rules();
  }
  // The first input of a judgment that is not a context.
  [[nodiscard]] std::size_t subject_of(JudgmentId judgment) const;
};

std::vector<JudgmentId> judgments_of(const Calculus& calculus,
                                     const std::vector<std::string>& calculi);

// Calls `visit` on the pattern and everything inside it.
template <typename AnyPattern, typename Visit>
void for_each_part(AnyPattern& pattern, const Visit& visit) {
  visit(pattern);
  for (auto& child : pattern.children) {
    for_each_part(child, visit);
  }
}

}  // namespace fand
