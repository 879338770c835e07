// The command that runs a program.

#include "oracle/evaluation/run.h"

#include <ostream>

#include <fmt/format.h>

#include "checker/notation/printer.h"
#include "checker/output/term_text.h"
#include "checker/programs/surface.h"
#include "checker/registry/language.h"
#include "cli/invocation.h"
#include "native/frontend/frontend.h"

namespace fand::cli {
namespace {

bool converts_closures(const Calculus& calculus) {
  return can_be_compiled(calculus) && !native::frontend_for(calculus).conversions().empty();
}

// A flag that suits only some engines chooses one, unless the command line does.
std::string engine_for(const Options& options, const Calculus& calculus) {
  const std::string implied = options.trace ? "rules" : (options.statistics ? "native" : "");
  std::string engine = choose_engine(calculus, options.engine.empty() ? implied : options.engine);
  const auto rules = calculus.engines.find(engine);
  const bool by_rules = rules != calculus.engines.end();
  const auto require = [&](bool suits, std::string_view flag, std::string_view needs) {
    if (!suits) {
      throw Error(Diagnostic(
          Code::Usage, fmt::format("{} needs {}, which the engine `{}` of `{}` does not use", flag,
                                   needs, engine, calculus.name)));
    }
  };
  require(!options.trace || (by_rules && rules->second.step), "--trace", "small-step rules");
  require(!options.statistics || engine == "native", "--stats", "native code");
  require(options.native.closures.empty() || (!by_rules && converts_closures(calculus)),
          "--closures", "a machine for System F");
  return engine;
}

}  // namespace

Status run(Invocation& invocation) {
  const Options& options = invocation.options;
  Inquiry inquiry = invocation.inquire(invocation.programs().front());
  const Calculus& calculus = inquiry.calculus();
  runtime::Statistics statistics;
  RunOptions how{.engine = engine_for(options, calculus),
                 .steps = options.limits.steps,
                 .machine = {.result_bytes = options.limits.output_bytes},
                 .native = options.native};
  how.native.statistics = &statistics;
  const Answer& answer = invocation.accepted(inquiry);
  std::string output;
  const Console console = invocation.console(inquiry.source()->name, output);
  Json json = Json::object();
  std::size_t traced_bytes = 0;
  const auto trace = [&](const std::vector<std::string>& rules, const Notation& notation,
                         Terms parts) {
    const std::string text =
        notation.empty() ? exact_text(calculus.grammar, parts[0], "a step", options.limits)
                         : Printer(calculus.grammar, {.most_bytes = options.limits.output_bytes})
                               .print(notation, parts);
    traced_bytes += text.size();
    if (traced_bytes > options.limits.output_bytes) {
      throw_output_limit("the trace", options.limits.output_bytes);
    }
    if (options.wants_json()) {
      json["steps"].push_back({{"rules", rules}, {"term", text}});
    } else {
      invocation.print_line(rules.empty()
                                ? "    " + text
                                : fmt::format("--> {}    [{}]", text, fmt::join(rules, ", ")));
    }
  };
  how.trace_state = options.trace ? StateTracer(trace) : nullptr;
  try {
    const Outcome outcome = run_program(inquiry.solver(), answer, how, console);
    const std::string value = outcome_text(calculus, answer, outcome, options.limits);
    if (!options.wants_json()) {
      invocation.print_line(value);
      if (options.statistics) {
        invocation.err() << fmt::format("allocated {} bytes, with {} collections\n",
                                        statistics.allocated_bytes, statistics.collections);
      }
      return Status::Yes;
    }
    json.update(
        {{"type", checked_text(inquiry.solver(), answer)}, {"output", output}, {"value", value}});
    if (options.statistics) {
      json.update({{"allocated_bytes", statistics.allocated_bytes},
                   {"collections", statistics.collections}});
    }
    return invocation.finish(std::move(json));
  } catch (const Error& error) {
    json["output"] = output;
    return invocation.report(error.diagnostic, std::move(json));
  }
}

}  // namespace fand::cli
