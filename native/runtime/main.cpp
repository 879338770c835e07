// The entry point of a compiled executable.

#include <cstdio>
#include <cstdlib>

#include "native/runtime/result_format.h"
#include "native/runtime/runtime.h"

using fand::runtime::Directive;
using fand::runtime::Host;
using fand::runtime::Word;

extern "C" const fand::runtime::Program fand_program;

namespace {

constexpr int kCannotWrite = 2;
constexpr int kFailed = 4;

struct Process {
  int status = 0;
  char* line = nullptr;
  std::size_t capacity = 0;
};

void write_out(std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stdout);
}

bool write_text(void* /*process*/, std::string_view text, Host::Then then) {
  write_out(text);
  if (then == Host::Then::Flush) {
    std::fflush(stdout);
  } else {
    write_out("\n");
  }
  return std::ferror(stdout) == 0;
}

std::optional<std::string_view> read_line(void* context) {
  Process& process = *static_cast<Process*>(context);
  const ssize_t bytes = getline(&process.line, &process.capacity, stdin);
  return bytes < 0 ? "" : std::string_view(process.line, bytes);
}

void finish(void* process, Word value) {
  const std::string_view format = fand::runtime::text_of(fand_program.format);
  if (format.size() == 1 && static_cast<Directive>(format[0]) == Directive::ExitStatus) {
    static_cast<Process*>(process)->status = static_cast<int>(fand::runtime::to_integer(value));
  } else if (!format.empty()) {
    fand::runtime::ResultWriter(format, write_out).write(value);
    write_out("\n");
  }
}

void fail(void* process, std::string_view reason) {
  std::fflush(stdout);
  std::fputs("error[run-failed]: ", stderr);
  std::fwrite(reason.data(), 1, reason.size(), stderr);
  std::fputs("\n", stderr);
  static_cast<Process*>(process)->status = kFailed;
}

}  // namespace

int main(int argc, char** argv) {
  Process process;
  const std::span<const char* const> command_line(argv, argc);
  fand::runtime::run(fand_program, {&process, write_text, read_line, finish, fail, command_line});
  std::free(process.line);
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
    std::fputs("error[unwritable]: cannot write to standard output\n", stderr);
    return kCannotWrite;
  }
  return process.status;
}
