// usage: fand_laws LAW FIRST LAST, where LAW is a number. It prints the counts, and then any
// violation.

#include <cstdio>
#include <exception>
#include <string>

#include <fmt/core.h>

#include "tests/laws/laws.h"

int main(int argc, char** argv) try {
  if (argc != 4) {
    std::fputs("usage: fand_laws LAW FIRST LAST\n", stderr);
    return 2;
  }
  const fand::test::LawReport report = fand::test::check_law(
      static_cast<fand::test::Law>(std::stoi(argv[1])), std::stoull(argv[2]), std::stoull(argv[3]));
  for (const auto& [what, count] : report.counts) {
    fmt::print("{} {}\n", count, what);
  }
  fmt::print(stderr, "{}", report.violation);
  return report.violation.empty() ? 0 : 1;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 2;
}
