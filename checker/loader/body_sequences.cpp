// A body's sequences. Each use of dots becomes a helper that walks through lists in step.

#include <algorithm>

#include <fmt/core.h>

#include "checker/loader/body.h"

namespace fand {

// Sequences that end in one index are equally long, so one that is known always walks along.
Body::Walk Body::walk_over(const std::vector<const Family*>& families, Body& inner) {
  Walk walk;
  for (const Family* family : families) {
    (knows(family->list) ? walk.given : walk.gathered).push_back(*family);
  }
  for (const Family* other : rule_->families.ending_in(families[0]->end)) {
    if (walk.given.empty() && knows(other->list)) {
      walk.given.push_back(*other);
    }
  }
  for (const Family& family : walk.given) {
    inner.bind(family.element);
  }
  inner.own_ = families;
  return walk;
}

// The metavariables of an item that are the same for all, and have no value yet.
Trees Body::lacking_shared(const Trees& item, const Walk& walk) {
  Trees lacking;
  const auto is_element = [&](const Tree& part) {
    const auto is_it = [&](const Family& family) { return family.element->text == part.text; };
    return std::ranges::any_of(walk.given, is_it) || std::ranges::any_of(walk.gathered, is_it);
  };
  for (const Tree* tree : item) {
    for_each_tree(tree, [&](const Tree& part) {
      if (part.kind == Tree::Kind::Metavariable && !is_element(part) && !is_ready(&part) &&
          std::ranges::count(lacking, part.text, &Tree::text) == 0) {
        lacking.push_back(&part);
      }
    });
  }
  return lacking;
}

// What all the items share gets its value before them, since there may be none.
void Body::require_shared(const Trees& item, const Walk& walk) {
  for (const Tree* shared : lacking_shared(item, walk)) {
    if (rule_->binders.contains(shared->text) && rule_->families.of(*shared) == nullptr &&
        !rule_->is_theorem) {
      lines.push_back(helpers_->fresh(shared));
      bind(shared);
    } else {
      build(shared);
    }
  }
}

// The first item gives them their values, so there must be one.
void Body::take_shared_from_first(const Clause& clause, const Walk& walk) {
  Trees shared = lacking_shared(clause.statement.outputs, walk);
  std::erase_if(shared, [&](const Tree* each) {
    return rule_->binders.contains(each->text) || rule_->families.of(*each) != nullptr;
  });
  if (shared.empty()) {
    return;
  }
  Body first(*rule_, this);
  const Walk own = walk_over(families_of(clause), first);
  first.add_statement(clause.statement);
  first.finish();
  Trees lists;
  Trees patterns;
  for (const Family& family : own.given) {
    lists.push_back(family.list);
    patterns.push_back(helpers_->cons(family.element, helpers_->anything(family.list->sort)));
  }
  const JudgmentId id =
      helpers_->declare(spec::Helper::Transparent, "first", lists + first.captured, shared);
  helpers_->add_rule(id, patterns + first.captured, shared, first.lines);
  lines.push_back(helpers_->ask(id, lists + first.captured, shared));
  std::ranges::for_each(shared, [&](const Tree* each) { bind(each); });
}

void Body::add_walk(const Walk& walk, Body& inner, spec::Helper kind) {
  inner.finish();
  Walk::Places inputs = walk.inputs;
  Walk::Places outputs = walk.outputs;
  const auto add_lists = [&](const std::vector<Family>& families, Walk::Places& places) {
    for (const Family& family : families) {
      const Tree* rest = helpers_->unnamed(family.list->sort);
      places.outside.push_back(family.list);
      places.at_end.push_back(helpers_->empty_list(rest->sort));
      places.at_item.push_back(helpers_->cons(family.element, rest));
      places.at_rest.push_back(rest);
    }
  };
  add_lists(walk.given, inputs);
  add_lists(walk.gathered, outputs);
  const Trees& shared = inner.captured;
  const JudgmentId id = helpers_->declare(kind, "each", inputs.outside + shared, outputs.outside);
  const auto ask = [&](const Trees& given, const Trees& found) {
    ParsedLine line = helpers_->ask(id, given + shared, found);
    line.is_implicit = kind != spec::Helper::Transparent;
    return line;
  };
  inner.lines.push_back(ask(inputs.at_rest, outputs.at_rest));
  helpers_->add_rule(id, inputs.at_end + shared, outputs.at_end);
  helpers_->add_rule(id, inputs.at_item + shared, outputs.at_item, inner.lines);
  lines.push_back(ask(inputs.outside, outputs.outside));
  for (const Family& family : walk.gathered) {
    bind(family.list);
  }
}

void Body::match_range(const Tree& range, const Tree* subject) {
  const SortId sort = range.sort;
  if (helpers_->grammar.is_context(sort)) {
    fail_at(helpers_->file, helpers_->file->slice(range.span), Code::RuleSyntax,
            "dots can add entries to a context, but cannot take them off");
  }
  const Tree& item = *range.children[1];
  Body inner(*rule_, this);
  Walk walk = walk_over(rule_->families.between({range.children[0]}, {&item}), inner);
  require_shared({&item}, walk);
  const Tree* rest = helpers_->unnamed(sort);
  const Tree* pattern =
      inner.match(helpers_->forest.with_child(item, item.children.size() - 1, rest));
  walk.inputs = {{subject}, {helpers_->empty_list(sort)}, {pattern}, {rest}};
  if (const Tree* after = range.children[2];
      after->kind != Tree::Kind::Node || !after->children.empty()) {
    const Tree* left = helpers_->unnamed(sort);
    walk.inputs.at_end = {left};
    walk.outputs = {{match(after)}, {left}, {left}, {left}};
  }
  add_walk(walk, inner, spec::Helper::Opaque);
}

// A sequence is built from its end, and a context from its start.
const Tree* Body::build_range(const Tree& range) {
  const Tree& item = *range.children[1];
  Body inner(*rule_, this);
  Walk walk = walk_over(rule_->families.between({range.children[0]}, {&item}), inner);
  if (!walk.gathered.empty()) {
    throw Unbound{walk.gathered[0].list};
  }
  require_shared({&item}, walk);
  const Tree* start = build(range.children[2]);
  const Tree* so_far = helpers_->unnamed(range.sort);
  const Tree* result = helpers_->unnamed(range.sort);
  const bool is_context = helpers_->grammar.is_context(range.sort);
  const Tree* link = is_context ? so_far : result;
  const std::size_t place = is_context ? 0 : item.children.size() - 1;
  Tree built = item;
  for (std::size_t other = 0; other < built.children.size(); ++other) {
    built.children[other] = other == place ? link : inner.build(item.children[other]);
  }
  const Tree* longer = is_map_entry(built)
                           ? helpers_->call(helpers_->with_entry(built.index), built.children)
                           : helpers_->forest.add(std::move(built));
  walk.inputs = {{start}, {so_far}, {so_far}, {is_context ? longer : so_far}};
  walk.outputs = {{result}, {so_far}, {is_context ? result : longer}, {result}};
  add_walk(walk, inner, spec::Helper::Opaque);
  bind(result);
  return result;
}

std::vector<const Family*> Body::families_of(const Clause& range) const {
  return rule_->families.between(range.first.inputs + range.first.outputs,
                                 range.statement.inputs + range.statement.outputs);
}

void Body::add_range(const Clause& clause) {
  Body inner(*rule_, this);
  const Walk walk = walk_over(families_of(clause), inner);
  if (walk.given.empty()) {
    throw Unbound{walk.gathered[0].list};
  }
  if (may_ask_first_item_ && !clause.statement.negated) {
    take_shared_from_first(clause, walk);
  }
  require_shared(clause.statement.inputs + clause.statement.outputs, walk);
  inner.add_statement(clause.statement);
  inner.settle();
  for (const Family& family : walk.gathered) {
    if (!inner.known_.contains(family.element->text)) {
      throw Unbound{family.list};
    }
  }
  add_walk(walk, inner, spec::Helper::Transparent);
}

void Body::add_for_all_positions(const Clause& clause) {
  Walk walk;
  Body inner(*rule_, this);
  for_each_tree(clause, [&](const Tree& part) {
    const Family* family =
        part.kind == Tree::Kind::Metavariable ? rule_->families.of(part) : nullptr;
    if (family == nullptr || rule_->families.index_of(part) != clause.index ||
        inner.known_.contains(part.text)) {
      return;
    }
    if (!knows(family->list)) {
      throw Unbound{family->list};
    }
    inner.bind(&part);
    walk.given.push_back({family->list, &part, family->first, family->end});
  });
  if (walk.given.empty() ||
      std::ranges::count(walk.given, walk.given[0].end, &Family::end) != std::ssize(walk.given)) {
    fail_at(helpers_->file, clause.line->text, Code::RuleSyntax,
            fmt::format("`{}` must subscript elements of sequences that end in one index",
                        clause.index));
  }
  inner.add_all(clause.bodies[0]);
  add_walk(walk, inner, spec::Helper::Transparent);
}

// Single items and ranges, as one sequence of this sort. `places` gives the parts of an item.
const Tree* Body::sequence_of(std::span<const Tree* const> parts, SortId sort,
                              const std::function<Trees(const Tree&)>& places) {
  const ConstructorId more = helpers_->grammar.sorts[sort].sequence.value().more;
  const auto item = [&](const Tree* part, const Tree* rest) {
    return helpers_->node(more, places(*part) + Trees{rest});
  };
  const Tree* sequence = helpers_->empty_list(sort);
  for (auto part = parts.rbegin(); part != parts.rend(); ++part) {
    const Trees& ends = (*part)->children;
    const Tree* link = helpers_->anything(sort);
    sequence = (*part)->kind == Tree::Kind::Range
                   ? helpers_->forest.range(item(ends[0], link), item(ends[1], link), sequence)
                   : item(*part, sequence);
  }
  return sequence;
}

void Body::add_distinct(const Clause& clause) {
  const SortId list = helpers_->list_sort(clause.statement.inputs[0]->sort);
  const Tree* items = build(
      sequence_of(clause.statement.inputs, list, [](const Tree& item) { return Trees{&item}; }));
  lines.push_back(Helpers::shown(helpers_->ask(helpers_->distinct(list), {items})));
}

// Ties an element such as `ej` to its sequence, at the position that all elements with `j` share.
void Body::select(const Tree* element, const Family& family) {
  if (std::ranges::count(own_, &family) > 0 && family.element->text == element->text) {
    if (!known_.contains(element->text)) {
      throw Unbound{family.list};
    }
    return;
  }
  const std::string index = rule_->families.index_of(*element);
  if (!rule_->families.ending_in(index).empty()) {
    fail_at(
        helpers_->file, helpers_->file->slice(element->span), Code::RuleSyntax,
        fmt::format("`{}` stands apart from `{}`, which may be empty", element->text,
                    family.list->text),
        fmt::format("`{}` is a length; for an element at some position use another index", index));
  }
  if (!knows(family.list)) {
    throw Unbound{family.list};
  }
  const SortId list = family.list->sort;
  const Tree* position = helpers_->variable("#" + index, helpers_->position_sort(), element->span);
  if (knows(position) && knows(element) && helpers_->grammar.holds_map(element->sort)) {
    const Tree* found = helpers_->unnamed(element->sort);
    lines.push_back(helpers_->ask(helpers_->element_at(list), {family.list, position}, {found}));
    lines.push_back(helpers_->compare(found, element));
  } else if (knows(position)) {
    lines.push_back(helpers_->ask(helpers_->element_at(list), {family.list, position}, {element}));
  } else if (knows(element)) {
    lines.push_back(helpers_->ask(helpers_->position_of(list), {family.list, element}, {position}));
  } else {
    lines.push_back(
        helpers_->ask(helpers_->each_element(list), {family.list}, {position, element}));
  }
  bind(position);
  bind(element);
}

}  // namespace fand
