#include "checker/notation/tree.h"

#include <fmt/core.h>

namespace fand {

const Tree* Forest::name(SortId sort, std::string text, Span span) {
  return add({.kind = Tree::Kind::Name, .sort = sort, .span = span, .text = std::move(text)});
}

const Tree* Forest::constant(Leaf kind, std::int64_t number, std::string text, Span span) {
  return add({.kind = Tree::Kind::Constant,
              .index = kind,
              .span = span,
              .number = number,
              .text = std::move(text)});
}

const Tree* Forest::abbreviation(const Tree* name, const Tree* meaning, const Tree* scope) {
  return add({.kind = Tree::Kind::Abbreviation,
              .sort = scope->sort,
              .span = scope->span,
              .children = {name, meaning, scope}});
}

const Tree* Forest::apply(ConstructorId production, std::vector<const Tree*> places, Span span) {
  const Production& declared = grammar_.productions[production];
  if (declared.expansion) {
    return expand(*declared.expansion, places, span, ++unique_names_);
  }
  return add(
      {.index = production, .sort = declared.sort, .span = span, .children = std::move(places)});
}

const Tree* Forest::range(const Tree* first, const Tree* last, const Tree* rest) {
  return add({.kind = Tree::Kind::Range,
              .index = last->index,
              .sort = last->sort,
              .span = {first->span.begin, last->span.end},
              .children = {first, last, rest}});
}

const Tree* Forest::with_child(Tree tree, std::size_t place, const Tree* child) {
  tree.children[place] = child;
  return add(std::move(tree));
}

std::string Forest::unique_name(std::string_view spelling) {
  return fmt::format("{}#{}", spelling, ++unique_names_);
}

const Tree* Forest::expand(const Expansion& expansion, const std::vector<const Tree*>& places,
                           Span span, std::size_t use) {
  if (expansion.kind == Expansion::Kind::Place) {
    return places[expansion.index];
  }
  if (expansion.kind == Expansion::Kind::FreshName) {
    return name(expansion.index, fmt::format("{}#{}", expansion.name, use), span);
  }
  std::vector<const Tree*> children;
  children.reserve(expansion.children.size());
  for (const Expansion& child : expansion.children) {
    children.push_back(expand(child, places, span, use));
  }
  return apply(expansion.index, std::move(children), span);
}

}  // namespace fand
