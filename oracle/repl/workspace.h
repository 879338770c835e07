#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "checker/programs/inquiry.h"

namespace fand {

class Dialect;

// What a repl keeps between lines: a calculus, and the definitions so far. Those are put in front
// of each expression, and run again with it. What they print is shown only the first time.
class Workspace {
 public:
  // Is given what programs print, and the lines that answer a request.
  using Writer = std::function<void(std::string_view)>;

  // `calculus` is a built-in name or a path. Throws if it cannot be loaded.
  Workspace(const std::string& calculus, const Limits& limits, Writer write);

  // Keeps a definition and writes its type, or runs an expression and writes its value and type.
  void enter(const std::string& text);
  // Changes to the file's calculus, runs the file, and keeps its definitions.
  void load_program(const std::string& path);
  // Drops the definitions if the new calculus does not accept them.
  void change_calculus(const std::string& name);
  void reset() { kept_ = {}; }

  [[nodiscard]] std::string type_of(const std::string& expression) const;
  // The expression as a whole program, with the definitions only if it needs them. Empty if the
  // text is not an expression.
  [[nodiscard]] std::optional<std::string> as_program(const std::string& text) const;
  // A goal is read without the definitions, so this writes their type aliases out in it.
  [[nodiscard]] std::string without_aliases(const std::string& goal) const;

  [[nodiscard]] const std::string& calculus_name() const { return name_; }
  [[nodiscard]] const std::string& definitions() const { return kept_.definitions; }

  // For dialects.
  [[nodiscard]] const Calculus& calculus() const { return calculus_; }
  [[nodiscard]] const Limits& limits() const { return limits_; }
  [[nodiscard]] SourcePtr source(const std::string& text) const;
  [[nodiscard]] bool can_read(const std::string& program) const;
  // The program that evaluates an expression after the definitions.
  [[nodiscard]] std::string around(const std::string& expression,
                                   const std::string& more_definitions = {}) const;

 private:
  struct Kept {
    std::string definitions;
    std::size_t printed_bytes = 0;
    std::size_t listed = 0;  // See `Dialect::news`.
  };

  struct Run {
    std::string value;
    std::string type;
    std::size_t printed_bytes = 0;  // Those that were not shown too.
  };

  [[nodiscard]] const Dialect& dialect() const;
  [[nodiscard]] Inquiry inquire(const std::string& program) const;
  [[nodiscard]] bool accepts(const std::string& program) const;
  [[nodiscard]] Run run(const std::string& program, std::size_t shown_bytes) const;

  [[nodiscard]] std::optional<std::string> definitions_in(const std::string& program) const;
  std::vector<std::string> keep(const std::string& definitions, std::string_view newest,
                                std::size_t shown_bytes);
  void define(const std::string& text);
  void evaluate(const std::string& expression);

  Limits limits_;
  Writer write_;
  std::string name_;
  Calculus calculus_;
  Kept kept_;
};

}  // namespace fand
