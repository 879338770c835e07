#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "checker/engine/solver.h"
#include "checker/notation/notation_parser.h"

namespace fand {

// A way to write programs, which a rule file chooses by `program surface=NAME`. This class itself
// is the usual one: the notation that the calculus declares.
class Surface {
 public:
  struct Description {
    std::string_view name = "grammar";
    std::string_view calculus;              // For its files, if they name none.
    std::vector<std::string_view> endings;  // Of those files, the usual one first.
    bool is_foreign = false;  // Other compilers read them, so they cannot name a calculus.
  };

  explicit Surface(Description given) : description(std::move(given)) {}
  Surface(const Surface&) = delete;
  Surface& operator=(const Surface&) = delete;
  virtual ~Surface() = default;

  // For a calculus that has this surface, once all its productions are declared.
  virtual void adapt(Grammar& /*grammar*/) const {}

  // Null leaves the text to the parser for declared notation.
  virtual Term read(const Calculus& /*calculus*/, Store& /*store*/, const SourcePtr& /*source*/,
                    const Limits& /*limits*/) const {
    return nullptr;
  }
  // More readings for the places of a goal, if it has any to offer.
  virtual NotationParser::Delegate goal_reader(const Calculus& /*calculus*/, Forest& /*forest*/,
                                               const SourcePtr& /*source*/,
                                               const Limits& /*limits*/) const {
    return nullptr;
  }
  // Words for a rejected program, if it has better ones than the rules.
  virtual std::optional<Diagnostic> rejection(Store& /*store*/, Term /*program*/,
                                              const SourcePtr& /*source*/) const {
    return std::nullopt;
  }

  virtual std::string program_text(Store& store, Term program) const;
  // `checked` has an output.
  virtual std::string checked_text(Store& store, const Answer& checked) const;
  // `line` has no control character.
  [[nodiscard]] virtual std::string comment(std::string line) const;

  const Description description;
};

}  // namespace fand
