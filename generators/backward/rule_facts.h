#pragma once

#include <optional>
#include <vector>

#include "generators/backward/rule_graph.h"
#include "generators/core/vocabulary.h"

// What is worked out once about a calculus, for running its rules backwards.

namespace fand {

struct JudgmentFacts {
  enum class Role : std::uint8_t {
    Shaping,  // It relates terms, as typing does.
    Check,    // It is about one term, as well-formedness is, and had better wait for the others.
    Function,
    Opaque,    // It has no rules, so it waits until its inputs are whole.
    Identity,  // Its output is its last input, but for the links of a group.
    Entry,     // It adds an entry to a map, which `constructor` does well enough.
    Equality,
    Needless,  // What it does is done anyway.
  };

  Role role = Role::Shaping;
  ConstructorId constructor = 0;
  std::size_t subject = 0;  // Its first input that is not a context.
  // Two inputs, if it tends to hold when they are equal.
  std::optional<std::pair<std::size_t, std::size_t>> reflexive;
};

struct RuleFacts {
  std::vector<spec::Schema> heads;  // The inputs, with the patterns that the first premises match.
  std::vector<int> mentions;        // Of each metavariable, but in the conclusion's outputs.
  std::optional<ConstructorId> subject;  // That which its judgment's subject must have.
  bool is_risky = false;     // It recurs, and has a premise that what comes of that may not meet.
  int branches = 0;          // Premises that lead back to its judgment.
  bool is_linear = true;     // No metavariable is twice in the conclusion.
  bool recurs = false;       // It asks its own judgment, or leads back to it about a part.
  bool is_internal = false;  // It is about a form that no program has.
  bool is_removed = false;
};

struct CalculusFacts {
  CalculusFacts(const Calculus& calculus, const Vocabulary& vocabulary, const RuleGraph& graph);

  std::vector<JudgmentFacts> judgments;
  std::vector<RuleFacts> rules;  // By serial.
};

// How often each metavariable occurs in these lines.
std::vector<int> count_mentions(const spec::Rule& rule, std::span<const spec::Formula> lines);

}  // namespace fand
