#pragma once

#include <string>
#include <vector>

#include "checker/engine/solver.h"
#include "native/backend/llvm.h"
#include "native/ir/program.h"
#include "native/options.h"

namespace fand::native {

// The stages that are in the intermediate form, in order. The first is `anf`, and the last
// `closures`.
std::vector<std::string> intermediate_stages(bool optimises);
// Those, and then LLVM's.
std::vector<std::string> all_stages(bool optimises);

// One program on its way to machine code. It only goes forwards.
class Compilation {
 public:
  // `checked` is the program's derivation. Throws unless `systemf` accepts its elaboration.
  Compilation(Solver& solver, const Answer& checked, const Options& options);

  // Runs the passes up to an intermediate stage.
  const ir::Program& advance_to(std::string_view stage);
  std::string text_at(std::string_view stage);
  std::string object_file(Llvm& llvm);

  // How the result prints: see runtime/result_format.h.
  [[nodiscard]] const std::string& result_format() const { return result_format_; }

 private:
  std::string module();

  Options options_;
  ir::Program program_;
  std::string result_format_;
  std::size_t stage_ = 0;
};

}  // namespace fand::native
