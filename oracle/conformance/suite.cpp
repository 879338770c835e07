#include "oracle/conformance/suite.h"

#include <fmt/core.h>

#include "checker/programs/inquiry.h"
#include "checker/programs/surface.h"
#include "oracle/evaluation/lively.h"
#include "oracle/evaluation/run.h"

namespace fand {

// Empty for a program that fails or does not finish, since implementations may differ on how.
std::optional<Specimen> SuiteWriter::answer(Term program) {
  constexpr std::uint64_t kFuel = 1'000'000;
  const Calculus& calculus = workshop_.calculus();
  Specimen specimen{.text = program_text(calculus, workshop_.store(), program)};
  std::optional<Inquiry> reading;
  try {
    reading.emplace(calculus, decode_source("generated", specimen.text));
  } catch (const Error& error) {
    if (error.diagnostic.code != Code::Rejected && error.diagnostic.code != Code::RepeatedName) {
      throw;
    }
    return specimen;  // The parser has seen a fault, such as a repeated label.
  }
  Inquiry& inquiry = *reading;
  const Answer* typing = inquiry.first();
  if (typing == nullptr) {
    return specimen;
  }
  specimen.accepted = true;
  specimen.type = checked_text(inquiry.solver(), *typing);
  if (engines_of(calculus).empty()) {
    return specimen;
  }
  std::string output;
  try {
    const Outcome outcome =
        run_program(inquiry.solver(), *typing, {choose_engine(calculus, ""), kFuel, {kFuel}},
                    Console::recording(output));
    if (outcome.kind != Outcome::Kind::Value) {
      return std::nullopt;
    }
    specimen.printed = output + outcome_text(calculus, *typing, outcome, {}) + "\n";
  } catch (const Error& error) {
    if (error.diagnostic.status != Status::Undecided) {
      throw;
    }
    return std::nullopt;
  }
  return specimen;
}

Specimen SuiteWriter::specimen(std::uint64_t index) {
  constexpr int kTries = 20;
  rc::Random random = gen::random_for(seed_, index);
  // Rejections are spread evenly. Where a calculus has none to be found, it gets more programs.
  const bool rejects = (index + 1) * percent_rejected_ / 100 > index * percent_rejected_ / 100;
  // Where few programs run to a value, it falls back on smaller ones.
  constexpr int kRounds = 8;
  for (int tries = 0; tries < kRounds * kTries; ++tries) {
    workshop_.clear();
    const int size = std::max(size_ / (1 + tries / kTries), 1);
    const bool near = rejects && tries < kTries / 4;
    const Values made =
        near ? gen::near_miss(workshop_)(random.split(), size).value().terms
             : lively_program(workshop_, gen::program(workshop_), random.split(), size);
    if (std::optional<Specimen> found = made.empty() ? std::nullopt : answer(made[0])) {
      return std::move(*found);
    }
  }
  throw_no_programs(workshop_.calculus());
}

std::string case_text(const Specimen& specimen, const std::string& name, const Calculus& calculus) {
  if (!specimen.accepted) {
    return fmt::format("== {} {} => reject\n{}\n", name, calculus.name, specimen.text);
  }
  std::string answer;
  const std::string printed = specimen.printed.value_or("accept\n");
  for (const char character : printed.substr(0, printed.size() - 1)) {
    answer += character == '\n' ? std::string("\\n") : std::string(1, character);
  }
  return fmt::format("== {} {} => {}\n{}{}\n", name, calculus.name, answer,
                     comment_line(calculus, "type: " + specimen.type), specimen.text);
}

Json answer_json(const Specimen& specimen) {
  Json json{{"verdict", specimen.accepted ? "accept" : "reject"}};
  if (specimen.accepted) {
    json["type"] = specimen.type;
  }
  if (specimen.printed) {
    json["stdout"] = *specimen.printed;
  }
  return json;
}

}  // namespace fand
