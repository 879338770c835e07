// The commands that take a program: check, run, compile, elab and derive.

#include <algorithm>
#include <ostream>

#include <fmt/core.h>

#include "checker/output/derivation_text.h"
#include "checker/output/term_text.h"
#include "checker/programs/identities.h"
#include "checker/programs/inquiry.h"
#include "checker/programs/surface.h"
#include "cli/invocation.h"
#include "native/compiler.h"
#include "native/executable.h"
#include "oracle/conformance/incoherence.h"
#include "oracle/evaluation/run.h"

namespace fand::cli {
namespace {

Inquiry inquire(Invocation& invocation, const std::string& program) {
  const SourcePtr source = invocation.read(program);
  const Options& options = invocation.options;
  return {invocation.calculus_for(source.get()), source,
          options.goal ? Inquiry::Subject::Goal : Inquiry::Subject::Program, options.limits};
}

const Answer& accepted(const Options& options, Inquiry& inquiry) {
  const Answer& answer = inquiry.require();
  if (options.verify) {
    inquiry.verify(answer);
  }
  return answer;
}

struct Answers {
  std::vector<const Answer*> found;
  std::optional<Diagnostic> shortfall;  // Why the list is empty or not whole.
};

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

std::string stage_text(const Options& options, Inquiry& inquiry, const Answer& answer) {
  const Calculus& calculus = inquiry.calculus();
  if (options.stage == "elaborated" || options.stage == "simplified") {
    Term term = elaboration_of(calculus, answer);
    if (options.stage == "simplified" && !ml::Syntax::describes(calculus)) {
      term = drop_identity_coercions(inquiry.store(), TargetSyntax(calculus.grammar), term);
    }
    return exact_text(calculus.grammar, term, "the elaboration", options.limits);
  }
  if (options.stage == "annotated" || options.stage == "lrec") {
    const bool is_source = options.stage == "annotated";
    const Term input = is_source ? answer.goal->inputs().back() : elaboration_of(calculus, answer);
    const std::optional<JudgmentId> function =
        calculus.find_judgment(is_source ? "infer" : "untyped");
    const Answer* result = function && ml::Syntax::describes(calculus)
                               ? inquiry.solver().solve(*function, {&input, 1})
                               : nullptr;
    if (result == nullptr) {
      throw Error(Diagnostic(
          Code::Unsupported,
          fmt::format("`{}` has no stage `{}` for this program", calculus.name, options.stage)));
    }
    return exact_text(calculus.grammar, result->outputs()[0], "the elaboration", options.limits);
  }
  if (std::ranges::count(native::all_stages(options.native.optimises), options.stage) == 0) {
    throw Error(Diagnostic(Code::Usage, fmt::format("-O0 has no stage `{}`", options.stage)));
  }
  return native::Compilation(inquiry.solver(), answer, options.native).text_at(options.stage);
}

Status check_one(Invocation& invocation, const std::string& program, bool named) {
  Json json{{"file", program}};
  try {
    Inquiry inquiry = inquire(invocation, program);
    const std::string type = checked_text(inquiry.solver(), accepted(invocation.options, inquiry));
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

Status run(Invocation& invocation) {
  const Options& options = invocation.options;
  Inquiry inquiry = inquire(invocation, invocation.programs().front());
  const Calculus& calculus = inquiry.calculus();
  const std::string engine = choose_engine(calculus, options.engine);
  const Answer& answer = accepted(options, inquiry);
  std::string output;
  const Console console = invocation.console(inquiry.source()->name, output);
  try {
    const Outcome outcome = run_program(inquiry.solver(), answer,
                                        {.engine = engine,
                                         .steps = options.limits.steps,
                                         .machine = {.result_bytes = options.limits.output_bytes},
                                         .native = options.native},
                                        console);
    const std::string value = outcome_text(calculus, answer, outcome, options.limits);
    if (options.wants_json()) {
      return invocation.finish(
          {{"type", checked_text(inquiry.solver(), answer)}, {"output", output}, {"value", value}});
    }
    invocation.print_line(value);
    return Status::Yes;
  } catch (const Error& error) {
    return invocation.report(error.diagnostic, {{"output", output}});
  }
}

Status compile(Invocation& invocation) {
  const Options& options = invocation.options;
  const std::string program = invocation.programs().front();
  if (std::error_code ignored; std::filesystem::equivalent(program, options.out, ignored)) {
    throw Error(Diagnostic(Code::Usage, "the executable would replace the program's own file"));
  }
  Inquiry inquiry = inquire(invocation, program);
  const Answer& answer = accepted(options, inquiry);
  native::Llvm llvm;
  native::write_executable(
      native::Compilation(inquiry.solver(), answer, options.native).object_file(llvm), options.out);
  return options.wants_json() ? invocation.finish({{"type", checked_text(inquiry.solver(), answer)},
                                                   {"executable", options.out}})
                              : Status::Yes;
}

Status elab(Invocation& invocation) {
  const Options& options = invocation.options;
  Inquiry inquiry = inquire(invocation, invocation.programs().front());
  const Answers answers = answers_of(options, inquiry);
  const std::vector<Meaning> meanings =
      options.all ? compare_elaborations(inquiry, answers.found) : std::vector<Meaning>();
  const bool compares = meanings.size() > 1;
  Json json{{"elaborations", Json::array()}};
  for (std::size_t i = 0; i < answers.found.size(); ++i) {
    const Answer& answer = *answers.found[i];
    const std::string text = stage_text(options, inquiry, answer);
    const std::string type = checked_text(inquiry.solver(), answer);
    if (options.wants_json()) {
      json["elaborations"].push_back({{"type", type}, {"term", text}});
      json["elaborations"].back().update(
          meanings.empty() ? Json::object() : meaning_json(meanings[i], *inquiry.source()));
    } else {
      invocation.out() << (compares ? meaning_text(meanings[i], i, type, *inquiry.source()) : "");
      invocation.print_line(compares ? text + "\n" : text);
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

Status derive(Invocation& invocation) {
  const Options& options = invocation.options;
  Inquiry inquiry = inquire(invocation, invocation.programs().front());
  const Answers answers = answers_of(options, inquiry);
  Derivations derivations(inquiry.solver());
  std::vector<Derivations::NodeId> roots;
  roots.reserve(answers.found.size());
  for (const Answer* answer : answers.found) {
    roots.push_back(derivations.add(*answer));
  }
  if (const Failure failure = roots.empty() ? inquiry.failure() : Failure(); !failure.empty()) {
    roots.push_back(derivations.add(failure));
  }
  if (options.wants_json()) {
    return conclude(invocation, answers,
                    derivations_json(derivations, roots, options.limits.output_bytes));
  }
  for (std::size_t i = 0; i < roots.size(); ++i) {
    if (roots.size() > 1) {
      invocation.print_line(fmt::format("{}Derivation {}:", i == 0 ? "" : "\n", i + 1));
    }
    invocation.out() << derivation_text(derivations, roots[i], options.limits.output_bytes);
  }
  return conclude(invocation, answers, {});
}

}  // namespace fand::cli
