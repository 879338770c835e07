#pragma once

#include <cstdint>
#include <map>
#include <string>

// What must hold of every calculus, tried on random ones.

namespace fand::test {

enum class Law : std::uint8_t {
  Agreement,  // The engine, on the loaded rules, answers as the kernel does on those that were
              // meant.
  Renaming,   // Renaming bound names changes no answer.
  Printing,   // What is printed reads back as the same term.
  Editing,    // An edited derivation that verifies is still true in every line.
  Axioms,     // Each axiom for Z3 is true of the kernel's relations, and so is each proved theorem.
  Unification,  // It agrees with the engine, on whole goals and on those with unknown parts.
  Notation,     // Sequences, frames, maps and the rest mean what they are said to.
};

struct LawReport {
  // How often each thing was checked, by what it is. A search that gives up counts apart.
  std::map<std::string, std::uint64_t> counts;
  std::string violation;  // The first, with its calculus. Empty if there is none.
};

// Tries the calculi with the seeds from `first` up to `last`.
LawReport check_law(Law law, std::uint64_t first, std::uint64_t last);

}  // namespace fand::test
