#include "checker/terms/store.h"

#include <algorithm>
#include <functional>
#include <new>
#include <unordered_map>

#include "checker/base/deep_stack.h"
#include "checker/base/diagnostic.h"
#include "checker/base/few.h"

namespace fand {
namespace {

// Building terms is work too: without a bound, one substitution could fill the memory.
constexpr std::size_t kBytesPerStep = 64;
constexpr std::size_t kLeastBytes = std::size_t{1} << 20;

std::uint64_t hash_children(std::uint64_t hash, Terms children) {
  for (const Term child : children) {
    hash = mix(hash, child);
  }
  return hash;
}

std::uint64_t hash_text(std::string_view text) {
  if (text.size() > sizeof(std::uint64_t)) {
    return std::hash<std::string_view>{}(text);
  }
  std::uint64_t bytes = 0;
  for (const char character : text) {
    bytes = bytes << 8 | static_cast<unsigned char>(character);
  }
  return bytes << 4;
}

struct Range {
  Level lowest;
  Level highest;
};

// A range can only lose a name at one of its ends, so the highest binder leaves first.
Range without_binders(Range range, Terms children, unsigned scope) {
  for (std::size_t place = children.size(); place-- > 0;) {
    if (!has_place(scope, place) || range.lowest > range.highest) {
      continue;
    }
    const Level bound = children[place]->level();
    if (range.highest == bound) {
      --range.highest;
    } else if (range.lowest == bound) {
      ++range.lowest;
    }
  }
  return range;
}

// Sets the node's size and ranges from those of its children.
[[gnu::always_inline]] inline void summarise(Node& node, Terms children,
                                             const Production& production) {
  std::uint64_t size = 1;
  Level highest = 0;
  Range free{node.lowest_free, node.highest_free};
  for (std::size_t place = 0; place < children.size(); ++place) {
    const Node& child = *children[place];
    size += child.size;
    highest = std::max(highest, child.highest);
    Range range{child.lowest_free, child.highest_free};
    if (production.binders != 0) {
      range = without_binders(range, children, production.scopes[place]);
      if (production.binds_at(place) || range.lowest > range.highest) {
        continue;
      }
    }
    free = {std::min(free.lowest, range.lowest), std::max(free.highest, range.highest)};
  }
  node.size = static_cast<std::uint32_t>(std::min<std::uint64_t>(size, UINT32_MAX));
  node.lowest_free = free.lowest;
  node.highest_free = free.highest;
  node.highest = highest;
}

}  // namespace

Store::Store(const Grammar& grammar, const Limits& limits)
    : grammar_(&grammar), limits_(limits), constants_(grammar.productions.size()) {}

[[gnu::always_inline]] inline Node* Store::allocate(ConstructorId constructor, Terms children,
                                                    std::size_t text_bytes) {
  const std::size_t header = sizeof(Node) + (constructor < kLeafCount ? sizeof(Node::Payload) : 0);
  const std::size_t bytes = header + children.size_bytes() + (text_bytes + 7) / 8 * 8;
  bytes_ += bytes;
  if (bytes_ > kLeastBytes && bytes_ / kBytesPerStep > limits_.steps) {
    throw_step_limit("building terms", limits_.steps);
  }
  auto* block = static_cast<std::byte*>(arena_.allocate(bytes));
  Node* node = new (block) Node;
  node->constructor = constructor;
  node->arity = static_cast<std::uint16_t>(children.size());
  copy_few(children, reinterpret_cast<Term*>(block + header));
  return node;
}

[[gnu::always_inline]] inline Term Store::intern(ConstructorId constructor, Terms children,
                                                 Term note) {
  const auto hash = static_cast<std::uint32_t>(hash_children(mix(constructor, note), children));
  const auto equals = [&](const Node& node) {
    return node.constructor == constructor && node.note == note &&
           same_few(children, reinterpret_cast<const Term*>(&node + 1));
  };
  return table_.intern(hash, equals, [&]() __attribute__((always_inline)) {
    Node* node = allocate(constructor, children, 0);
    node->note = note;
    summarise(*node, children, grammar_->productions[constructor]);
    return node;
  });
}

Term Store::make(ConstructorId constructor, Terms children, Term note) {
  if (children.empty() && note == nullptr && constructor < constants_.size()) {
    Term& constant = constants_[constructor];
    return constant = constant != nullptr ? constant : intern(constructor, {}, nullptr);
  }
  return with_known_count(children, [&](auto few) { return intern(constructor, few, note); });
}

Term Store::leaf(Leaf kind, std::int64_t number, std::string_view text, Terms children) {
  const std::uint64_t seed = mix(mix(kind, hash_text(text)), number);
  const auto hash = static_cast<std::uint32_t>(hash_children(seed, children));
  const auto equals = [&](const Node& node) {
    return node.constructor == kind && node.number() == number &&
           node.text().size() == text.size() && same_few(std::span(text), node.text().data()) &&
           node.arity == children.size() && same_few(children, node.children().data());
  };
  return table_.intern(hash, equals, [&] {
    Node* node = allocate(kind, children, text.size());
    char* characters = reinterpret_cast<char*>(node + 1) + sizeof(Node::Payload);
    characters += children.size_bytes();
    std::ranges::copy(text, characters);
    new (node + 1) Node::Payload{number, {characters, text.size()}};
    summarise(*node, children, grammar_->productions[kind]);
    if (kind == kName) {
      node->lowest_free = node->highest_free = node->highest = static_cast<Level>(number);
    }
    return node;
  });
}

Term Store::note(Span span, Terms alias) {
  return leaf(kNote, static_cast<std::int64_t>(std::uint64_t{span.begin} << 32 | span.end), {},
              alias);
}

Term Store::rebuild(Term term, Terms children, Term note) {
  if (term->is_leaf()) {
    return leaf(static_cast<Leaf>(term->constructor), term->number(), term->text(), children);
  }
  return make(term->constructor, children, note);
}

Term Store::import(Term term) {
  std::unordered_map<Term, Term> copies{{nullptr, nullptr}};
  const std::function<Term(Term)> copy = [&](Term original) {
    if (const auto found = copies.find(original); found != copies.end()) {
      return found->second;
    }
    check_stack();
    std::vector<Term> children;
    for (const Term child : original->children()) {
      children.push_back(copy(child));
    }
    const Term copied = rebuild(original, children, copy(original->note));
    return copies[original] = copied;
  };
  return copy(term);
}

void Store::clear() {
  arena_.clear();
  table_.clear();
  std::ranges::fill(constants_, nullptr);
  contexts_.clear();
  bytes_ = 0;
}

}  // namespace fand
