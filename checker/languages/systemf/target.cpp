#include "checker/languages/systemf/target.h"

#include <algorithm>

#include "checker/base/text.h"

namespace fand {

TargetSyntax::TargetSyntax(const Grammar& grammar) : forms_(grammar.productions.size()) {
  // `names` lists constructors in the order of the enumerators from `first` on.
  const auto recognise = [&](std::string_view sort_name, TargetForm first, std::string_view names) {
    const std::optional<SortId> sort = grammar.find_sort(sort_name);
    auto form = static_cast<std::uint8_t>(first);
    for (const std::string_view name : split_words(names)) {
      if (const std::optional<ConstructorId> id = sort ? grammar.find(*sort, name) : std::nullopt) {
        forms_[*id] = static_cast<TargetForm>(form);
      }
      ++form;
    }
  };
  recognise("Target", TargetForm::Var,
            "Var Unit Lam App BLam TApp Pair First Second Int True False Char String "
            "Let LetRec If Show Print Fail Operation");
  recognise("Operator", TargetForm::Plus,
            "Plus Minus Times Divide Remainder Append Less AtMost Greater AtLeast Equal Unequal");
  recognise("TargetType", TargetForm::UnitType, "Unit Fun Forall Int Bool Char String Pair");
}

ConstructorId TargetSyntax::constructor(TargetForm form) const {
  return static_cast<ConstructorId>(std::ranges::find(forms_, form) - forms_.begin());
}

bool TargetSyntax::is_empty() const {
  return std::ranges::count(forms_, TargetForm::Unknown) == std::ssize(forms_);
}

bool TargetSyntax::is_complete() const {
  const auto known = forms_.size() - std::ranges::count(forms_, TargetForm::Unknown);
  return known == static_cast<std::size_t>(TargetForm::PairType);
}

}  // namespace fand
