#include "native/jit.h"

#include <exception>

#include "checker/base/diagnostic.h"
#include "native/runtime/result_format.h"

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

  static bool print_line(void* context, std::string_view line) {
    return guarded(context, [&](Run& run) { run.print(line); });
  }

  static void finish(void* context, runtime::Word value) {
    guarded(context, [&](Run& run) {
      run.ending = {false, formatted_result(run.format, value, run.options.result_bytes)};
    });
  }

  static void fail(void* context, std::string_view reason) {
    guarded(context, [&](Run& run) { run.ending = {true, std::string(reason)}; });
  }

  const Options& options;
  const std::function<void(std::string_view)>& print;
  std::string_view format;
  Ending ending;
  std::exception_ptr thrown;
};

}  // namespace

Ending run_object(Llvm& llvm, const std::string& object, const Options& options,
                  const std::function<void(std::string_view)>& print) {
  Run run{options, print};
  llvm.load(object, [&](const runtime::Program& program) {
    run.format = runtime::text_of(program.format);
    runtime::run(program, {&run, Run::print_line, Run::finish, Run::fail, options.collects_always});
  });
  if (run.thrown) {
    std::rethrow_exception(run.thrown);
  }
  return std::move(run.ending);
}

std::string formatted_result(std::string_view format, runtime::Word value, std::size_t most_bytes) {
  std::string text;
  runtime::ResultWriter(format, [&](std::string_view piece) {
    if (text.size() + piece.size() > most_bytes) {
      throw_output_limit("the result", most_bytes);
    }
    text += piece;
  }).write(value);
  return text;
}

}  // namespace fand::native
