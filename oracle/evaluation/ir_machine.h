#pragma once

#include "native/driver/jit.h"
#include "native/ir/program.h"
#include "oracle/evaluation/outcome.h"

namespace fand {

// Runs the intermediate form at any stage, to tell which pass changed a program's answer. Values
// are laid out as in compiled code, and are never freed. A program that a faulty pass has made
// may throw, crash or never end, so this belongs in a sandbox.
native::Ending run_intermediate(const ir::Program& program, const native::ResultForm& result,
                                const Console& console);

}  // namespace fand
