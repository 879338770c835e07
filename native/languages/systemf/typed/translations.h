#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "native/languages/systemf/typed/typed_program.h"

// The translations of Existential Types. Each gives a closed term of `exists`, in the program's
// store.

namespace fand::native {

// Section 6.3: `fix-code`, `fix-pack` and `closure-passing`.
const std::vector<std::string>& closure_conversions();
// Those, and `constants`, `universals`, `cps` and `erased`.
const std::vector<std::string>& typed_stages();

Term translate(TypedProgram& program, std::string_view stage);

// The derivation of the translation's type. Throws unless that is the image of the program's type,
// and, after a closure conversion, unless all code is closed. Erasure leaves nothing to verify.
const Answer& verify_translation(TypedProgram& program, std::string_view stage, Term translated);

// A free term variable of some code, other than the name of recursive code; or null.
Term captured_by_code(const ExistsSyntax& syntax, Term term);

// It leaves only terms of `systemf`, with `?` for their types, and needs no types itself.
Term erase_types(const ExistsSyntax& syntax, Term term);

// The passes behind `translate`.
Term convert_closures(TypedProgram& program, std::string_view stage);
Term encode_existentials(TypedProgram& program, std::string_view stage);
Term pass_continuations(TypedProgram& program);

}  // namespace fand::native
