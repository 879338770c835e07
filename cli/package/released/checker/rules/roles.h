#pragma once

#include "checker/loader/roles.h"

namespace fand {

inline void capitalise_type_variables(spec::Calculus& calculus) {
  adapt_to_surface(calculus);
}

}  // namespace fand
