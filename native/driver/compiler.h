#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "checker/engine/solver.h"
#include "native/backend/llvm.h"
#include "native/frontend/frontend.h"
#include "native/frontend/options.h"
#include "native/ir/program.h"

namespace fand::native {

// The stages that are in the intermediate form, in order. The first is `anf`, and the last
// `closures`.
std::vector<std::string> intermediate_stages(bool optimises);
// Those, and then LLVM's.
std::vector<std::string> all_stages(bool optimises);

// One program on its way to machine code. It only goes forwards.
class Compilation {
 public:
  // `checked` is the program's derivation. Throws unless a frontend accepts its calculus.
  Compilation(Solver& solver, const Answer& checked, const Options& options);

  // Runs the passes up to an intermediate stage.
  const ir::Program& advance_to(std::string_view stage);
  std::string text_at(std::string_view stage);
  // The units of a large program are compiled on all cores.
  ObjectFiles object_files(Llvm& llvm);

  [[nodiscard]] const ResultForm& result() const { return result_; }

 private:
  std::string module();

  Options options_;
  ir::Program program_;
  ResultForm result_;
  std::size_t stage_ = 0;
};

}  // namespace fand::native
