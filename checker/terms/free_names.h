#pragma once

#include <vector>

#include "checker/terms/store.h"

// The names that are free in an answer's outputs and in none of its inputs are *new*. Which they
// are is of no account.

namespace fand {

// Each once, in the order in which they first occur. Null terms are passed over.
std::vector<Term> free_names(const Grammar& grammar, Terms terms);

std::vector<Term> new_names(Store& store, Terms inputs, Terms outputs);

// Whether two answers have equal outputs at these places, once their new names are made to agree.
bool agree_but_for_new_names(Store& store, Terms inputs, Terms left, Terms right, unsigned places);

// The term with each of the two names in place of the other, wherever it is free.
Term swap_names(Store& store, Term one, Term other, Term term);

}  // namespace fand
