#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "checker/kernel/search.h"

// Checking a derivation, step by step, each by the rule that it names.

namespace fand::kernel {

// A formula with terms in its places. An output that is left out, or not yet known, is null.
struct Statement {
  spec::Formula::Kind kind = spec::Formula::Kind::Judge;
  bool negated = false;
  JudgmentId judgment = 0;
  Terms inputs;
  Terms outputs;
  const spec::Formula* condition = nullptr;  // The premise that it is, if it needs no rule.
};

// Guesses at how a rule that unifies is used. Nothing rests on them.
struct Hints {
  Terms values;                // By metavariable.
  std::vector<Terms> outputs;  // By premise.
};

// A step of a derivation. It may be a premise of several others.
struct Inference {
  std::optional<std::string> rule;  // None for a side condition, a function or a negation.
  std::vector<const Inference*> premises;
  // The ways to read what it says as a statement of the form of the one that is given.
  std::function<std::vector<Statement>(const Statement&)> readings;
  // For the step's rule or one of its helpers', the statement that this must conclude, and the
  // number of premises that are used up. Empty if there is no such use. With no values, none are
  // needed.
  std::function<std::optional<Hints>(const spec::Rule&, const Statement&, std::size_t)> hints;
};

// What is wrong with a derivation. It is thrown.
struct Flaw {
  enum class Kind : std::uint8_t {
    SaysOtherwise,      // What it says is not `path.back().statement`.
    Circular,           // It is among its own premises.
    NoSuchRule,         // Among those of the judgment.
    NeedsNoRule,        // It names one.
    ConclusionDiffers,  // The rule's conclusion does not match.
    LacksPremise,       // `formula` is not given.
    NoInstance,         // Of a rule that unifies, with these premises.
    ExtraPremise,
    PremiseDiffers,  // The outputs of its premise number `premise` do not match `formula`.
    DoesNotHold,     // `formula`; or, if that is null, the step itself.
  };

  struct Place {
    const Inference* step = nullptr;
    std::size_t number = 0;  // Among the premises of the one before, from 1.
    Statement statement;     // What the rules need it to say.
  };

  Kind kind = Kind::SaysOtherwise;
  std::vector<Place> path;  // From the root to the step that is wrong.
  const spec::Formula* formula = nullptr;
  std::size_t premise = 0;
};

// Whether what is written is the statement, but for a one-to-one renaming of its free names. Rules
// cannot tell names apart, so if one is true the other is. A null on either side is passed over.
bool agrees(Universe& universe, const Statement& written, const Statement& statement);

class ProofChecker {
 public:
  explicit ProofChecker(Search& search) : search_(search) {}

  // Throws a `Flaw` unless the step derives the judgment for these inputs, and each step above it
  // says what it must. The search is used only for functions and negations.
  void check(const Inference& root, JudgmentId judgment, const Terms& inputs,
             const Terms& expected = {});

  std::size_t steps = 0;  // How many have been checked.

 private:
  // The rest of a step's check, given the instance so far and how many premises it has used.
  using Then = std::function<void(Instance&, std::size_t)>;

  // A rule at work, and the outputs that are expected of its premises.
  struct Use {
    const spec::Rule& rule;
    std::vector<Terms> expected;
  };

  Terms conclude(const Inference& step, std::size_t number, const Statement& needed);
  std::optional<Terms> reuse(const Statement& known, const Statement& needed);
  Terms compute(const Inference& step, const Statement& needed);
  Terms by_rule(const Inference& step, const Statement& needed);
  std::optional<Flaw::Kind> begin(const Inference& step, Use& use, Instance& instance,
                                  const Statement& needed, std::size_t used);
  void follow(const Inference& step, const Use& use, std::size_t next, Instance instance,
              std::size_t used, const Then& then);
  void follow_helper(const Inference& step, const spec::Formula& premise, const Terms& expected,
                     Instance& instance, std::size_t used, const Then& then);
  void check_premise(const Inference& step, const spec::Formula& premise, const Terms& expected,
                     Instance& instance, std::size_t& used);
  bool succeeds(const std::function<void()>& check, std::optional<Flaw>& furthest);
  Statement check_condition(const spec::Formula& premise, const Terms& inputs, Instance& instance);
  void require_said();
  [[noreturn]] void fail(Flaw::Kind kind, const spec::Formula* formula = nullptr,
                         std::size_t premise = 0) const;

  Search& search_;
  std::vector<Flaw::Place> path_;
  std::map<const Inference*, std::optional<Statement>> checked_;  // Empty while it is under way.
};

}  // namespace fand::kernel
