#pragma once

#include <optional>
#include <set>
#include <string>
#include <unordered_set>
#include <vector>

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
  std::string constant(Atom atom);
  std::string symbol(Atom atom);
  void declare(std::string declaration) { declarations_.insert(std::move(declaration)); }

  // Whether objects may move while the binding runs.
  [[nodiscard]] bool collects(const Binding& binding) const {
    return collecting_.contains(&binding);
  }

  // The declarations, and the definitions of all that has been named.
  std::string definitions();

  const ir::Program& program;
  const bool optimises;

 private:
  void find_collections();
  std::string define(Atom atom);

  std::unordered_set<const Binding*> collecting_;
  std::set<std::string> declarations_;
  std::set<std::pair<Atom::Kind, std::int64_t>> named_;
  std::vector<Atom> pending_;
};

// The LLVM function for a code.
std::string llvm_function(Module& module, const std::string& symbol, const Block& body,
                          std::optional<Variable> closure, const std::vector<Variable>& parameters);

}  // namespace fand::native
