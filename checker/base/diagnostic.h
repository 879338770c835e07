#pragma once

#include <cstdint>
#include <exception>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "checker/base/source.h"

namespace fand {

// The exit status of a command.
enum class Status : std::uint8_t { Yes = 0, No = 1, Misuse = 2, Undecided = 3, Failed = 4 };

enum class Code : std::uint8_t {
#define FAND_CODE(identifier, name, status) identifier,
#include "checker/base/codes.def"
#undef FAND_CODE
};

struct CodeInfo {
  std::string_view name;
  Status status;
};

// Indexed by `Code`.
std::span<const CodeInfo> all_codes();

struct Label {
  Span span;
  std::string text;
};

// A rejection, a limit or a fault, as data. The first label is where it is reported.
struct Diagnostic {
  Diagnostic(Code kind, std::string text);

  Diagnostic&& at(SourcePtr file, Span span, std::string text = {}) &&;
  Diagnostic&& note(std::string text) &&;
  Diagnostic&& help(std::string text) &&;

  [[nodiscard]] std::string_view code_name() const;

  Code code;
  Status status;
  std::string message;
  SourcePtr source;
  std::vector<Label> labels;
  std::vector<std::string> notes;
  std::string advice;
  // For a rejection: the rule that could not be applied, and its premise as the rule file has it.
  std::string rule;
  std::string premise;
  std::vector<Diagnostic> others;  // Further faults that were found in the same run.
};

class Error : public std::exception {
 public:
  explicit Error(Diagnostic reason) : diagnostic(std::move(reason)) {}
  [[nodiscard]] const char* what() const noexcept override { return diagnostic.message.c_str(); }

  Diagnostic diagnostic;
};

[[noreturn]] void throw_step_limit(std::string_view activity, std::uint64_t limit);
[[noreturn]] void throw_output_limit(std::string_view what, std::size_t limit);
// For a search whose rules give no answer, yes or no.
[[noreturn]] void throw_negation_loop();
[[noreturn]] void throw_unordered_answers();
[[noreturn]] void throw_external(const std::string& judgment);
[[noreturn]] void throw_nesting_limit(const SourcePtr& source, Span span, std::size_t limit);

}  // namespace fand
