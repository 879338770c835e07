// The helpers for maps, and for contexts with a middle.

#include <algorithm>

#include <fmt/core.h>

#include "checker/loader/helpers.h"

namespace fand {

std::vector<ConstructorId> Helpers::entries_of(SortId context) const {
  std::vector<ConstructorId> entries = grammar.sorts[context].productions;
  std::erase_if(entries, [&](ConstructorId id) {
    return grammar.productions[id].places.empty() || grammar.productions[id].expansion;
  });
  return entries;
}

ParsedLine Helpers::look_up(const Tree* context, const Tree* entry) {
  return {line,
          {.kind = spec::Formula::Kind::Lookup,
           .inputs = {context},
           .outputs = {forest.with_child(*entry, 0, anything(context->sort))}},
          true};
}

JudgmentId Helpers::keys(SortId context, SortId key) {
  const Tree* older = unnamed(key);
  return shared(fmt::format("keys:{}:{}", context, key), {unnamed(context)}, {older},
                [&](JudgmentId id) {
                  describe(id, {"has a fitting entry"});
                  for (const ConstructorId constructor : entries_of(context)) {
                    const Tree* entry = any_node(constructor);
                    add_rule(id, {entry}, {older}, {ask(id, {entry->children[0]}, {older})});
                    if (entry->children[1]->sort == key) {
                      add_rule(id, {entry}, {entry->children[1]});
                    }
                  }
                });
}

JudgmentId Helpers::lacks_key(SortId context, SortId key) {
  const Trees inputs{unnamed(key), unnamed(context)};
  return shared(fmt::format("notin:{}:{}", context, key), inputs, {}, [&](JudgmentId id) {
    const char* const sign = calculus.symbols.contains("∉") ? "∉" : "notin";
    calculus.judgments[id].notation = {{"", key}, {sign, kNoSort, true}, {"", context, true}};
    ParsedLines absences;
    for (const ConstructorId constructor : entries_of(context)) {
      if (const Tree* entry = any_node(constructor); entry->children[1]->sort == key) {
        absences.push_back(negated(look_up(inputs[1], forest.with_child(*entry, 1, inputs[0]))));
      }
    }
    add_rule(id, inputs, {}, absences);
  });
}

JudgmentId Helpers::splits(SortId context) {
  const Trees halves{unnamed(context), unnamed(context)};
  return shared(fmt::format("splits:{}", context), {halves[0]}, halves, [&](JudgmentId id) {
    describe(id, {"has parts that fit"});
    add_rule(id, {halves[0]}, {halves[0], node(grammar.sorts[context].empty.value())});
    for (const ConstructorId constructor : entries_of(context)) {
      const Tree* entry = any_node(constructor);
      add_rule(id, {entry}, {halves[0], forest.with_child(*entry, 0, halves[1])},
               {ask(id, {entry->children[0]}, halves)});
    }
  });
}

JudgmentId Helpers::joined(SortId context) {
  const Tree* left = unnamed(context);
  const auto define = [&](JudgmentId id) {
    add_rule(id, {left, node(grammar.sorts[context].empty.value())}, {left});
    for (const ConstructorId constructor : entries_of(context)) {
      const Tree* entry = any_node(constructor);
      const Tree* whole = forest.with_child(*entry, 0, call(id, {left, entry->children[0]}));
      add_rule(
          id, {left, entry},
          {grammar.sorts[context].is_map ? call(with_entry(constructor), whole->children) : whole});
    }
  };
  return shared(fmt::format("joined:{}", context), {left, left}, {left}, define, true);
}

JudgmentId Helpers::without_key(SortId map, SortId key) {
  const Tree* unwanted = unnamed(key);
  const Tree* empty = node(grammar.sorts[map].empty.value());
  const auto define = [&](JudgmentId id) {
    add_rule(id, {empty, unwanted}, {empty});
    for (const ConstructorId constructor : entries_of(map)) {
      const Tree* entry = any_node(constructor);
      const Tree* rest = call(id, {entry->children[0], unwanted});
      if (entry->children[1]->sort == key) {
        add_rule(id, {forest.with_child(*entry, 1, unwanted), unwanted}, {rest});
      }
      add_rule(id, {entry, unwanted}, {forest.with_child(*entry, 0, rest)});
    }
  };
  return shared(fmt::format("without:{}:{}", map, key), {unnamed(map), unwanted}, {empty}, define,
                true);
}

// An entry that is replaced keeps its place, so that a trace is easy to follow.
JudgmentId Helpers::with_entry(ConstructorId entry) {
  const Tree* added = any_node(entry);
  const Tree* map = added->children[0];
  const Tree* key = added->children[1];
  const Trees parts(added->children.begin() + 1, added->children.end());
  const auto define = [&](JudgmentId id) {
    add_rule(id, added->children, {added}, {ask(lacks_key(map->sort, key->sort), {key, map})});
    for (const ConstructorId constructor : entries_of(map->sort)) {
      const Tree* old = any_node(constructor);
      if (old->children[1]->sort == key->sort) {
        add_rule(id, Trees{forest.with_child(*old, 1, key)} + parts,
                 {forest.with_child(*added, 0, old->children[0])});
      }
      add_rule(id, Trees{old} + parts,
               {forest.with_child(*old, 0, call(id, Trees{old->children[0]} + parts))});
    }
  };
  return shared(fmt::format("with:{}", entry), added->children, {map}, define, true);
}

// The first has an entry that the second lacks.
JudgmentId Helpers::exceeds(SortId map) {
  const Trees maps{unnamed(map), unnamed(map)};
  return shared(fmt::format("exceeds:{}", map), maps, {}, [&](JudgmentId id) {
    for (const ConstructorId constructor : entries_of(map)) {
      const Tree* entry = any_node(constructor);
      const Tree* key = entry->children[1];
      const Tree* other = forest.with_child(*any_node(constructor), 1, key);
      const ParsedLines has_it{ask(keys(map, key->sort), {maps[0]}, {key}),
                               look_up(maps[0], entry)};
      const auto add_case = [&](const ParsedLines& rest) {
        ParsedLines premises = has_it;
        premises.insert(premises.end(), rest.begin(), rest.end());
        add_rule(id, maps, {}, premises);
      };
      add_case({negated(look_up(maps[1], other))});
      for (std::size_t place = 2; place < entry->children.size(); ++place) {
        add_case({look_up(maps[1], other),
                  negated(compare(entry->children[place], other->children[place]))});
      }
    }
  });
}

ParsedLine Helpers::compare(const Tree* left, const Tree* right) {
  return grammar.holds_map(left->sort) ? ask(equality(left->sort), {left, right})
                                       : equate(left, right);
}

JudgmentId Helpers::equality(SortId sort) {
  const Trees sides{unnamed(sort), unnamed(sort)};
  return shared(fmt::format("same:{}", sort), sides, {}, [&](JudgmentId id) {
    calculus.judgments[id].notation = {{"", sort}, {"=", kNoSort, true}, {"", sort, true}};
    calculus.judgments[id].is_equality = true;
    if (grammar.sorts[sort].is_map) {
      add_rule(
          id, sides, {},
          {negated(ask(exceeds(sort), sides)), negated(ask(exceeds(sort), {sides[1], sides[0]}))});
      return;
    }
    for (const ConstructorId constructor : constructors_of(sort)) {
      const Tree* left = any_node(constructor);
      const Tree* right = left;
      ParsedLines parts;
      for (std::size_t place = 0; place < left->children.size(); ++place) {
        if (const Tree* own = left->children[place]; grammar.holds_map(own->sort)) {
          right = forest.with_child(*right, place, unnamed(own->sort));
          parts.push_back(compare(own, right->children[place]));
        }
      }
      add_rule(id, {left, right}, {}, parts);
    }
  });
}

void Helpers::skip_other_entries(JudgmentId walk) {
  Trees inputs;
  for (const SortId sort : std::vector(calculus.judgments[walk].inputs)) {
    inputs.push_back(unnamed(sort));
  }
  for (const ConstructorId constructor : entries_of(inputs[0]->sort)) {
    const auto is_for_it = [&](const spec::RulePtr& rule) {
      return rule->conclusion.inputs[0].index == constructor;
    };
    if (std::ranges::none_of(calculus.judgments[walk].rules, is_for_it)) {
      Trees longer = inputs;
      longer[0] = forest.with_child(*any_node(constructor), 0, inputs[0]);
      add_rule(walk, longer, {}, {shown(ask(walk, inputs))});
    }
  }
}

}  // namespace fand
