#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string_view>

#include "checker/base/source.h"
#include "checker/terms/grammar.h"

namespace fand {

// The identity of a variable; its spelling serves printing only. A parser gives each binder one
// more than the number of binders around it. Any other choice is correct too, only slower.
using Level = std::uint32_t;

constexpr Level kFirstUnboundLevel = Level{1} << 30;
constexpr Level kFirstCanonicalLevel = Level{1} << 31;

struct Node;

// Terms are interned: two with the same structure, spellings and notes are one pointer.
// `equal` in binding.h compares them up to renaming and notes.
using Term = const Node*;
using Terms = std::span<const Term>;

// Children follow the node in memory. A leaf has a `Payload` there, before any children.
struct Node {
  struct Payload {
    std::int64_t number;
    std::string_view text;
  };

  ConstructorId constructor = 0;
  std::uint16_t arity = 0;
  std::uint32_t size = 1;  // Nodes in the term as a tree, up to the largest value that fits.
  // Every free variable lies in this range, which lets traversals skip the term.
  Level lowest_free = std::numeric_limits<Level>::max();
  Level highest_free = 0;
  Level highest = 0;  // Of all names, free or bound.
  Term note = nullptr;
  mutable Term canonical = nullptr;

  [[nodiscard]] bool is_leaf() const { return constructor < kLeafCount; }
  [[nodiscard]] const Payload& payload() const {
    return *reinterpret_cast<const Payload*>(this + 1);
  }
  [[nodiscard]] std::int64_t number() const { return payload().number; }
  [[nodiscard]] std::string_view text() const { return payload().text; }
  [[nodiscard]] Level level() const { return highest; }

  // Of a node that is not a leaf.
  [[nodiscard]] Term child(std::size_t index) const {
    return reinterpret_cast<const Term*>(this + 1)[index];
  }
  [[nodiscard]] Terms children() const {
    const void* start = is_leaf() ? static_cast<const void*>(&payload() + 1) : this + 1;
    return {static_cast<const Term*>(start), arity};
  }

  [[nodiscard]] bool may_mention(Level name) const {
    return lowest_free <= name && name <= highest_free;
  }

  // Where the term was written, if it was.
  [[nodiscard]] std::optional<Span> span() const {
    if (note == nullptr) {
      return std::nullopt;
    }
    const auto packed = static_cast<std::uint64_t>(note->number());
    return Span(packed >> 32, packed & 0xFFFFFFFFU);
  }
};

}  // namespace fand
