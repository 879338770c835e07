#pragma once

#include "oracle/repl/dialect.h"

namespace fand::ml {

const Dialect& mlpolyr_dialect();

}  // namespace fand::ml
