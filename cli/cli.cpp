#include "cli/cli.h"

#include <filesystem>
#include <map>
#include <new>
#include <ostream>

#include "checker/base/deep_stack.h"
#include "checker/output/diagnostic_text.h"
#include "cli/invocation.h"

namespace fand::cli {
namespace {

// For the exception that is being handled, whatever it is.
Diagnostic current_failure() {
  const auto internal = [](const std::string& reason) {
    return Diagnostic(Code::Internal, "fand has failed: " + reason)
        .note("this is a fault in fand, and says nothing about the input");
  };
  try {
    throw;
  } catch (const Error& error) {
    return error.diagnostic;
  } catch (const std::bad_alloc&) {
    return {Code::OutOfMemory, "there is not enough memory"};
  } catch (const std::filesystem::filesystem_error& error) {
    return {Code::Unreadable, error.what()};
  } catch (const std::exception& error) {
    return internal(error.what());
  } catch (...) {
    return internal("an unknown exception");
  }
}

Status dispatch(const Options& options, Streams& streams) {
  static const std::map<std::string, Status (*)(Invocation&)> kCommands{
      {"check", check},
      {"run", run},
      {"elab", elab},
      {"derive", derive},
      {"rules", rules},
      {"test", test},
      {"gen", generate},
      {"prove", prove},
      {"disjoint", disjoint},
      {"compile", compile},
      {"fuzz", fuzz},
      {"merge", merge},
      {"verify", verify},
      {"repl", repl},
      {"calculi", calculi},
      {"new", start_calculus},
      {"export", export_calculus}};
  Invocation invocation(options, streams);
  try {
    const Status status = kCommands.at(options.command)(invocation);
    if (status != Status::Misuse) {
      streams.out.flush();
      invocation.require_written();
    }
    return status;
  } catch (...) {
    return invocation.report(current_failure());
  }
}

}  // namespace

int execute(const std::vector<std::string>& arguments, Streams& streams) {
  Status status = Status::Yes;
  try {
    if (const std::optional<Options> options = parse_options(arguments, streams.out)) {
      on_deep_stack([&] { status = dispatch(*options, streams); });
    }
  } catch (...) {
    const Diagnostic failure = current_failure();
    streams.err << diagnostic_text(failure, streams.colour);
    status = failure.status;
  }
  return static_cast<int>(status);
}

}  // namespace fand::cli
