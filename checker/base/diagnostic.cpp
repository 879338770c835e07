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

void throw_nesting_limit(const SourcePtr& source, Span span, std::size_t limit) {
  throw Error(Diagnostic(Code::NestingLimit, fmt::format("this is nested more than {} deep", limit))
                  .at(source, span)
                  .help("raise the limit with --max-nesting"));
}

}  // namespace fand
