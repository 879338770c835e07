#include "cli/answers.h"

#include <fmt/core.h>

namespace fand::cli {

Answers answers_of(const Options& options, Inquiry& inquiry) {
  if (inquiry.first() == nullptr) {
    return {{}, inquiry.rejection()};
  }
  Answers answers{
      options.all ? inquiry.all(options.most_answers + 1) : std::vector{inquiry.first()},
      std::nullopt};
  if (answers.found.size() > options.most_answers) {
    answers.found.pop_back();
    answers.shortfall =
        Diagnostic(Code::AnswerLimit,
                   fmt::format("there are more results than these {}", options.most_answers))
            .help("raise the limit with --max-answers");
  }
  return answers;
}

Status conclude(Invocation& invocation, const Answers& answers, Json json) {
  if (answers.shortfall) {
    return invocation.report(*answers.shortfall, std::move(json));
  }
  return invocation.options.wants_json() ? invocation.finish(std::move(json)) : Status::Yes;
}

}  // namespace fand::cli
