#pragma once

#include <optional>
#include <vector>

#include "checker/notation/notation_parser.h"

namespace fand {

// statement ::= ["not"] ( judgment | term "=" term | term "!=" term
//                       | entry "in" context | name "notin" term | "fresh" name )
struct StatementTree {
  spec::Formula::Kind kind = spec::Formula::Kind::Judge;
  bool negated = false;
  JudgmentId judgment = 0;
  // For `Judge`, the judgment's; an output that is left out is null. For `Match`, the two sides
  // are the inputs. For `Lookup`, the input is the context and the output is the entry.
  std::vector<const Tree*> inputs;
  std::vector<const Tree*> outputs;
  std::size_t left_out = 0;  // Of the shared parameters, which then have their defaults.
};

// Reads a whole line as one of `judgments`, which are tried in order.
class StatementParser {
 public:
  StatementParser(const spec::Calculus& calculus, Forest& forest, NotationParser& parser,
                  std::vector<JudgmentId> judgments);

  StatementTree premise();
  // A judgment, or a function's equation. It may leave out its last outputs.
  StatementTree judgment();

  // `|- e : A` gives an output, or else is about the term `e : A`.
  bool prefers_outputs = true;

 private:
  using Sequences = std::vector<NotationParser::Sequence>;

  std::optional<StatementTree> any_judgment(std::size_t at, bool thorough);
  std::optional<StatementTree> one_judgment(JudgmentId id, std::size_t at);
  std::optional<StatementTree> side_condition(std::size_t at);
  std::optional<std::vector<const Tree*>> entry_in_context(const Production& entry, std::size_t at);
  std::optional<StatementTree> lookup(std::size_t at);
  [[nodiscard]] bool mentions(std::string_view token) const;

  const spec::Calculus& calculus_;
  Forest& forest_;
  NotationParser& parser_;
  std::vector<JudgmentId> judgments_;
  std::vector<SortId> sorts_;
};

}  // namespace fand
