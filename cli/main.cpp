#include <cstdlib>
#include <iostream>

#include <sys/ioctl.h>
#include <unistd.h>

#include "checker/base/cleanup.h"
#include "cli/cli.h"

int main(int argc, char** argv) {
  fand::clean_up_on_signals();
  const char* const no_colour = std::getenv("NO_COLOR");  // NOLINT(concurrency-mt-unsafe)
  const bool terminal = isatty(STDERR_FILENO) == 1;
  const bool colour = terminal && (no_colour == nullptr || *no_colour == '\0');
  fand::cli::Streams streams{std::cin, std::cout, std::cerr, colour, terminal};
  if (winsize size{}; ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0) {
    streams.is_interactive = isatty(STDIN_FILENO) == 1;
    streams.columns = size.ws_col;
  }
  return fand::cli::execute({argv + 1, argv + argc}, streams);
}
