#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "checker/terms/grammar.h"

// First-order formulas about a calculus's terms, with no order of evaluation. docs/coq.md says what
// they mean.
//
// A constructor has no place for its binders. Where it has a scope, it holds a *body*: the scope
// with de Bruijn indices for those names.

namespace fand::logic {

struct Node;
using Expr = std::shared_ptr<const Node>;
using Exprs = std::vector<Expr>;

struct Node {
  enum class Kind : std::uint8_t {
    Variable,      // Number `index`, spelt like `text`. With no sort it is a bound on names.
    Constructor,   // Constructor `index`, applied to the parts.
    Literal,       // `number` and `text`.
    Primitive,     // The total function `text`, applied to the parts.
    Open,          // The body parts[0], with the other parts for its names, outermost first.
    Close,         // The body that binds the other parts, which are names, in parts[0].
    Substitution,  // [parts[0] / parts[1]] parts[2]
  };

  Kind kind = Kind::Variable;
  int index = 0;
  SortId sort = kNoSort;
  Exprs parts;
  std::vector<SortId> kinds;  // For `Open`: the sorts of the names.
  std::int64_t number = 0;
  std::string text;

  [[nodiscard]] bool is_variable() const { return kind == Kind::Variable; }
  // It differs from every other such node that is not built alike.
  [[nodiscard]] bool is_rigid() const { return kind == Kind::Constructor || kind == Kind::Literal; }
};

struct Fact;

// There are values of the variables for which all the facts hold.
struct Block {
  Exprs variables;
  std::vector<Fact> facts;
};

struct Fact {
  enum class Kind : std::uint8_t {
    Holds,    // `relation`, of the terms.
    Equal,    // terms[0] = terms[1]
    Occurs,   // The name terms[0] is free in terms[1].
    Not,      // blocks[0]
    Or,       // One of the blocks. With none it is false.
    Every,    // The one fact of blocks[0], for all rising names terms[1...] from terms[0] on.
    Implies,  // blocks[1], in each way that blocks[0] holds.
  };

  Kind kind = Kind::Holds;
  std::size_t relation = 0;
  Exprs terms;
  std::vector<Block> blocks;

  // What an `Every` says of its names; and else the fact itself.
  [[nodiscard]] const Fact& core() const {
    return kind == Kind::Every ? blocks[0].facts[0] : *this;
  }
  [[nodiscard]] bool asks(std::size_t other) const {
    return kind == Kind::Holds && relation == other;
  }
};

// A rule, a lemma or a theorem: the conclusion holds in each way that the premises do.
struct Clause {
  std::string name;
  Block premises;
  Block conclusion;

  // Of a rule.
  [[nodiscard]] const Exprs& head() const { return conclusion.facts[0].terms; }
  [[nodiscard]] Fact as_fact() const {
    return {Fact::Kind::Implies, 0, {}, {premises, conclusion}};
  }
};

inline Fact holds(std::size_t relation, Exprs terms) {
  return {Fact::Kind::Holds, relation, std::move(terms)};
}
inline Fact equation(Expr left, Expr right) {
  return {Fact::Kind::Equal, 0, {std::move(left), std::move(right)}};
}
inline Fact negation(Block block) {
  return {Fact::Kind::Not, 0, {}, {std::move(block)}};
}
inline Fact negation(Fact fact) {
  return negation(Block{{}, {std::move(fact)}});
}
inline Fact disjunction(std::vector<Block> blocks) {
  return {Fact::Kind::Or, 0, {}, std::move(blocks)};
}
// The fact with another core.
Fact with_core(Fact fact, Fact core);

Expr make(Node node);
Expr with_parts(const Expr& node, Exprs parts);

// Values for variables, by their numbers.
using Assignment = std::map<int, Expr>;

// Gives each variable a number of its own. Later ones have higher numbers.
class Variables {
 public:
  Expr make(SortId sort, std::string spelling);
  // New ones like these. `renaming` gets them.
  Exprs renewed(const Exprs& variables, Assignment& renaming);
  Block renewed(const Block& block);
  Clause renewed(const Clause& clause);
  [[nodiscard]] int next() const { return next_; }

 private:
  int next_ = 1;
};

bool same(const Expr& left, const Expr& right);
bool same(const Exprs& left, const Exprs& right);

// `change` gives what replaces a node, or null to look inside it.
using Change = std::function<Expr(const Expr&)>;
Expr changed(const Expr& term, const Change& change);
Fact changed(Fact fact, const Change& change);
Block changed(Block block, const Change& change);

Change by(const Assignment& assignment);

// Whether `test` holds of some node, or some fact, at any depth.
bool has(const Expr& term, const std::function<bool(const Expr&)>& test);
bool has(const Fact& fact, const std::function<bool(const Expr&)>& test);
bool has_fact(const Fact& fact, const std::function<bool(const Fact&)>& test);

bool mentions(const Expr& term, const Expr& variable);
bool mentions(const Exprs& terms, const Expr& variable);
bool mentions(const Fact& fact, const Expr& variable);
bool mentions(const std::vector<Fact>& facts, const Expr& variable);
bool is_among(const Expr& variable, const Exprs& variables);

template <typename Item>
void append(std::vector<Item>& items, const std::vector<Item>& more) {
  items.insert(items.end(), more.begin(), more.end());
}

}  // namespace fand::logic
