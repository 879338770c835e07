#pragma once

#include "oracle/coq/morphisms.h"

// The two inductions over all the derivations of a family.

namespace fand::coq {

// A judgment still holds in contexts that include its own.
std::string weakening_text(const Morphisms& morphisms);
// Its image under a morphism holds in the morphism's targets.
std::string carrying_text(const Morphisms& morphisms);

// The use of the second on `derivation`, which is of `fact`. `sources` are needed where it has no
// context.
std::string carried(const Morphisms& morphisms, const logic::Fact& fact,
                    const std::string& derivation, const Contexts& sources, const Contexts& targets,
                    const std::string& morphism);
// The hypothesis for a premise, at the premise's own new names.
std::string at_new_names(Printer& printer, const logic::Fact& premise,
                         const std::string& hypothesis);

}  // namespace fand::coq
