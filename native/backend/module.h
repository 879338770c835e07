#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "native/backend/survey.h"

namespace fand::native {

// The LLVM module for one unit of a program, or else for all of it, as text. `format` says how its
// result prints.
std::string llvm_module(const Survey& survey, std::optional<std::size_t> unit,
                        const std::string& format, const Options& options);

// What the functions of a module share.
class Module {
 public:
  Module(const Survey& whole, std::optional<std::size_t> unit);

  // An atom that is no variable, as a word. What it names is then put in the module.
  std::string constant(Atom atom);
  std::string symbol(Atom atom);
  void declare(std::string declaration) { declarations_.insert(std::move(declaration)); }

  // For a definition that other units may name.
  [[nodiscard]] std::string_view linkage() const { return unit_ ? "" : "internal "; }

  // The declarations, and the definitions of all that has been named.
  std::string definitions();

  const Survey& survey;

 private:
  std::string define(Atom atom);

  std::optional<std::size_t> unit_;
  std::set<std::string> declarations_;
  std::set<std::pair<Atom::Kind, std::int64_t>> named_;
  std::vector<Atom> pending_;
};

// The LLVM function for a code.
std::string llvm_function(Module& module, const std::string& symbol, const Block& body,
                          std::optional<Variable> closure, const std::vector<Variable>& parameters);

}  // namespace fand::native
