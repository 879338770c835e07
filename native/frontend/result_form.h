#pragma once

#include <functional>
#include <string>

#include "native/runtime/value.h"

namespace fand::native {

// Values carry no types, so how a program's result prints is worked out when it is compiled.
struct ResultForm {
  std::string format;  // For an executable: see runtime/result_format.h.
  // For a run in this process. It throws if the text would be too long.
  std::function<std::string(runtime::Word)> text;
};

}  // namespace fand::native
