#pragma once

#include <functional>
#include <string>

#include "checker/polyr/syntax.h"
#include "native/runtime/value.h"

// Values carry no types, so how a program's result prints is worked out when it is compiled.

namespace fand::native {

struct ResultForm {
  std::string format;  // For an executable: see runtime/result_format.h.
  // For a run in this process. It throws if the text would be too long.
  std::function<std::string(runtime::Word)> text;
};

// `type` may be null. `target_type` is that of the program's elaboration in `systemf`.
ResultForm result_form(const Calculus& calculus, Term type, Term target_type,
                       std::size_t most_bytes);

// An executable prints no result, and an `int` is its exit status. `text` needs the store alive.
ResultForm result_form(const ml::Syntax& syntax, Term scheme, std::size_t most_bytes);

}  // namespace fand::native
