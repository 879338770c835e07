#pragma once

#include <array>

#include "checker/languages/polyr/inference/unifier.h"

namespace fand::ml {

struct Binder {
  Scheme scheme;
  Term name = nullptr;  // In the annotated program.
};

// A node of the program, with what inference found for its places. Each array follows their order.
struct Typed {
  Term source = nullptr;
  std::array<Typed*, 3> parts{};
  std::array<TypeId, 2> types{};
  std::array<Binder*, 2> binders{};     // For a variable, the one that it refers to.
  const Scheme* generalised = nullptr;  // The scheme of the part at `generalised_part`.
  std::size_t generalised_part = 0;
  std::vector<TypeId> arguments;  // For a variable, its instance; for `pack`, what it hides.
};

// The program with its types written in, under an abstraction for each of `variables`.
Term annotated(const Syntax& syntax, Unifier& unifier, const Typed& program,
               const std::vector<TypeId>& variables);

}  // namespace fand::ml
