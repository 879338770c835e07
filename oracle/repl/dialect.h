#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace fand {

class Workspace;

// How a language writes definitions, and makes a program of them. In this one, a definition starts
// with `let` or `type`, ends with a terminator, and is followed by the rest of the program.
class Dialect {
 public:
  explicit Dialect(std::string_view terminator) : terminator_(terminator) {}
  Dialect(const Dialect&) = delete;
  Dialect& operator=(const Dialect&) = delete;
  virtual ~Dialect() = default;

  [[nodiscard]] virtual std::string program(const std::string& definitions,
                                            const std::string& expression) const;
  // Whether a line that is typed is a definition, and whether a whole file is only definitions.
  [[nodiscard]] virtual bool is_definition(const Workspace& workspace,
                                           const std::string& line) const;
  [[nodiscard]] virtual bool only_defines(const Workspace& /*workspace*/,
                                          const std::string& /*file*/) const {
    return false;
  }
  // With what must come between it and the rest of a program.
  [[nodiscard]] virtual std::string terminated(std::string_view definition) const;
  // The definition that keeps an expression's effects for later lines, if there is need of one.
  [[nodiscard]] virtual std::string remembered(const std::string& /*expression*/) const {
    return {};
  }

  // A program that runs `definitions`, the last of which is `newest`.
  [[nodiscard]] virtual std::string runner(const std::string& definitions,
                                           std::string_view newest) const;
  // The lines to show, given that program's type. `listed` counts those that were shown before.
  virtual std::vector<std::string> news(const std::string& type, std::string_view newest,
                                        std::size_t& listed) const;

  // The parts of a program that may be its definitions, longest first.
  [[nodiscard]] virtual std::vector<std::string_view> prefixes(const Workspace& workspace,
                                                               const std::string& program) const;
  // A goal is read without the definitions, so this writes their type aliases out in it.
  [[nodiscard]] virtual std::string without_aliases(const Workspace& /*workspace*/,
                                                    const std::string& goal) const {
    return goal;
  }

 private:
  std::string_view terminator_;
};

}  // namespace fand
