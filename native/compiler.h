#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "checker/engine/solver.h"
#include "native/backend/llvm.h"
#include "native/ir/program.h"
#include "native/options.h"
#include "native/results.h"

namespace fand::native {

// The stages that are in the intermediate form, in order. The first is `anf`, and the last
// `closures`.
std::vector<std::string> intermediate_stages(bool optimises);
// Those, and then LLVM's.
std::vector<std::string> all_stages(bool optimises);

// One program on its way to machine code. It only goes forwards.
class Compilation {
 public:
  // `checked` is the program's derivation. Throws unless unchanged rules vouch for it: those of
  // `polyr` or `exists`, or those of `systemf` for its elaboration.
  Compilation(Solver& solver, const Answer& checked, const Options& options);

  // Runs the passes up to an intermediate stage.
  const ir::Program& advance_to(std::string_view stage);
  std::string text_at(std::string_view stage);
  // The units of a large program are compiled on all cores.
  ObjectFiles object_files(Llvm& llvm);

  [[nodiscard]] const ResultForm& result() const { return result_; }

 private:
  void start_from_polyr(Solver& solver, const Answer& checked);
  void start_from_systemf(Solver& solver, const Answer& checked);
  // Through the typed closure conversion that the options name, if they name one.
  void start_from_exists(Solver& solver, const Answer& checked);
  std::string module();

  Options options_;
  ir::Program program_;
  ResultForm result_;
  std::size_t stage_ = 0;
};

}  // namespace fand::native
