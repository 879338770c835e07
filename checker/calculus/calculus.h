#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "checker/base/source.h"
#include "checker/terms/grammar.h"
#include "checker/terms/term.h"

// A calculus as its rule files state it: resolved and sorted, with no plan for searching it. It
// holds no terms, and so can be shared between threads. docs/meaning.md says what it means.

namespace fand {

class Store;

using JudgmentId = std::uint16_t;

// A set of a judgment's outputs or inputs, a bit each.
using PlaceSet = std::uint16_t;
constexpr std::size_t kMostOutputs = 8;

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
  std::optional<std::uint16_t> at;  // The metavariable whose value it points at.
};

// Computes an output. A predicate returns any term for yes. Null means undefined, or no.
using Primitive = Term (*)(Store& store, Terms inputs);

// A way to run programs by rules: `start` makes the first state, `step` is repeated while it
// applies, and `result` accepts the last state. Only `result` is required.
struct Semantics {
  bool runs_source = false;               // And not the elaboration.
  std::optional<ConstructorId> annotate;  // Wraps each subterm of the program with its type.
  std::optional<JudgmentId> start;
  std::optional<JudgmentId> step;
  JudgmentId result = 0;
  std::optional<JudgmentId> quick_step;  // It has the same answers as `step`, and builds no frames.
};

// Calls `visit` on a schema or pattern, and on everything inside it.
template <typename AnyPattern, typename Visit>
void for_each_part(AnyPattern& pattern, const Visit& visit) {
  visit(pattern);
  for (auto& child : pattern.children) {
    for_each_part(child, visit);
  }
}

namespace spec {

// schema ::= metavariable | "_" | literal | Constructor(schema*) | function(schema*)
//          | "[" schema "/" schema "]" schema
struct Schema {
  enum class Kind : std::uint8_t {
    Metavariable,  // The rule's metavariable number `index`.
    Wildcard,
    Literal,       // A leaf of kind `index`.
    Constructor,   // Constructor `index`, applied to the children.
    Call,          // Function `index`, applied to the children.
    Substitution,  // [children[0] / children[1]] children[2]
  };

  Kind kind = Kind::Wildcard;
  std::uint16_t index = 0;
  SortId sort = kNoSort;
  std::vector<Schema> children;
  std::int64_t number = 0;
  std::string text;

  // It can be built, but not taken apart.
  [[nodiscard]] bool is_computed() const {
    return kind == Kind::Call || kind == Kind::Substitution;
  }
  bool operator==(const Schema&) const = default;
};

// formula ::= ["not"] ( judgment | schema "=" schema | entry "in" context | name "notin" schema )
//           | "fresh" name
//
// As a premise, its inputs are built and its outputs are matched. As a conclusion it is the other
// way round. An output that is left out is a wildcard.
struct Formula {
  enum class Kind : std::uint8_t {
    Judge,   // `judgment`, which may be a function, relates the inputs to the outputs.
    Call,    // The same, for a call inside a term. No formula is one, but the engine's steps are.
    Match,   // inputs[0] = outputs[0]
    Lookup,  // outputs[0] is the newest entry for the name inputs[1] in the context inputs[0].
    Occurs,  // The name inputs[0] is free in inputs[1].
    Fresh,   // outputs[0] is a new name.
  };

  Kind kind = Kind::Judge;
  bool negated = false;
  JudgmentId judgment = 0;
  std::vector<Schema> inputs;
  std::vector<Schema> outputs;
  Origin origin;
  Wording wording;
  bool is_implicit = false;            // The loader has added it, and no derivation shows it.
  std::vector<std::string> witnesses;  // For an `or`, what only some of its alternatives bind.
};

// One that first occurs in a negated premise belongs to that premise alone, so two of a rule may
// have one name.
struct Metavariable {
  std::string name;
  SortId sort = kNoSort;
  bool is_invented = false;  // A binder that is built before anything has matched it.
};

struct Rule;

// For a rule `E[p] --> E[q]`: the rule `p --> q`.
struct Local {
  struct Hole {
    SortId frames = kNoSort;
    std::size_t input = 0;
    std::size_t output = 0;

    bool operator==(const Hole&) const = default;
  };

  Hole hole;
  std::shared_ptr<const Rule> rule;
};

// rule ::= formula* "----" Name formula
struct Rule {
  std::string name;  // Empty for a function's equation.
  std::vector<Metavariable> metavariables;
  std::vector<Formula> premises;
  Formula conclusion;
  bool edited = false;          // It is from a file that is not built in.
  std::vector<Origin> written;  // Its premises as the file has them.
  std::optional<Local> local;
};

// Rules are shared by a calculus, its variants, and the plans for them.
using RulePtr = std::shared_ptr<const Rule>;

inline RulePtr renamed(Rule rule, std::string_view name) {
  rule.name = name;
  return std::make_shared<Rule>(std::move(rule));
}

// How to speak of a failed goal that the rule applies to.
struct Explanation {
  RulePtr rule;
  Wording wording;
};

// proposition ::= formula* "====" name formula+
//
// For all values of the variables and all ways to meet the premises, the conclusions hold in some
// way.
struct Proposition {
  struct Variable {
    std::string name;
    SortId sort = kNoSort;
    bool is_declared = false;  // A name that the proposition binds, or puts in a context.
  };

  // Its premises are all of the lines, and its first metavariables are the variables.
  RulePtr lines;
  std::size_t premise_count = 0;
  std::vector<Variable> variables;  // Contexts come first, then declared names.

  [[nodiscard]] std::span<const Formula> premises() const {
    return std::span(lines->premises).first(premise_count);
  }
  [[nodiscard]] std::span<const Formula> conclusions() const {
    return std::span(lines->premises).subspan(premise_count);
  }
};

// What a rule file says about a theorem, apart from stating it.
struct Claim {
  std::string name;
  std::string calculus;
  bool claimed = true;
  // For a proof by induction.
  bool is_provable = false;  // `prove` takes it up unasked.
  std::vector<std::string> measure;
  std::vector<std::string> lemmas;
  bool may_diverge = false;  // A case whose search does not end is no case.
};

// Propositions that are named `name` or `name/part`.
struct Theorem : Claim {
  std::vector<Proposition> parts;
};

// What a derivation shows of a judgment that the loader has made.
enum class Helper : std::uint8_t {
  None,         // It is the user's own.
  Opaque,       // One line, as for a side condition.
  Transparent,  // Its premises, in its place.
};

// One way to make a term with a hole.
struct FrameForm {
  Origin origin;
  ConstructorId constructor = 0;
  bool edited = false;
  bool is_hole = false;  // And nothing else.
};

// The declaration of a judgment or function.
struct Signature {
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
  Origin origin;
  Helper helper = Helper::None;
  std::string helper_key;    // For a helper that serves many rules.
  bool is_choice = false;    // A helper with no inputs and no rules, whose output is any term.
  bool is_equality = false;  // A helper that compares terms but for the order in their maps.
  bool is_declarative = false;
  std::optional<JudgmentId> decided_by;  // Its "no" is taken for this one's.
  // How many of its last inputs are shared parameters. Each takes two pieces of the notation.
  std::size_t shared = 0;

  [[nodiscard]] bool has_rules() const { return primitive == nullptr && !external && !is_choice; }
  // The notation without the shared parameters.
  [[nodiscard]] Notation own_notation() const {
    return {notation.begin(), notation.end() - static_cast<std::ptrdiff_t>(2 * shared)};
  }
  // The inputs and outputs in the order of the notation.
  [[nodiscard]] std::vector<Term> in_written_order(Terms input_terms, Terms output_terms) const;
};

struct Judgment : Signature {
  std::vector<RulePtr> rules;  // In order.
  std::vector<Explanation> explanations;
};

struct Calculus {
  std::string name;
  Grammar grammar;
  std::vector<Judgment> judgments;
  std::vector<std::string> used;  // The calculi whose judgments it may use unqualified.
  std::vector<Theorem> theorems;
  std::vector<Origin> removals;                                 // The names after each `remove`.
  std::map<std::string, std::string, std::less<>> typesetting;  // LaTeX, by token.

  std::string surface;  // The parser for programs; empty for the grammar's own notation.
  std::optional<JudgmentId> check;
  std::optional<JudgmentId> verify;
  std::map<std::string, Semantics, std::less<>> engines;
  std::vector<std::string> paths;  // Of its files that are not built in.
  std::vector<FrameForm> frame_forms;
  Words symbols;    // Those of `∈`, `∉` and `≠` that its side conditions are written with.
  Notation shared;  // The parameters of the judgments that are declared from here on.
  // A token that stands for each of some others in turn, so that one rule serves several modes.
  std::map<std::string, std::vector<std::string>> modes;
  SourcePtr last_file;  // That which was named, and not just extended.

  // The judgments that text in this calculus can name, its own first.
  [[nodiscard]] std::vector<JudgmentId> visible_judgments() const;
  [[nodiscard]] std::optional<JudgmentId> find_judgment(std::string_view judgment) const;
  // The helper that compares terms of a sort that holds maps, if any judgment needs it.
  [[nodiscard]] std::optional<JudgmentId> equality_of(SortId sort) const;
  // Whether nothing need give this input a value: a context starts empty, and a shared name is
  // spelt as it is declared.
  [[nodiscard]] bool has_default(const Signature& judgment, std::size_t input) const;
  // The first input of a judgment that is not a context.
  [[nodiscard]] std::size_t subject_of(JudgmentId judgment) const;
};

// Calls `visit` on each schema of a formula, and on everything inside them.
template <typename Visit>
void for_each_schema(const Formula& formula, const Visit& visit) {
  for (const std::vector<Schema>* schemas : {&formula.inputs, &formula.outputs}) {
    for (const Schema& schema : *schemas) {
      for_each_part(schema, visit);
    }
  }
}

template <typename Visit>
void for_each_schema(const Rule& rule, const Visit& visit) {
  for_each_schema(rule.conclusion, visit);
  for (const Formula& premise : rule.premises) {
    for_each_schema(premise, visit);
  }
}

// Those of its premises, and the functions that it calls. One may be listed twice.
std::vector<JudgmentId> judgments_asked(const Rule& rule);
// For each judgment, whether the rule's premises and calls can lead to it.
std::vector<bool> judgments_below(const Calculus& calculus, const Rule& rule);

}  // namespace spec

std::vector<JudgmentId> judgments_of(const spec::Calculus& calculus,
                                     const std::vector<std::string>& calculi);

}  // namespace fand
