#pragma once

#include <map>
#include <string>
#include <string_view>

#include "generators/workshop/shrinking.h"

namespace fand {

// The texts of values for some of a theorem's variables, by the variables' names.
using GivenValues = std::map<std::string, std::string>;

// From texts such as `e = 1 + 2`. Throws unless each names a variable of one of the theorems, and
// can be read as its value.
GivenValues read_given(const Calculus& calculus, const std::vector<const Theorem*>& theorems,
                       const std::vector<std::string>& equations);

// A term or null for each variable. A free name means the same in all. Throws if one is no term of
// its sort.
Values terms_of(const Calculus& calculus, Store& store, const Proposition& proposition,
                const GivenValues& given);

}  // namespace fand
