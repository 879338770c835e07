#pragma once

#include "checker/plan/calculus.h"
#include "native/frontend/result_form.h"

namespace fand::native {

// `type` may be null. `target_type` is that of the program's elaboration in `systemf`.
ResultForm result_form(const Calculus& calculus, Term type, Term target_type,
                       std::size_t most_bytes);

}  // namespace fand::native
