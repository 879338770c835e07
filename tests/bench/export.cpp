#include <fmt/core.h>

#include "checker/loader/loader.h"
#include "tests/bench/measure.h"
#include "tests/support/command.h"
#include "tests/support/coq.h"
#include "tests/support/files.h"

namespace fand::bench {

bool exported_calculi() {
  const test::ScratchDirectory directory;
  bool right = true;
  for (const std::string& name : built_in_calculi()) {
    const test::Result result = test::fand({"export", "--calculus", name, "-o", name});
    const std::string complaint = result.status == 0 ? test::coq_complaint(name) : result.err;
    fmt::print("{:<16}{} left out; {}\n", name, test::lines_of(result.err).size(),
               complaint.empty() ? "Coq accepts the rest" : complaint);
    right = right && complaint.empty();
  }
  return right;
}

}  // namespace fand::bench
