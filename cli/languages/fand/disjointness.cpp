// The commands that set the disjointness algorithm beside its definition.

#include <ostream>

#include <fmt/core.h>

#include "checker/base/interruption.h"
#include "checker/output/derivation_text.h"
#include "checker/programs/inquiry.h"
#include "cli/campaigns.h"
#include "oracle/languages/fand/cross_check_report.h"
#include "oracle/languages/fand/definition_report.h"

namespace fand::cli {
namespace {

// The arguments are read as one goal, so the parser's own words would be about goals.
Inquiry read_types(const Calculus& calculus, const Options& options) {
  const SourcePtr goal = decode_source(
      "<types>",
      fmt::format("{} |- ({}) * ({})", options.context, options.names[0], options.names[1]),
      options.limits);
  try {
    return {calculus, goal, Inquiry::Subject::Goal, options.limits};
  } catch (Error& error) {
    if (error.diagnostic.code == Code::Syntax) {
      error.diagnostic.message = "these are not two types and a context";
      error.diagnostic.advice = "a context is written as in --context 'A * Int, B * A'";
    }
    throw;
  }
}

}  // namespace

Status disjoint(Invocation& invocation) {
  const Options& options = invocation.options;
  const Calculus& calculus = invocation.calculus_for(nullptr);
  disjoint_judgment(calculus);  // Its error says more than the parser's would.
  Inquiry inquiry = read_types(calculus, options);
  const Definition definition = define_for(inquiry, options.timeout);
  const Answer* answer = inquiry.first();
  const Agreement agreement = compare(answer != nullptr, definition);
  const Status status = verdict_status(answer != nullptr, agreement);

  Derivations derivations(inquiry.solver());
  const Derivations::NodeId root =
      answer != nullptr ? derivations.add(*answer) : derivations.add(inquiry.failure());
  Printer printer(calculus.grammar, {.one_scope = true});
  if (options.wants_json()) {
    Json json{{"algorithm", answer != nullptr}};
    json.update(definition_json(definition, printer));
    json["case"] = name_of(agreement);
    json["derivation"] = derivations_json(derivations, {root}, options.limits.output_bytes);
    return invocation.finish(std::move(json), status);
  }
  invocation.out() << fmt::format("algorithm:  {}\n{}\n",
                                  answer != nullptr ? "disjoint" : "not disjoint",
                                  derivation_text(derivations, root, options.limits.output_bytes));
  invocation.print_line("definition: " + definition_text(definition, printer));
  invocation.print_line(fmt::format("\n{}", verdict_text(agreement)));
  return status;
}

Status test_cross_check(Invocation& invocation, const Calculus& calculus) {
  constexpr int kSize = 10;
  const Options& options = invocation.options;
  const auto on_progress = [&](const CrossCheck& so_far) {
    invocation.show_progress(
        fmt::format("{} pairs, {} unsound", so_far.pairs(), so_far[Agreement::Unsound].pairs));
  };
  const Interruptible interruptible;
  const CrossCheck found =
      cross_check(calculus, campaign_options(invocation, kSecondsToTest), kSize, true, on_progress);
  const Status status = cross_check_status(found);
  if (status != Status::No) {
    explain_shortfall(invocation, "the cross-check", found.pairs());
  }
  return conclude_run(invocation, status, cross_check_json(found, calculus.name, options.seed),
                      cross_check_text(found, options.seed));
}

}  // namespace fand::cli
