#pragma once

#include "checker/notation/printer.h"

namespace fand {

// What must be done to a notation with these terms in its places, so that the parser reads the
// printed text as those terms. No analysis of a grammar can tell that in general, so it is tried.
//
// Two constructors that are written alike cannot be told apart in any text. There, only the
// bracketing is made to agree.
Repairs repairs_for(const Grammar& grammar, const Notation& notation, Terms terms);

}  // namespace fand
