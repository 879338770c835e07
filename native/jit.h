#pragma once

#include <functional>
#include <string>

#include "native/backend/llvm.h"
#include "native/options.h"

namespace fand::native {

struct Ending {
  bool failed = false;
  std::string text;  // The result as it prints, or why there is none.
};

// Runs an object file in this process. What `print` throws ends the run, and passes through.
Ending run_object(Llvm& llvm, const std::string& object, const Options& options,
                  const std::function<void(std::string_view)>& print);

// Throws if it is longer than `most_bytes`.
std::string formatted_result(std::string_view format, runtime::Word value, std::size_t most_bytes);

}  // namespace fand::native
