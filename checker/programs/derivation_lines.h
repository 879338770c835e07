#pragma once

#include <optional>
#include <string>
#include <vector>

#include "checker/engine/derivation.h"
#include "checker/kernel/proof.h"
#include "checker/notation/printer.h"
#include "checker/programs/reader.h"

namespace fand {

// Turns the lines of a derivation into statements for the kernel, and back.
class DerivationLines {
 public:
  // Unless `keywords_avoided`, lines may be as the first release wrote them: a variable that the
  // first line binds may be spelt like a keyword in the others, and a binder that a rule leaves
  // unnamed may be opened with a name that is in use.
  DerivationLines(const Calculus& calculus, kernel::Search& search, const Limits& limits,
                  bool keywords_avoided);

  // The first line, which nothing else says what it must be. Throws if it cannot be read.
  std::vector<kernel::Statement> read_root(const std::string& text,
                                           std::optional<JudgmentId> judgment);

  // The ways to parse a line as a statement of the same form as `needed`. Throws if there are none.
  std::vector<kernel::Statement> parse(const std::string& text, const kernel::Statement& needed);

  // Those; or `needed` itself, if the line is just how that is printed. Such a line may not parse
  // as it, since two constructors may be written alike.
  std::vector<kernel::Statement> readings(const std::string& text, const kernel::Statement& needed);

  // Whether the line is, letter for letter, the statement with its terms cut to about so many
  // nodes.
  bool abridges(const std::string& text, const kernel::Statement& needed, std::size_t most_nodes);

  // For a message.
  std::string brief_text(const kernel::Statement& statement);

 private:
  std::vector<kernel::Statement> parse_goal(const std::string& text,
                                            std::optional<JudgmentId> judgment, bool is_root);
  kernel::Statement parse_condition(const std::string& text, const kernel::Statement& needed);
  bool is_printed_as(const std::string& text, const kernel::Statement& statement);
  bool has_text(const Statement& stored, const std::string& text, bool is_abridged);
  bool is_true_instance(const kernel::Statement& written, const kernel::Statement& needed);

  const Calculus& calculus_;
  kernel::Search& search_;
  kernel::Universe& universe_;
  Limits limits_;
  Store store_;  // It holds the terms of one line at a time.
  bool keywords_avoided_;
  bool may_join_names_;  // The file's writer may have given two names one spelling.
  Words spellings_;      // Of the names that the first lines bind or declare.
};

}  // namespace fand
