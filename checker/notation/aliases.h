#pragma once

#include <array>
#include <string_view>

namespace fand {

// A usual symbol and its ASCII form stand for each other, unless a grammar uses both.
struct Alias {
  std::string_view symbol;
  std::string_view ascii;
};

constexpr std::array kAliases{
    Alias{"⊢", "|-"}, Alias{"⊣", "-|"},  Alias{"→", "->"},     Alias{"⟶", "-->"},
    Alias{"⇒", "=>"}, Alias{"⇝", "~>"},  Alias{"↦", "|->"},    Alias{"≤", "<="},
    Alias{"⇐", "<="}, Alias{"≠", "!="},  Alias{"∈", "in"},     Alias{"∉", "notin"},
    Alias{"λ", "\\"}, Alias{"Λ", "/\\"}, Alias{"∀", "forall"}, Alias{"∃", "exists"}};

}  // namespace fand
