#pragma once

#include <string>

#include "checker/base/console.h"
#include "native/backend/llvm.h"
#include "native/frontend/options.h"
#include "native/frontend/result_form.h"

namespace fand::native {

struct Ending {
  bool failed = false;
  std::string text;  // The result as it prints, or why there is none.
};

// Runs a program in this process. What the console throws ends the run, and passes through.
Ending run_object(Llvm& llvm, const ObjectFiles& objects, const ResultForm& result,
                  const Options& options, const Console& console);

}  // namespace fand::native
