// The helpers for constructors that bind a sequence or a pattern.

#include <fmt/core.h>

#include "checker/loader/helpers.h"
#include "checker/terms/groups.h"

namespace fand {

JudgmentId Helpers::opening(ConstructorId constructor) {
  const Tree* term = unnamed(grammar.productions[constructor].sort);
  const auto define = [&](JudgmentId id) {
    for (const ConstructorId link : grammar.productions[constructor].group.value().links) {
      const Tree* linked = any_node(link);
      add_rule(id, {linked}, {call(id, {linked->children[1]})});
    }
    const Tree* bare = any_node(constructor);
    add_rule(id, {bare}, {bare});
  };
  return shared(fmt::format("open:{}", constructor), {term}, {term}, define, true);
}

JudgmentId Helpers::opening_as(ConstructorId constructor) {
  const ConstructorId link = grammar.productions[constructor].group.value().links[0];
  const Tree* linked = any_node(link);
  const Tree* names = unnamed(list_sort(linked->children[0]->sort));
  const Tree* term = linked->children[1];
  const auto define = [&](JudgmentId id) {
    add_rule(id, {cons(linked->children[0], names), linked}, {call(id, {names, term})});
    const Tree* bare = any_node(constructor);
    add_rule(id, {empty_list(names->sort), bare}, {bare});
  };
  return shared(fmt::format("open as:{}", constructor), {names, term}, {term}, define, true);
}

JudgmentId Helpers::closing(SortId sort) {
  const auto define = [&](JudgmentId id) {
    calculus.judgments[id].primitive = [](Store& store, Terms inputs) {
      return close_group(store, inputs[0]);
    };
  };
  return shared(fmt::format("close:{}", sort), {unnamed(sort)}, {unnamed(sort)}, define, true);
}

}  // namespace fand
