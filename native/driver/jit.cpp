#include "native/driver/jit.h"

#include <exception>
#include <vector>

namespace fand::native {
namespace {

// The host of one run. An exception cannot pass through compiled code, so it waits here.
struct Run {
  template <typename Work>
  static bool guarded(void* context, const Work& work) {
    Run& run = *static_cast<Run*>(context);
    try {
      work(run);
    } catch (...) {
      run.thrown = std::current_exception();
    }
    return !run.thrown;
  }

  static bool write(void* context, std::string_view text, runtime::Host::Then then) {
    return guarded(context, [&](Run& run) {
      run.console.write(text);
      if (then == runtime::Host::Then::Flush) {
        run.console.flush();
      } else {
        run.console.write("\n");
      }
    });
  }

  static std::optional<std::string_view> read_line(void* context) {
    if (!guarded(context, [&](Run& run) { run.line = run.console.read_line(); })) {
      return std::nullopt;
    }
    return static_cast<Run*>(context)->line;
  }

  static void finish(void* context, runtime::Word value) {
    guarded(context, [&](Run& run) { run.ending = {false, run.result.text(value)}; });
  }

  static void fail(void* context, std::string_view reason) {
    guarded(context, [&](Run& run) { run.ending = {true, std::string(reason)}; });
  }

  const ResultForm& result;
  const Console& console;
  std::string line;
  Ending ending;
  std::exception_ptr thrown;
};

}  // namespace

Ending run_object(Llvm& llvm, const ObjectFiles& objects, const ResultForm& result,
                  const Options& options, const Console& console) {
  Run run{result, console};
  std::vector<const char*> command_line;
  command_line.reserve(console.command_line.size());
  for (const std::string& word : console.command_line) {
    command_line.push_back(word.c_str());
  }
  llvm.load(objects, [&](const runtime::Program& program) {
    runtime::run(program, {&run, Run::write, Run::read_line, Run::finish, Run::fail, command_line,
                           options.collects_always, options.statistics});
  });
  if (run.thrown) {
    std::rethrow_exception(run.thrown);
  }
  return std::move(run.ending);
}

}  // namespace fand::native
