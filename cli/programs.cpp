// The commands that take a program: check, compile and elab.

#include <algorithm>
#include <array>
#include <filesystem>
#include <ostream>

#include "checker/programs/inquiry.h"
#include "checker/programs/surface.h"
#include "cli/answers.h"
#include "native/driver/compiler.h"
#include "native/driver/executable.h"
#include "oracle/conformance/incoherence.h"
#include "oracle/evaluation/stages.h"

namespace fand::cli {
namespace {

Status check_one(Invocation& invocation, const std::string& program, bool named) {
  Json json{{"file", program}};
  try {
    Inquiry inquiry = invocation.inquire(program);
    const std::string type = checked_text(inquiry.solver(), invocation.accepted(inquiry));
    if (invocation.options.wants_json()) {
      json["type"] = type;
      return invocation.finish(json);
    }
    invocation.out() << (named ? program + ": " : "") << type << '\n';
    return Status::Yes;
  } catch (const Error& error) {
    return invocation.report(error.diagnostic, json);
  }
}

}  // namespace

Status check(Invocation& invocation) {
  const std::vector<std::string> programs = invocation.programs(true);
  // Of several statuses, the one that says most is kept.
  constexpr std::array kWeakestFirst{Status::Yes, Status::Undecided, Status::No, Status::Misuse};
  const auto weight = [&](Status status) { return std::ranges::find(kWeakestFirst, status); };
  Status worst = Status::Yes;
  for (const std::string& program : programs) {
    worst =
        std::ranges::max(worst, check_one(invocation, program, programs.size() > 1), {}, weight);
  }
  return worst;
}

Status compile(Invocation& invocation) {
  const Options& options = invocation.options;
  Inquiry inquiry = invocation.inquire(invocation.programs().front());
  invocation.require_not_input(options.out);
  const Answer& answer = invocation.accepted(inquiry);
  native::Llvm llvm;
  native::write_executable(
      native::Compilation(inquiry.solver(), answer, options.native).object_files(llvm),
      options.out);
  return options.wants_json() ? invocation.finish({{"type", checked_text(inquiry.solver(), answer)},
                                                   {"executable", options.out}})
                              : Status::Yes;
}

Status elab(Invocation& invocation) {
  const Options& options = invocation.options;
  Inquiry inquiry = invocation.inquire(invocation.programs().front());
  const Answers answers = answers_of(options, inquiry);
  const std::vector<Meaning> meanings =
      options.all ? compare_elaborations(inquiry, answers.found) : std::vector<Meaning>();
  const bool compares = meanings.size() > 1;
  Json json{{"elaborations", Json::array()}};
  for (std::size_t i = 0; i < answers.found.size(); ++i) {
    const Answer& answer = *answers.found[i];
    const std::string text =
        stage_text(inquiry, answer, options.stage, options.native, options.verify);
    const std::string type = checked_text(inquiry.solver(), answer);
    if (options.wants_json()) {
      json["elaborations"].push_back({{"type", type}, {"term", text}});
      if (!meanings.empty()) {
        json["elaborations"].back().update(meaning_json(meanings[i], *inquiry.source()));
      }
    } else if (compares) {
      invocation.print_line(meaning_text(meanings[i], i, type, *inquiry.source()) + text + "\n");
    } else {
      invocation.print_line(text);
    }
    if (options.verify) {
      inquiry.verify(answer);
    }
  }
  if (compares && !options.wants_json()) {
    invocation.print_line(coherence_text(meanings));
  }
  if (!meanings.empty()) {
    json["distinct_results"] = distinct_meanings(meanings);
  }
  return conclude(invocation, answers, std::move(json));
}

}  // namespace fand::cli
