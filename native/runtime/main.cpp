// The entry point of a compiled executable. It prints and exits as `fand run` does.

#include <cstdio>

#include "native/runtime/result_format.h"
#include "native/runtime/runtime.h"

using fand::runtime::Word;

extern "C" const fand::runtime::Program fand_program;

namespace {

constexpr int kCannotWrite = 2;
constexpr int kFailed = 4;

void write_out(std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stdout);
}

bool print_line(void* /*status*/, std::string_view line) {
  write_out(line);
  write_out("\n");
  return std::ferror(stdout) == 0;
}

void finish(void* /*status*/, Word value) {
  fand::runtime::ResultWriter(fand::runtime::text_of(fand_program.format), write_out).write(value);
  write_out("\n");
}

void fail(void* status, std::string_view reason) {
  std::fflush(stdout);
  std::fputs("error[run-failed]: ", stderr);
  std::fwrite(reason.data(), 1, reason.size(), stderr);
  std::fputs("\n", stderr);
  *static_cast<int*>(status) = kFailed;
}

}  // namespace

int main() {
  int status = 0;
  fand::runtime::run(fand_program, {&status, print_line, finish, fail});
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
    std::fputs("error[unwritable]: cannot write to standard output\n", stderr);
    return kCannotWrite;
  }
  return status;
}
