#include "checker/programs/inquiry.h"

#include <fmt/core.h>

#include "checker/engine/derivation.h"
#include "checker/programs/rejection.h"
#include "checker/registry/language.h"
#include "checker/terms/free_names.h"

namespace fand {

Inquiry::Inquiry(const Calculus& calculus, SourcePtr source, Subject subject, const Limits& limits,
                 std::vector<std::uint64_t>* uses)
    : source_(std::move(source)),
      limits_(limits),
      store_(calculus.grammar, limits),
      solver_(calculus, store_, {.steps = limits.steps, .uses = uses}) {
  if (subject == Subject::Goal) {
    const std::vector<WrittenGoal> readings = read_goal(calculus, store_, source_, limits);
    const auto holds = [&](const WrittenGoal& reading) {
      written_ = reading;
      unifying_.clear();
      return first() != nullptr;
    };
    if (std::ranges::none_of(readings, holds)) {
      written_ = readings.front();
      unifying_.clear();
    }
    return;
  }
  const Term program = read_program(calculus, store_, source_, limits);
  written_.judgment = checking_judgment(calculus);
  written_.inputs = with_empty_contexts(calculus, store_, written_.judgment, {&program, 1});
}

PlaceSet Inquiry::written_places() const {
  PlaceSet places = 0;
  for (std::size_t place = 0; place < written_.outputs.size(); ++place) {
    places |= written_.outputs[place] == nullptr ? 0 : 1U << place;
  }
  return places;
}

Goal& Inquiry::goal(PlaceSet demand) {
  if (calculus().judgments[written_.judgment].unifies) {
    Goal*& goal = unifying_[demand];
    return *(goal = goal != nullptr ? goal
                                    : &solver_.goal_with(written_.judgment, written_.inputs,
                                                         written_.outputs, demand));
  }
  return solver_.goal(written_.judgment, written_.inputs, demand | written_places());
}

// Whether it has the outputs which the goal spells out.
bool Inquiry::is_expected(const Answer& answer) {
  std::vector<Term> outputs = written_.outputs;
  for (std::size_t place = 0; place < outputs.size(); ++place) {
    const std::optional<JudgmentId> same =
        calculus().written().equality_of(calculus().judgments[written_.judgment].outputs[place]);
    if (outputs[place] != nullptr && same &&
        solver_.solve(*same, {{outputs[place], answer.output(place)}}) != nullptr) {
      outputs[place] = answer.output(place);
    }
  }
  return agree_but_for_new_names(store_, written_.inputs, outputs, answer.outputs(),
                                 written_places());
}

const Answer* Inquiry::expected_from(const Answer* answer) {
  while (answer != nullptr && written_places() != 0 && !is_expected(*answer)) {
    answer = solver_.next(*answer);
  }
  return answer;
}

const Answer* Inquiry::first() {
  return expected_from(solver_.first(goal(0)));
}

const Answer& Inquiry::require() {
  const Answer* answer = first();
  if (answer == nullptr) {
    throw Error(rejection());
  }
  return *answer;
}

std::vector<const Answer*> Inquiry::all(std::size_t most) {
  std::vector<const Answer*> answers;
  const Answer* answer = expected_from(solver_.first(goal(kAllOutputs)));
  while (answer != nullptr) {
    answers.push_back(answer);
    answer = answers.size() < most ? expected_from(solver_.next(*answer)) : nullptr;
  }
  return answers;
}

Failure Inquiry::failure() {
  return solver_.first(goal(0)) == nullptr ? trace_failure(solver_, goal(0)) : Failure();
}

Diagnostic Inquiry::rejection() {
  if (const Answer* other = solver_.first(goal(0))) {
    Printer printer(calculus().grammar, kBrief);
    return Diagnostic(Code::Rejected, "the goal holds, but not with these outputs")
        .note(fmt::format("the rules give `{}`", print(calculus(), statement_of(*other), printer)));
  }
  if (written_.judgment == calculus().check) {
    const Term program = written_.inputs[calculus().subject_of(written_.judgment)];
    if (const auto error = surface_of(calculus()).rejection(store_, program, source_)) {
      return *error;
    }
  }
  Diagnostic diagnostic = word_rejection(solver_, failure(), source_);
  for (const std::string& assumption : solver_.assumptions()) {
    diagnostic.notes.push_back("this assumes that " + assumption);
  }
  return diagnostic;
}

void Inquiry::verify(const Answer& answer) {
  const std::optional<JudgmentId> judgment = calculus().verify;
  const auto is_own_target = [&](const Language* each) { return each->is_own_target(calculus()); };
  if (!judgment && answer.outputs().size() == 1 &&
      std::ranges::any_of(languages(), is_own_target)) {
    return;  // The program is its own elaboration, and has just been checked.
  }
  if (!judgment) {
    throw Error(Diagnostic(Code::Unsupported,
                           fmt::format("`{}` has no target to verify against", calculus().name))
                    .help("name a judgment in the rule file: `program verify=NAME`"));
  }
  verify_by(solver_, *judgment, answer.outputs());
}

const Answer& verify_by(Solver& solver, JudgmentId judgment, Terms terms) {
  Goal& typed = solver.goal(
      judgment, with_empty_contexts(solver.calculus(), solver.store(), judgment, terms));
  if (solver.first(typed) == nullptr) {
    const Diagnostic cause = word_rejection(solver, trace_failure(solver, typed), nullptr);
    Diagnostic diagnostic = Diagnostic(Code::BadElaboration,
                                       "the program is accepted, but its elaboration is ill typed")
                                .note(cause.message);
    diagnostic.notes.insert(diagnostic.notes.end(), cause.notes.begin(), cause.notes.end());
    throw Error(std::move(diagnostic));
  }
  return *solver.first(typed);
}

Term source_of(const Calculus& calculus, const Answer& checked) {
  return checked.goal->inputs()[calculus.subject_of(checked.goal->judgment)];
}

Term elaboration_of(const Calculus& calculus, const Answer& answer) {
  return answer.goal->output_count > 1 ? answer.outputs()[1] : source_of(calculus, answer);
}

Term simplified_elaboration(Solver& solver, const Answer& checked) {
  const Term program = elaboration_of(solver.calculus(), checked);
  return checked.goal->output_count > 1 ? simplified(solver.store(), program) : program;
}

Term simplified(Store& store, Term elaboration) {
  for (const Language* language : languages()) {
    elaboration = language->simplified(store, elaboration);
  }
  return elaboration;
}

}  // namespace fand
