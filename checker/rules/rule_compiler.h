#pragma once

#include <set>
#include <span>
#include <string>
#include <vector>

#include "checker/rules/calculus.h"
#include "checker/rules/outline.h"
#include "checker/syntax/statement_parser.h"

namespace fand {

struct ParsedLine {
  const Line* line = nullptr;
  StatementTree statement;
};

// Checks the modes and sorts of one rule, and turns it into steps over numbered slots.
class RuleCompiler {
 public:
  RuleCompiler(const Calculus& calculus, SourcePtr file)
      : calculus_(calculus), file_(std::move(file)) {}

  Rule rule(std::span<const ParsedLine> premises, const ParsedLine& conclusion);
  Proposition proposition(std::span<const ParsedLine> lines, std::size_t premises);
  Explanation explanation(const ParsedLine& goal, std::span<const ParsedLine> conditions);

 private:
  void find_binders(const ParsedLine& parsed);
  void add_inputs(const ParsedLine& conclusion);
  void add_premise(const ParsedLine& premise);
  Step side_condition(const StatementTree& statement);
  void add_step(Step step, const std::vector<const Tree*>& outputs,
                const std::vector<SortId>& sorts);
  Wording wording(const Line& line);

  std::vector<Pattern> match_whole(const std::vector<const Tree*>& trees,
                                   const std::vector<SortId>& sorts);
  Pattern match(const Tree& tree);
  Pattern build(const Tree& tree);
  void prebuild_computed_parts(const Tree& tree);
  Pattern call(const Tree& tree);
  Pattern metavariable(const Tree& tree);
  Pattern node(const Tree& tree);

  [[nodiscard]] std::optional<SlotId> slot_named(std::string_view name) const;
  [[nodiscard]] std::optional<SlotId> slot_of(const Tree& tree) const;
  [[nodiscard]] bool is_known(const Tree& tree) const;
  SlotId new_slot(std::string name, SortId sort);
  [[noreturn]] void fail(const Tree& tree, Code code, std::string message,
                         std::string help = {}) const;

  const Calculus& calculus_;
  SourcePtr file_;
  Rule rule_;
  // In a proposition, a metavariable that nothing binds is one of these.
  std::optional<std::vector<Proposition::Variable>> variables_;
  std::set<std::string> declared_;  // Names that it puts in a context.
  std::set<std::string> binders_;   // Names that the rule binds somewhere, and so may invent.
  std::vector<std::pair<const Tree*, SlotId>> wholes_;  // Trees whose value a slot already holds.
  std::vector<std::pair<const Tree*, Pattern>> prebuilt_;
};

}  // namespace fand
