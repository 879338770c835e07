#pragma once

#include "checker/base/diagnostic.h"
#include "checker/languages/polyr/inference/unifier.h"

namespace fand::ml {

// A clash, and what was being asked of which expression.
struct TypeError {
  Term place = nullptr;
  std::optional<Clash> clash;  // Empty for an unbound variable, a form that cannot be written,
                               // or an `unpack` whose hidden type has become `actual`.
  TypeId expected = 0;         // Both are 0 if a label was being added.
  TypeId actual = 0;
  std::string_view role;  // What the expression is, as in "the argument".
  std::vector<std::string> names_in_scope;
};

Diagnostic worded(const Syntax& syntax, Unifier& unifier, const TypeError& error,
                  const SourcePtr& source);

}  // namespace fand::ml
