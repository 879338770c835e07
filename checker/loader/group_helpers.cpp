// The helpers for constructors that bind a sequence or a pattern.

#include <fmt/core.h>

#include "checker/loader/helpers.h"
#include "checker/terms/groups.h"

namespace fand {

JudgmentId Helpers::opening(ConstructorId constructor) {
  const Tree* term = unnamed(grammar.productions[constructor].sort);
  const auto define = [&](JudgmentId id) {
    describe(id, {"has the form " + notation_text(grammar.productions[constructor].notation)});
    for (const ConstructorId link : grammar.productions[constructor].group.value().links) {
      const Tree* linked = any_node(link);
      add_rule(id, {linked}, {call(id, {linked->children[1]})});
    }
    const Tree* bare = any_node(constructor);
    add_rule(id, {bare}, {bare});
  };
  return shared(fmt::format("open:{}", constructor), {term}, {term}, define, true);
}

// It may capture, so what comes of it has to be checked.
JudgmentId Helpers::opening_by_substitution(ConstructorId constructor) {
  const Tree* linked = any_node(grammar.productions[constructor].group.value().links[0]);
  const Tree* name = unnamed(linked->children[0]->sort);
  const Tree* names = unnamed(list_sort(name->sort));
  const Tree* term = linked->children[1];
  const auto define = [&](JudgmentId id) {
    add_rule(id, {cons(name, names), linked},
             {forest.add({.kind = Tree::Kind::Substitution,
                          .sort = term->sort,
                          .children = {name, linked->children[0], call(id, {names, term})}})});
    const Tree* bare = any_node(constructor);
    add_rule(id, {empty_list(names->sort), bare}, {bare});
  };
  return shared(fmt::format("open by:{}", constructor), {names, term}, {term}, define, true);
}

JudgmentId Helpers::opening_as(ConstructorId constructor) {
  const Tree* linked = any_node(grammar.productions[constructor].group.value().links[0]);
  const Tree* names = unnamed(list_sort(linked->children[0]->sort));
  const Tree* term = linked->children[1];
  const Tree* bare = any_node(constructor);
  const JudgmentId renaming = shared(
      fmt::format("open in turn:{}", constructor), {names, term}, {term},
      [&](JudgmentId id) {
        add_rule(id, {cons(linked->children[0], names), linked}, {call(id, {names, term})});
        add_rule(id, {empty_list(names->sort), bare}, {bare});
      },
      true);
  const auto define = [&](JudgmentId id) {
    const Tree* opened = unnamed(term->sort);
    describe(id, {"can be the names bound by"});
    add_rule(id, {names, term}, {call(renaming, {names, term})});
    // Binders cannot be renamed in turn to names that repeat.
    add_rule(id, {names, term}, {opened},
             {negated(ask(distinct(names->sort), {names})),
              equate(call(opening_by_substitution(constructor), {names, term}), opened),
              compare(call(closing(term->sort), {opened}), term)});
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
