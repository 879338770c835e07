#include <cstdlib>
#include <iostream>

#include <unistd.h>

#include "cli/cli.h"

int main(int argc, char** argv) {
  const char* const no_colour = std::getenv("NO_COLOR");  // NOLINT(concurrency-mt-unsafe)
  const bool terminal = isatty(STDERR_FILENO) == 1;
  const bool colour = terminal && (no_colour == nullptr || *no_colour == '\0');
  fand::cli::Streams streams{std::cin, std::cout, std::cerr, colour, terminal};
  return fand::cli::execute({argv + 1, argv + argc}, streams);
}
