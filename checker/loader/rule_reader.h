#pragma once

#include <set>
#include <span>
#include <string>
#include <vector>

#include "checker/calculus/calculus.h"
#include "checker/loader/outline.h"
#include "checker/notation/statement_parser.h"

namespace fand {

struct ParsedLine {
  const Line* line = nullptr;
  StatementTree statement;
  bool is_implicit = false;
  std::vector<std::string> witnesses;
};

// Turns the parsed lines of one rule into plain data, and checks their sorts and modes: whatever is
// built has only metavariables that are bound by then.
class RuleReader {
 public:
  RuleReader(const spec::Calculus& calculus, SourcePtr file)
      : calculus_(calculus), file_(std::move(file)) {}

  spec::Rule rule(std::span<const ParsedLine> premises, const ParsedLine& conclusion);
  spec::Proposition proposition(std::span<const ParsedLine> lines, std::size_t premises);
  spec::Explanation explanation(const ParsedLine& goal, std::span<const ParsedLine> conditions);

 private:
  void find_binders(const ParsedLine& parsed);
  void read_inputs(const ParsedLine& conclusion);
  void read_premise(const ParsedLine& premise);
  void read_equation(const StatementTree& statement, spec::Formula& formula);
  void read_outputs(const std::vector<const Tree*>& trees, const std::vector<SortId>& sorts,
                    spec::Formula& formula);
  void check_side_condition(const StatementTree& statement) const;
  Wording wording(const Line& line) const;

  std::vector<spec::Schema> match_all(const std::vector<const Tree*>& trees,
                                      const std::vector<SortId>& sorts);
  spec::Schema match(const Tree& tree, SortId sort);
  spec::Schema build(const Tree& tree, SortId sort);
  void refuse_unless_plain(const Tree& tree) const;
  void build_computed_parts(const Tree& tree);
  [[nodiscard]] SortId sort_at(const Tree& parent, std::size_t place) const;
  [[nodiscard]] SortId sort_of(const Tree& tree) const;

  [[nodiscard]] std::optional<std::uint16_t> bound(std::string_view name) const;
  [[nodiscard]] bool is_known(const Tree& tree) const;
  spec::Schema bind(const Tree& metavariable);
  void declare(spec::Metavariable metavariable);
  [[noreturn]] void fail(const Tree& tree, Code code, std::string message,
                         std::string help = {}) const;

  const spec::Calculus& calculus_;
  SourcePtr file_;
  spec::Rule rule_;
  std::vector<std::uint16_t> in_scope_;  // The metavariables that are bound so far.
  // In a proposition, a metavariable that nothing binds is one of these.
  std::optional<std::vector<spec::Proposition::Variable>> variables_;
  std::set<std::string> declared_;  // Names that it puts in a context.
  std::set<std::string> binders_;   // Names that the rule binds somewhere, and so may invent.
  bool in_conclusion_ = false;
};

}  // namespace fand
