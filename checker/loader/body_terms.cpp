// A body's terms and patterns.

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "checker/loader/body.h"
#include "checker/loader/dotted_notation.h"
#include "checker/loader/forms.h"

namespace fand {

bool Body::is_map_entry(const Tree& tree) const {
  return tree.kind == Tree::Kind::Node && helpers_->grammar.sorts[tree.sort].is_map &&
         !tree.children.empty();
}

Trees Body::build_all(Trees trees) {
  std::ranges::transform(trees, trees.begin(), [&](const Tree* tree) { return build(tree); });
  return trees;
}

Trees Body::match_all(Trees trees) {
  std::ranges::transform(trees, trees.begin(), [&](const Tree* tree) { return match(tree); });
  return trees;
}

const Tree* Body::build(const Tree* tree) {
  return changed(helpers_->forest, tree, [&](const Tree& part) -> const Tree* {
    switch (part.kind) {
      case Tree::Kind::Metavariable:
      case Tree::Kind::Name:
        return build_metavariable(&part);
      case Tree::Kind::Range:
        return build_range(part);
      case Tree::Kind::Plug:
        return helpers_->call(plugging(*helpers_, part.children[0]->sort),
                              build_all(part.children));
      case Tree::Kind::Join:
        return helpers_->call(helpers_->joined(part.sort), build_all(part.children));
      case Tree::Kind::Simultaneous:
        return build_simultaneous(part);
      default:
        if (binds_group(helpers_->grammar, part)) {
          Tree bare = part;
          bare.children = build_all(part.children);
          return helpers_->call(helpers_->closing(part.sort),
                                {helpers_->forest.add(std::move(bare))});
        }
        return is_map_entry(part)
                   ? helpers_->call(helpers_->with_entry(part.index), build_all(part.children))
                   : nullptr;
    }
  });
}

const Tree* Body::build_metavariable(const Tree* tree) {
  const Family* family = rule_->families.of(*tree);
  if (knows(tree)) {
    return tree;
  }
  if (family != nullptr) {
    select(tree, *family);
  } else if (rule_->binders.contains(tree->text) &&
             (!rule_->is_theorem || tree->kind == Tree::Kind::Name)) {
    bind(tree);
  } else {
    throw Unbound{tree};
  }
  return tree;
}

const Tree* Body::build_simultaneous(const Tree& tree) {
  const auto parts = std::span(tree.children).first(tree.children.size() - 1);
  const Tree& pair = parts[0]->kind == Tree::Kind::Range ? *parts[0]->children[0] : *parts[0];
  const SortId pairs = sequence_sort(
      helpers_->grammar, {{"", pair.children[0]->sort, true}, {"/"}, {"", pair.children[1]->sort}},
      {{","}});
  const Tree* sequence = build(sequence_of(parts, pairs, &Tree::children));
  return helpers_->call(helpers_->simultaneous(pairs, tree.sort),
                        {sequence, build(tree.children.back())});
}

const Tree* Body::match(const Tree* tree) {
  return changed(helpers_->forest, tree, [&](const Tree& part) -> const Tree* {
    switch (part.kind) {
      case Tree::Kind::Metavariable:
      case Tree::Kind::Name:
        return match_metavariable(&part);
      case Tree::Kind::Call:
      case Tree::Kind::Substitution:
      case Tree::Kind::Simultaneous:
        return helpers_->grammar.holds_map(part.sort) ? postponed(&part) : build(&part);
      case Tree::Kind::Range:
      case Tree::Kind::Plug:
      case Tree::Kind::Join:
        return postponed(&part);
      default:
        return is_map_entry(part) || binds_group(helpers_->grammar, part) ? postponed(&part)
                                                                          : nullptr;
    }
  });
}

const Tree* Body::match_metavariable(const Tree* tree) {
  const Family* family = rule_->families.of(*tree);
  if (knows(tree)) {
    return helpers_->grammar.holds_map(tree->sort) ? postponed(tree) : tree;
  }
  bind(tree);
  if (helpers_->grammar.subsort_of({tree->text, tree->sort}) != nullptr) {
    unchecked_.push_back(tree);
  }
  if (family != nullptr) {
    unplaced_.push_back(tree);
  }
  return tree;
}

const Tree* Body::postponed(const Tree* pattern) {
  const Tree* subject = helpers_->unnamed(pattern->sort);
  bind(subject);
  postponed_.emplace_back(pattern, subject);
  return subject;
}

void Body::settle() {
  // A premise's own words are not for the failures of these.
  const Line* const written = helpers_->line;
  helpers_->line = helpers_->without_wording(*written);
  do {
    for (const Tree* metavariable : std::exchange(unchecked_, {})) {
      check_subsort(metavariable);
    }
    if (!postponed_.empty()) {
      // What is inside a pattern comes before what is to its right.
      const auto waiting = std::exchange(postponed_, {});
      take_apart(waiting[0].first, waiting[0].second);
      postponed_.insert(postponed_.end(), waiting.begin() + 1, waiting.end());
    }
  } while (!postponed_.empty() || !unchecked_.empty());
  for (const Tree* element : std::exchange(unplaced_, {})) {
    if (const Family& family = *rule_->families.of(*element);
        knows(family.list) || family.element->text == element->text) {
      select(element, family);
    } else {
      unplaced_.push_back(element);
    }
  }
  helpers_->line = written;
}

void Body::finish() {
  settle();
  if (!unplaced_.empty()) {
    throw Unbound{rule_->families.of(*unplaced_[0])->list};
  }
}

void Body::check_subsort(const Tree* metavariable) {
  if (const Subsort* subsort =
          helpers_->grammar.subsort_of({metavariable->text, metavariable->sort})) {
    lines.push_back(helpers_->ask(subsort->judgment, {metavariable}));
  }
}

void Body::take_apart(const Tree* pattern, const Tree* subject) {
  const SortId sort = subject->sort;
  if (pattern->kind == Tree::Kind::Range) {
    match_range(*pattern, subject);
  } else if (pattern->kind == Tree::Kind::Plug && is_ready(pattern->children[0])) {
    const Tree* frame = build(pattern->children[0]);
    lines.push_back(helpers_->ask(unplugging(*helpers_, frame->sort), {frame, subject},
                                  {match(pattern->children[1])}));
  } else if (pattern->kind == Tree::Kind::Plug) {
    find_redex(*pattern, subject);
  } else if (pattern->kind == Tree::Kind::Join && helpers_->grammar.sorts[sort].is_map) {
    fail_at(helpers_->file, helpers_->file->slice(pattern->span), Code::RuleSyntax,
            "a map has no order, so it cannot be split at a place",
            "write `M, entry` to take any entry out");
  } else if (pattern->kind == Tree::Kind::Join) {
    lines.push_back(helpers_->ask(helpers_->splits(sort), {subject}, match_all(pattern->children)));
  } else if (pattern->kind != Tree::Kind::Node) {
    lines.push_back(helpers_->compare(subject, build(pattern)));
  } else if (binds_group(helpers_->grammar, *pattern)) {
    open_group(*pattern, subject);
  } else {
    // Any entry of a map may be taken for its last.
    add_lookup({.kind = spec::Formula::Kind::Lookup, .inputs = {subject}, .outputs = {pattern}});
    lines.back().is_implicit = true;
    const Tree* key = lines.back().statement.outputs[0]->children[1];
    const SortId keys = helpers_->grammar.productions[pattern->index].places[1];
    const Tree* rest = helpers_->call(helpers_->without_key(sort, keys), {subject, key});
    lines.push_back(helpers_->equate(rest, match(pattern->children[0])));
  }
}

// The names that a part of a group binds, in front of `rest`. `roles` are for an item's places, or
// null inside a pattern. `parts` gets the metavariables that stand for names or patterns.
const Tree* Body::bound_names(const Tree& tree, const BinderGroup::Role* roles, const Tree* rest,
                              Trees& parts) {
  if (tree.kind == Tree::Kind::Range) {
    Trees firsts;
    const Tree* link = helpers_->anything(rest->sort);
    const Tree* after = bound_names(*tree.children[2], roles, rest, parts);
    const Tree* first = bound_names(*tree.children[0], roles, link, firsts);
    return helpers_->forest.range(first, bound_names(*tree.children[1], roles, link, parts), after);
  }
  if (tree.kind == Tree::Kind::Metavariable) {
    const bool is_name = tree.sort == helpers_->element_sort(rest->sort);
    if (is_name || roles != nullptr) {
      parts.push_back(&tree);
    }
    return is_name ? helpers_->cons(&tree, rest) : rest;
  }
  const bool is_item = tree.kind == Tree::Kind::Node && helpers_->grammar.sorts[tree.sort].sequence;
  for (std::size_t place = tree.children.size(); place-- > 0;) {
    const bool is_link = is_item && place + 1 == tree.children.size();
    if (!is_item || roles == nullptr || is_link || roles[place] == BinderGroup::Role::Binder) {
      rest = bound_names(*tree.children[place], is_link || is_item ? roles : nullptr, rest, parts);
    }
  }
  return rest;
}

// Like a single binder, the names are new unless the rule already has them.
void Body::open_group(const Tree& pattern, const Tree* subject) {
  const Grammar& grammar = helpers_->grammar;
  const BinderGroup group = grammar.productions[pattern.index].group.value();
  const Tree* opened = helpers_->call(helpers_->opening(pattern.index), {subject});
  Trees parts;
  const Tree* names = group.links.empty() ? nullptr
                                          : helpers_->empty_list(helpers_->list_sort(
                                                grammar.productions[group.links[0]].places[0]));
  for (std::size_t place = pattern.children.size(); names != nullptr && place-- > 0;) {
    if (std::ranges::count(group.roles[place], BinderGroup::Role::Binder) > 0) {
      names = bound_names(*pattern.children[place], group.roles[place].data(), names, parts);
    }
  }
  if (std::ranges::any_of(parts, [&](const Tree* part) { return is_ready(part); })) {
    const auto is_known_name = [&](const Tree* part) {
      return grammar.sorts[part->sort].leaf && is_ready(part);
    };
    if (group.links.size() > 1 || !std::ranges::all_of(parts, is_known_name)) {
      fail_at(
          helpers_->file, helpers_->file->slice(pattern.span), Code::RuleSyntax,
          "what this binds must be all new, or all names of one sort that the rule already has");
    }
    opened = helpers_->call(helpers_->opening_as(pattern.index), {build(names), subject});
  }
  Tree bare = pattern;
  bare.children = match_all(pattern.children);
  lines.push_back(helpers_->equate(opened, helpers_->forest.add(std::move(bare))));
}

// Only terms that some rule has a use for are offered as what fills the hole. Where that is any
// term at all, the rule's first premise says more, if it is about that term alone.
void Body::find_redex(const Tree& plug, const Tree* subject) {
  const SortId frames = plug.children[0]->sort;
  const Tree* filler = plug.children[1];
  const JudgmentId wanted = redexes(*helpers_, filler->sort, rule_->purpose);
  Body filter(*rule_);
  const Tree* pattern = nullptr;
  try {
    pattern = filter.match(filler);
    filter.settle();
    if (filler->kind == Tree::Kind::Metavariable && outer_ == nullptr && !rule_->premises.empty() &&
        rule_->premises[0].kind == Clause::Kind::Plain && !rule_->premises[0].statement.negated &&
        rule_->premises[0].statement.kind == spec::Formula::Kind::Judge &&
        std::ranges::all_of(rule_->premises[0].statement.inputs,
                            [&](const Tree* input) { return filter.is_ready(input); })) {
      const StatementTree& first = rule_->premises[0].statement;
      filter.add_statement({.judgment = first.judgment,
                            .inputs = first.inputs,
                            .outputs = Trees(first.outputs.size())});
    }
  } catch (const Unbound&) {
    pattern = helpers_->anything(filler->sort);
    filter.lines.clear();
  }
  helpers_->add_rule(wanted, {pattern}, {}, filter.lines);
  const JudgmentId finder = decomposition(*helpers_, frames, rule_->purpose);
  lines.push_back(helpers_->ask(finder, {subject}, match_all(plug.children)));
}

void Body::restrict(const Tree* variable) {
  bind(variable);
  lines.push_back(helpers_->equate(variable, helpers_->anything(variable->sort)));
  check_values(variable);
}

void Body::check_values(const Tree* variable) {
  check_subsort(variable);
  if (const std::optional<JudgmentId> check = helpers_->well_sorted(variable->sort)) {
    lines.push_back(helpers_->ask(*check, {variable}));
  }
  for (const std::string& index : helpers_->grammar.indices) {
    const std::vector<const Family*> families = rule_->families.ending_in(index);
    const auto own = std::ranges::find(families, variable->text,
                                       [](const Family* family) { return family->list->text; });
    if (own != families.end()) {
      Body inner(*rule_, this);
      const Walk walk = walk_over(families, inner);
      inner.check_subsort((*own)->element);
      add_walk({.given = walk.given}, inner, spec::Helper::Opaque);
    }
  }
}

}  // namespace fand
