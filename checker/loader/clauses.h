#pragma once

#include <deque>
#include <functional>
#include <span>
#include <vector>

#include "checker/loader/rule_reader.h"

namespace fand {

// clause ::= statement | statement "..." statement | "distinct" item ("," item)* | "exists"
// metavariable+
//          | "for all" (statement | index) ("then" clause)+ | clause+ ("or" clause+)+
struct Clause {
  enum class Kind : std::uint8_t { Plain, Range, Distinct, ForAll, ForAllPositions, Or, Exists };

  Kind kind = Kind::Plain;
  const Line* line = nullptr;  // All of it.
  StatementTree
      statement;        // For a range, the last; for `Distinct` and `Exists`, the items as inputs.
  StatementTree first;  // Of a range.
  std::string index;
  std::vector<std::vector<Clause>> bodies;  // What follows `then`, or each alternative.
  bool is_implicit = false;
};

// Reads the lines above or below a rule's bar. A line is read whole if it can be. Otherwise it is
// split where there are three spaces, or joined with the next.
class ClauseReader {
 public:
  // Throws unless all of the text is one statement.
  using ParseStatement = std::function<StatementTree(std::string_view text)>;

  ClauseReader(const spec::Calculus& calculus, Forest& forest, SourcePtr file, ParseStatement parse)
      : calculus_(calculus), forest_(forest), file_(std::move(file)), parse_(std::move(parse)) {}

  // Throws an error that has one for each faulty line.
  std::vector<Clause> read(std::span<const Line> lines);

  // Each part that has been read by itself, in order, with its `then` or `or`.
  std::vector<Origin> parts;

 private:
  // The least that may be a clause.
  struct Unit {
    std::string_view text;
    std::size_t line = 0;
  };

  struct Part {
    std::string_view marker;  // "then", "or", or nothing.
    Clause clause;
    std::size_t line = 0;
  };

  void split(const Line& line, std::size_t number);
  bool read_from(std::size_t unit);
  std::optional<Part> try_part(std::string_view text);
  Part read_part(std::string_view text);
  Clause read_clause(std::string_view text);
  std::optional<Clause> read_range(std::string_view text);
  Clause read_items(Clause::Kind kind, std::string_view items);
  std::vector<Clause> nest();
  Clause nest_from(std::size_t& next);
  [[noreturn]] void report_faults();
  [[nodiscard]] std::size_t column_of(const Part& part) const;

  const spec::Calculus& calculus_;
  Forest& forest_;
  SourcePtr file_;
  ParseStatement parse_;
  std::span<const Line> lines_;
  std::vector<Unit> units_;
  std::vector<bool> is_dead_end_;
  std::vector<Part> parts_;
  std::deque<Line> made_;
};

}  // namespace fand
