// The helpers for sequences.

#include <fmt/core.h>

#include "checker/loader/dotted_notation.h"
#include "checker/loader/helpers.h"

namespace fand {

SortId Helpers::list_sort(SortId elements) {
  return sequence_sort(grammar, {{"", elements, true}}, {{","}});
}

SortId Helpers::position_sort() {
  return sequence_sort(grammar, {{"+"}}, {});
}

SortId Helpers::element_sort(SortId list) const {
  return grammar.productions[grammar.sorts[list].sequence.value().more].places[0];
}

const Tree* Helpers::empty_list(SortId list) {
  return node(grammar.sorts[list].sequence.value().empty);
}

// For a position, there is no element.
const Tree* Helpers::cons(const Tree* element, const Tree* rest) {
  return node(grammar.sorts[rest->sort].sequence.value().more,
              element == nullptr ? Trees{rest} : Trees{element, rest});
}

JudgmentId Helpers::element_at(SortId list) {
  const Tree* rest = unnamed(list);
  const Tree* position = unnamed(position_sort());
  const Tree* element = unnamed(element_sort(list));
  return shared(fmt::format("element:{}", list), {rest, position}, {element}, [&](JudgmentId id) {
    describe(id, {"has a fitting element at that position"});
    add_rule(id, {cons(element, rest), empty_list(position->sort)}, {element});
    add_rule(id, {cons(anything(element->sort), rest), cons(nullptr, position)}, {element},
             {ask(id, {rest, position}, {element})});
  });
}

JudgmentId Helpers::position_of(SortId list) {
  const Tree* rest = unnamed(list);
  const Tree* position = unnamed(position_sort());
  const Tree* element = unnamed(element_sort(list));
  return shared(fmt::format("position:{}", list), {rest, element}, {position}, [&](JudgmentId id) {
    const Tree* first = grammar.holds_map(element->sort) ? unnamed(element->sort) : element;
    describe(id, {"includes"});
    add_rule(id, {cons(first, rest), element}, {empty_list(position->sort)},
             first == element ? ParsedLines() : ParsedLines{compare(first, element)});
    add_rule(id, {cons(anything(element->sort), rest), element}, {cons(nullptr, position)},
             {ask(id, {rest, element}, {position})});
  });
}

JudgmentId Helpers::each_element(SortId list) {
  const Tree* rest = unnamed(list);
  const Tree* position = unnamed(position_sort());
  const Tree* element = unnamed(element_sort(list));
  return shared(fmt::format("elements:{}", list), {rest}, {position, element}, [&](JudgmentId id) {
    describe(id, {"has a fitting element"});
    add_rule(id, {cons(element, rest)}, {empty_list(position->sort), element});
    add_rule(id, {cons(anything(element->sort), rest)}, {cons(nullptr, position), element},
             {ask(id, {rest}, {position, element})});
  });
}

JudgmentId Helpers::distinct(SortId list) {
  const Tree* rest = unnamed(list);
  const Tree* element = unnamed(element_sort(list));
  return shared(fmt::format("distinct:{}", list), {rest}, {}, [&](JudgmentId id) {
    calculus.judgments[id].notation = {{"distinct"}, {"", list, true}};
    const ParsedLine recurs = ask(position_of(list), {rest, element}, {nullptr});
    add_rule(id, {empty_list(list)}, {});
    add_rule(id, {cons(element, rest)}, {}, {negated(recurs), ask(id, {rest})});
  });
}

// Each name first gives way to a new one, which no replacement has.
JudgmentId Helpers::simultaneous(SortId pairs, SortId body) {
  const Tree* term = unnamed(body);
  const auto substituted = [&](const Tree* replacement, const Tree* name, const Tree* inside) {
    return forest.add(
        {.kind = Tree::Kind::Substitution, .sort = body, .children = {replacement, name, inside}});
  };
  const auto define = [&](JudgmentId id) {
    const Tree* pair = any_node(grammar.sorts[pairs].sequence.value().more);
    const Tree* name = pair->children[1];
    const Tree* unused = unnamed(name->sort);
    const Tree* others = call(id, {pair->children[2], substituted(unused, name, term)});
    // Where the name is not a variable of the replacement's sort, it stays.
    const Tree* whole = substituted(name, unused, substituted(pair->children[0], unused, others));
    add_rule(id, {empty_list(pairs), term}, {term});
    add_rule(id, {pair, term}, {whole}, {fresh(unused)});
  };
  return shared(fmt::format("substitution:{}:{}", pairs, body), {unnamed(pairs), term}, {term},
                define, true);
}

}  // namespace fand
