#include "cli/cli.h"

#include <map>
#include <new>
#include <ostream>

#include "checker/base/deep_stack.h"
#include "checker/output/diagnostic_text.h"
#include "cli/invocation.h"

namespace fand::cli {
namespace {

Status dispatch(const Options& options, Streams& streams) {
  static const std::map<std::string, Status (*)(Invocation&)> kCommands{
      {"check", check},       {"run", run},         {"elab", elab},    {"derive", derive},
      {"rules", rules},       {"test", test},       {"gen", generate}, {"prove", prove},
      {"disjoint", disjoint}, {"compile", compile}, {"fuzz", fuzz},    {"merge", merge},
      {"verify", verify},     {"repl", repl}};
  Invocation invocation(options, streams);
  try {
    const Status status = kCommands.at(options.command)(invocation);
    if (status != Status::Misuse) {
      streams.out.flush();
      invocation.require_written();
    }
    return status;
  } catch (const Error& error) {
    return invocation.report(error.diagnostic);
  } catch (const std::bad_alloc&) {
    return invocation.report(Diagnostic(Code::OutOfMemory, "there is not enough memory"));
  }
}

}  // namespace

int execute(const std::vector<std::string>& arguments, Streams& streams) {
  Status status = Status::Yes;
  try {
    if (const std::optional<Options> options = parse_options(arguments, streams.out)) {
      on_deep_stack([&] { status = dispatch(*options, streams); });
    }
  } catch (const Error& error) {
    streams.err << diagnostic_text(error.diagnostic, streams.colour);
    status = error.diagnostic.status;
  }
  return static_cast<int>(status);
}

}  // namespace fand::cli
