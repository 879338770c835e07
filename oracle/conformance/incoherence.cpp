#include "oracle/conformance/incoherence.h"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "checker/base/deep_stack.h"
#include "checker/base/text.h"
#include "checker/engine/derivation.h"
#include "oracle/evaluation/run.h"

namespace fand {
namespace {

struct Fork {
  const Answer* own = nullptr;
  const Answer* other = nullptr;
  std::optional<Span> place;
  std::vector<std::size_t> path;  // The premises that lead to it, from the root.
};

bool find_fork(const Calculus& calculus, const Answer* own, const Answer* other, Fork& fork) {
  if (own == other || own == nullptr || other == nullptr || own->goal != other->goal) {
    return false;
  }
  check_stack();
  const Goal& goal = *own->goal;
  if (goal.judgment == calculus.check) {
    const std::optional<Span> here = goal.inputs()[calculus.subject_of(goal.judgment)]->span();
    fork.place = here ? here : fork.place;
  }
  fork.own = own;
  fork.other = other;
  // Two answers to one goal differ in their rule, or else first in one premise's answer.
  for (std::size_t step = 0; own->rule == other->rule && step < own->premises().size(); ++step) {
    fork.path.push_back(step);
    if (find_fork(calculus, own->premises()[step], other->premises()[step], fork)) {
      return true;
    }
    fork.path.pop_back();
  }
  return true;
}

Parting parting_of(Inquiry& inquiry, const std::vector<const Answer*>& answers, std::size_t index) {
  Fork latest;
  Parting parting;
  for (std::size_t other = 0; other < index; ++other) {
    Fork fork;
    find_fork(inquiry.calculus(), answers[index], answers[other], fork);
    if (other == 0 || fork.path > latest.path) {
      latest = std::move(fork);
      parting.other = other;
    }
  }
  Printer printer(inquiry.calculus().grammar, kBrief);
  parting.goal =
      print(inquiry.calculus(), statement_of(inquiry.store(), *latest.own->goal), printer);
  parting.rule = latest.own->rule->name;
  parting.other_rule = latest.other->rule->name;
  parting.place = latest.place;
  return parting;
}

}  // namespace

std::vector<Meaning> compare_elaborations(Inquiry& inquiry,
                                          const std::vector<const Answer*>& answers) {
  const Calculus& calculus = inquiry.calculus();
  const Limits& limits = inquiry.limits();
  std::vector<Meaning> meanings;
  for (std::size_t index = 0; index < answers.size() && !engines_of(calculus).empty(); ++index) {
    Meaning& meaning = meanings.emplace_back();
    const std::uint64_t steps = limits.steps / answers.size();
    try {
      const Outcome outcome = run_program(inquiry.solver(), *answers[index],
                                          {choose_engine(calculus, ""), steps, {steps}},
                                          Console::recording(meaning.output));
      meaning.result = outcome_text(calculus, *answers[index], outcome,
                                    {.steps = steps, .output_bytes = limits.output_bytes});
      meaning.has_value = true;
    } catch (const Error& error) {
      meaning.result = error.diagnostic.message;
      meaning.finished = error.diagnostic.status == Status::Failed;
    }
    if (index > 0) {
      meaning.parting = parting_of(inquiry, answers, index);
    }
  }
  return meanings;
}

std::size_t distinct_meanings(const std::vector<Meaning>& meanings) {
  std::set<std::tuple<std::string, std::string, bool>> distinct;
  for (const Meaning& meaning : meanings) {
    if (meaning.finished) {
      distinct.emplace(meaning.output, meaning.result, meaning.has_value);
    }
  }
  return distinct.size();
}

std::string meaning_text(const Meaning& meaning, std::size_t index, const std::string& type,
                         const Source& source) {
  const bool is_one_line = meaning.result.find('\n') == std::string::npos;
  std::string text = fmt::format("-- Elaboration {}, of type {}\n", index + 1, type);
  text += meaning.output.empty() ? "" : fmt::format("--   output: {}\n", quote(meaning.output));
  text += fmt::format("--   {}: {}\n", meaning.has_value ? "value" : "no value",
                      is_one_line ? meaning.result : quote(meaning.result));
  if (const std::optional<Parting>& parting = meaning.parting) {
    const Position place = source.position(parting->place.value_or(Span()).begin);
    text +=
        fmt::format("--   parts from {} at {}:{}, on `{}`: {} in place of {}\n", parting->other + 1,
                    place.line, place.column, parting->goal, parting->rule, parting->other_rule);
  }
  return text;
}

std::string coherence_text(const std::vector<Meaning>& meanings) {
  const std::string count = counted(meanings.size(), "elaboration");
  if (const std::size_t distinct = distinct_meanings(meanings); distinct > 1) {
    return fmt::format("-- Incoherent: {} with {} different results", count, distinct);
  }
  return std::ranges::all_of(meanings, &Meaning::finished)
             ? fmt::format("-- {}, which all print the same", count)
             : fmt::format("-- {}, not all of which finished", count);
}

Json meaning_json(const Meaning& meaning, const Source& source) {
  Json json{{"output", meaning.output}, {meaning.has_value ? "value" : "failure", meaning.result}};
  if (const std::optional<Parting>& parting = meaning.parting) {
    const Position place = source.position(parting->place.value_or(Span()).begin);
    json["parts"] = {{"from", parting->other + 1}, {"line", place.line},
                     {"column", place.column},     {"goal", parting->goal},
                     {"rule", parting->rule},      {"other_rule", parting->other_rule}};
  }
  return json;
}

}  // namespace fand
