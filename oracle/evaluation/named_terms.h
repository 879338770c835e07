#pragma once

#include <initializer_list>
#include <string_view>

#include "checker/terms/store.h"

namespace fand {

// For external judgments, whose results are terms that a rule file declares. Throws if the grammar
// has no such constructor.
Term make_named(Store& store, std::string_view sort, std::string_view constructor,
                std::initializer_list<Term> children);

}  // namespace fand
