#pragma once

#include <set>
#include <string>
#include <unordered_set>

#include "native/ir/program.h"
#include "native/options.h"

namespace fand::native {

// The LLVM module for a program whose closures have been converted, as text. `format` says how
// its result prints.
std::string llvm_module(const ir::Program& program, const std::string& format,
                        const Options& options);

// What the functions of a module share.
class Module {
 public:
  Module(const ir::Program& whole, bool optimises_code);

  // An atom that is no variable, as a word. What it names is then put in the module.
  std::string constant(ir::Atom atom);
  std::string symbol(ir::Atom atom);
  void declare(std::string declaration) { declarations_.insert(std::move(declaration)); }

  // Whether objects may move while the binding runs.
  [[nodiscard]] bool collects(const ir::Binding& binding) const {
    return collecting_.contains(&binding);
  }

  // The declarations, and the definitions of all that has been named.
  std::string definitions();

  const ir::Program& program;
  const bool optimises;

 private:
  void find_collections();
  std::string define(ir::Atom atom);

  std::unordered_set<const ir::Binding*> collecting_;
  std::set<std::string> declarations_;
  std::set<std::pair<ir::Atom::Kind, std::int64_t>> named_;
  std::vector<ir::Atom> pending_;
};

// The LLVM function for a code.
std::string llvm_function(Module& module, const std::string& symbol, const ir::Block& body,
                          std::optional<ir::Variable> closure,
                          const std::vector<ir::Variable>& parameters);

}  // namespace fand::native
