#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "native/runtime/runtime.h"

namespace fand::native {

// The bytes of those that make up one program.
using ObjectFiles = std::vector<std::string>;

// LLVM, set up for this machine. It belongs to one thread.
class Llvm {
 public:
  Llvm();
  ~Llvm();
  Llvm(const Llvm&) = delete;
  Llvm& operator=(const Llvm&) = delete;

  // An object file for a module's text.
  std::string object_file(const std::string& module, bool optimises);
  // The module after LLVM's own passes.
  std::string optimised(const std::string& module);
  // Links a program into this process, for as long as `use` runs.
  void load(const ObjectFiles& objects, const std::function<void(const runtime::Program&)>& use);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace fand::native
