#pragma once

#include <span>

#include "checker/loader/rule_reader.h"
#include "checker/plan/rule_compiler.h"

namespace fand {

// Reads and compiles in one go.
class RuleCompiler {
 public:
  RuleCompiler(const Calculus& calculus, SourcePtr file)
      : calculus_(calculus), reader_(calculus, std::move(file)) {}

  Rule rule(std::span<const ParsedLine> premises, const ParsedLine& conclusion) {
    return compile_rule(calculus_,
                        std::make_shared<spec::Rule>(reader_.rule(premises, conclusion)));
  }
  Proposition proposition(std::span<const ParsedLine> lines, std::size_t premises) {
    return compile_proposition(calculus_, reader_.proposition(lines, premises));
  }
  Explanation explanation(const ParsedLine& goal, std::span<const ParsedLine> conditions) {
    return compile_explanation(calculus_, reader_.explanation(goal, conditions));
  }

 private:
  const Calculus& calculus_;
  RuleReader reader_;
};

}  // namespace fand
