#include "checker/base/diagnostic.h"

#include <array>

#include <fmt/core.h>

namespace fand {

std::span<const CodeInfo> all_codes() {
  static constexpr std::array kCodes{
#define FAND_CODE(identifier, name, status) CodeInfo{name, Status::status},
#include "checker/base/codes.def"
#undef FAND_CODE
  };
  return kCodes;
}

Diagnostic::Diagnostic(Code kind, std::string text)
    : code(kind),
      status(all_codes()[static_cast<std::size_t>(kind)].status),
      message(std::move(text)) {}

Diagnostic&& Diagnostic::at(SourcePtr file, Span span, std::string text) && {
  source = std::move(file);
  labels.push_back({span, std::move(text)});
  return std::move(*this);
}

Diagnostic&& Diagnostic::note(std::string text) && {
  notes.push_back(std::move(text));
  return std::move(*this);
}

Diagnostic&& Diagnostic::help(std::string text) && {
  advice = std::move(text);
  return std::move(*this);
}

std::string_view Diagnostic::code_name() const {
  return all_codes()[static_cast<std::size_t>(code)].name;
}

void throw_step_limit(std::string_view activity, std::uint64_t limit) {
  throw Error(
      Diagnostic(Code::StepLimit, fmt::format("{} did not finish in {} steps", activity, limit))
          .help("raise the limit with --max-steps"));
}

void throw_output_limit(std::string_view what, std::size_t limit) {
  throw Error(Diagnostic(Code::OutputLimit, fmt::format("{} is longer than {} bytes", what, limit))
                  .help("raise the limit with --max-output"));
}

void throw_negation_loop() {
  throw Error(
      Diagnostic(Code::NegationLoop, "a goal depends on its own negation")
          .note("rules that lead from `not P` back to P do not say whether it holds")
          .note("an equation applies only if those before it do not, which is a `not` too"));
}

void throw_unordered_answers() {
  throw Error(Diagnostic(Code::UnorderedAnswers,
                         "a function takes the first of several answers, which have no order")
                  .note("they were found through a goal that meets itself")
                  .help("make the function a judgment, or add a premise that picks one answer"));
}

void throw_external(const std::string& judgment) {
  throw Error(Diagnostic(Code::Unsupported,
                         "`" + judgment + "` is external, and this command does not supply it"));
}

void throw_nesting_limit(const SourcePtr& source, Span span, std::size_t limit) {
  throw Error(Diagnostic(Code::NestingLimit, fmt::format("this is nested more than {} deep", limit))
                  .at(source, span)
                  .help("raise the limit with --max-nesting"));
}

}  // namespace fand
