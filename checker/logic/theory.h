#pragma once

#include "checker/calculus/calculus.h"
#include "checker/logic/scoping.h"

namespace fand::logic {

// The least relation that its rules allow. Its inputs come before its outputs.
struct Relation {
  enum class Role : std::uint8_t {
    Judgment,
    Function,
    Lookup,  // A context, a key, and the rest of the newest entry with that key.
    Less,    // The primitive on integers. It has no rules.
    Derived,
  };

  std::string name;
  Role role = Role::Derived;
  std::vector<SortId> sorts;
  std::size_t inputs = 0;
  std::vector<Clause> rules;
  std::vector<const spec::Rule*> written;  // For each rule of a judgment or function.
  std::optional<JudgmentId> judgment;      // Whose notation it has.
  ConstructorId entry = 0;                 // For a lookup.
  std::string left_out;                    // Why it cannot be expressed, if it cannot.
};

struct Statement {
  const spec::Theorem* theorem = nullptr;
  const spec::Proposition* proposition = nullptr;
  Clause clause;
  std::string left_out;
};

// Thrown while a rule is translated.
struct Inexpressible {
  std::string reason;
};

// A calculus as inductive relations, and its theorems as formulas about them.
class Theory {
 public:
  explicit Theory(const spec::Calculus& its_calculus);

  // These make the relation if it is new.
  std::size_t relation_for(JudgmentId id);
  std::size_t lookup_for(ConstructorId entry);
  // That no key of a map is there twice.
  std::size_t uniqueness_for(SortId map);
  std::size_t add(Relation relation);

  [[nodiscard]] const spec::Judgment* judgment_of(std::size_t relation) const;
  // Whether it is the loader's helper with such a key.
  [[nodiscard]] bool is_helper(std::size_t relation, std::string_view key) const;
  // Those that lead to each other are together, and after those that they ask.
  [[nodiscard]] std::vector<std::vector<std::size_t>> components() const;
  // Those that the fact asks, and so on.
  [[nodiscard]] std::set<std::size_t> below(const Fact& fact) const;

  Expr variable(SortId sort);
  // With a new variable for each part.
  Expr any_node(ConstructorId constructor);

  const spec::Calculus& calculus;
  const Scoping scoping;
  const std::vector<PlaceSet> new_names;  // By judgment: the outputs that may have some.
  const std::vector<bool> chooses;        // By judgment: whether its outputs may be any terms.
  Variables variables;
  std::vector<Relation> relations;
  std::vector<Statement> statements;  // One for each proposition.

 private:
  void define(std::size_t relation);
  void add_statements();
  void leave_out_dependents();

  std::map<std::string, std::size_t> by_key_;
  std::string asker_;  // The rule that is being translated, after which helpers are named.
};

}  // namespace fand::logic
