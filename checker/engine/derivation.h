#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "checker/engine/failure.h"
#include "checker/notation/printer.h"

namespace fand {

// A judgment or side condition with terms in its places. An output that is not known is a hole.
struct Statement {
  Step::Kind kind = Step::Kind::Judge;
  bool negated = false;
  JudgmentId judgment = 0;
  std::vector<Term> inputs;
  std::vector<Term> outputs;
  bool shows_shared = false;      // Its line has the shared parameters.
  std::string_view context_name;  // For a lookup. A shared parameter is shown by this alone.
};

// A rule's step, given the slots bound before it, or those after it too if it holds.
Statement statement_of(Store& store, const Step& step, Terms slots);
Statement statement_of(Store& store, const Goal& goal);
Statement statement_of(const Answer& answer);

// How a statement is written: a notation, and the terms in its places.
struct StatementLine {
  Notation notation;
  std::vector<Term> terms;
  bool is_negated = false;  // By a `not` in front.
};

StatementLine line_of(const spec::Calculus& calculus, const Statement& statement);
std::string print(const Calculus& calculus, const Statement& statement, Printer& printer);

// The steps of a derivation, each once, from its conclusion upwards.
std::vector<const Answer*> steps_of(const Answer& root);

// Derivations as plain data. A subtree that is used twice is one node.
class Derivations {
 public:
  using NodeId = std::size_t;

  enum class Outcome : std::uint8_t {
    Holds,
    Blocked,  // A premise does not hold.
    Fails,    // The root cause.
    Untried,  // A premise after one that does not hold. It has `written` in place of a statement.
  };

  struct Node {
    Outcome outcome = Outcome::Holds;
    const Rule* rule = nullptr;  // Null for a side condition, and where no rule applies.
    Statement statement;
    std::string_view written;
    std::vector<NodeId> premises;
    bool is_elided = false;  // It has premises that are not shown.
  };

  explicit Derivations(Solver& solver) : solver_(solver) {}

  NodeId add(Node node);
  NodeId add(const Answer& answer);
  NodeId add(const unification::Proof& proof);
  // The tree as far as it got.
  NodeId add(const Failure& failure);
  // Adds the step to a list; or its premises, if it is of a transparent helper.
  void append(std::vector<NodeId>& premises, NodeId id) const;

  [[nodiscard]] const Node& operator[](NodeId id) const { return nodes_[id]; }
  [[nodiscard]] const Calculus& calculus() const { return solver_.calculus(); }
  [[nodiscard]] Store& store() const { return solver_.store(); }

 private:
  std::vector<NodeId> add_premises(const Rule& rule, std::span<const Answer* const> answers,
                                   Terms slots);
  NodeId add_premise(const Step& step, const Answer& answer, Terms slots);
  NodeId add_swapped(NodeId id, Term one, Term other, std::unordered_map<NodeId, NodeId>& done);
  NodeId add_failed_premise(const FailedGoal& failed, const Attempt& attempt);

  Solver& solver_;
  std::vector<Node> nodes_;
  std::unordered_map<const Answer*, NodeId> known_;
  std::unordered_map<const unification::Proof*, NodeId> known_proofs_;
};

}  // namespace fand
