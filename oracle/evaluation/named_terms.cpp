#include "oracle/evaluation/named_terms.h"

#include <optional>

#include <fmt/core.h>

#include "checker/base/diagnostic.h"

namespace fand {

Term make_named(Store& store, std::string_view sort, std::string_view constructor,
                std::initializer_list<Term> children) {
  const std::optional<SortId> sort_id = store.grammar().find_sort(sort);
  const std::optional<ConstructorId> id =
      sort_id ? store.grammar().find(*sort_id, constructor) : std::nullopt;
  if (!id) {
    throw Error(
        Diagnostic(Code::Unsupported,
                   fmt::format("an external judgment needs a sort `{}` with a constructor `{}`",
                               sort, constructor)));
  }
  return store.make(*id, children);
}

}  // namespace fand
