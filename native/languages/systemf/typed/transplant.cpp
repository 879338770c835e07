#include "native/languages/systemf/typed/transplant.h"

#include <algorithm>
#include <array>
#include <functional>
#include <unordered_map>

#include <fmt/core.h>

#include "checker/base/deep_stack.h"
#include "checker/base/diagnostic.h"

namespace fand::native {
namespace {

class ConstructorMap {
 public:
  ConstructorMap(const Grammar& from, const Grammar& into)
      : from_(from), into_(into), known_(from.productions.size()) {}

  ConstructorId operator()(ConstructorId id) {
    if (known_[id] == 0) {
      const Production& production = from_.productions[id];
      const std::optional<SortId> sort = into_.find_sort(from_.sorts[production.sort].name);
      const std::optional<ConstructorId> found =
          sort ? into_.find(*sort, production.name) : std::nullopt;
      if (!found) {
        throw Error(Diagnostic(Code::Unsupported,
                               fmt::format("`exists` has no constructor `{}`", production.name)));
      }
      known_[id] = *found;
    }
    return known_[id];
  }

 private:
  const Grammar& from_;
  const Grammar& into_;
  std::vector<ConstructorId> known_;
};

}  // namespace

Term transplanted(const Grammar& from, Term term, Store& into) {
  ConstructorMap counterpart(from, into.grammar());
  std::unordered_map<Term, Term> copies;
  const std::function<Term(Term)> copy = [&](Term original) {
    if (original->is_leaf()) {
      return into.rebuild(original, {}, nullptr);
    }
    if (!copies.contains(original)) {
      check_stack();
      std::array<Term, kMostPlaces> children{};
      std::ranges::transform(original->children(), children.begin(), copy);
      copies[original] =
          into.make(counterpart(original->constructor), Terms(children.data(), original->arity));
    }
    return copies[original];
  };
  return copy(term);
}

}  // namespace fand::native
