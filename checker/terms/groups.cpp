#include "checker/terms/groups.h"

#include <algorithm>
#include <functional>
#include <map>

#include "checker/base/deep_stack.h"
#include "checker/terms/binding.h"

namespace fand {
namespace {

using Role = BinderGroup::Role;

class Closing {
 public:
  Closing(Store& store, Term node)
      : store_(store),
        grammar_(store.grammar()),
        production_(store.production(node)),
        next_(node->highest + 1) {}

  Term close(Term node) {
    node = with_changed(node, Role::Binder, [&](Term part, SortId sort) {
      return with_new_binders(part, sort, pattern_sorts(grammar_, sort, production_.sort));
    });
    node = with_changed(node, Role::Scope, [&](Term part, SortId /*sort*/) {
      for (const auto& [old, name] : renaming_) {
        part = substitute(store_, name, old, part);
      }
      return part;
    });
    for (auto link = links_.rbegin(); link != links_.rend(); ++link) {
      node = store_.make(link->first, {{link->second, node}}, node->note);
    }
    return node;
  }

 private:
  using Change = std::function<Term(Term, SortId)>;

  Term with_changed(Term node, Role role, const Change& change) {
    std::vector<Term> children(node->children().begin(), node->children().end());
    for (std::size_t place = 0; place < children.size(); ++place) {
      const std::vector<Role>& roles = production_.group.value().roles[place];
      const SortId sort = production_.places[place];
      if (grammar_.sorts[sort].sequence) {
        children[place] = with_changed_items(children[place], roles, role, change);
      } else if (roles[0] == role) {
        children[place] = change(children[place], sort);
      }
    }
    return store_.rebuild(node, children, node->note);
  }

  Term with_changed_items(Term items, const std::vector<Role>& roles, Role role,
                          const Change& change) {
    if (items->arity == 0) {
      return items;
    }
    check_stack();
    std::vector<Term> parts(items->children().begin(), items->children().end());
    for (std::size_t place = 0; place < roles.size(); ++place) {
      if (roles[place] == role) {
        parts[place] = change(parts[place], store_.production(items).places[place]);
      }
    }
    parts.back() = with_changed_items(parts.back(), roles, role, change);
    return store_.rebuild(items, parts, items->note);
  }

  Term with_new_binders(Term pattern, SortId sort, const std::vector<SortId>& followed) {
    const std::vector<ConstructorId>& links = production_.group.value().links;
    const auto link = std::ranges::find(
        links, sort, [&](ConstructorId id) { return grammar_.productions[id].places[0]; });
    if (pattern->constructor == kName && link != links.end()) {
      const Term name = renaming_[pattern->level()] = store_.name(next_++, pattern->text());
      links_.emplace_back(*link, name);
      return name;
    }
    if (pattern->is_leaf() || std::ranges::count(followed, sort) == 0) {
      return pattern;
    }
    check_stack();
    std::vector<Term> parts;
    for (const Term part : pattern->children()) {
      parts.push_back(
          with_new_binders(part, store_.production(pattern).places[parts.size()], followed));
    }
    return store_.rebuild(pattern, parts, pattern->note);
  }

  Store& store_;
  const Grammar& grammar_;
  const Production& production_;
  Level next_;
  std::map<Level, Term> renaming_;
  std::vector<std::pair<ConstructorId, Term>> links_;
};

}  // namespace

std::vector<SortId> pattern_sorts(const Grammar& grammar, SortId pattern, SortId owner) {
  std::vector<SortId> found{pattern};
  for (std::size_t next = 0; next < found.size(); ++next) {
    for (const ConstructorId id : grammar.sorts[found[next]].productions) {
      for (const SortId place : grammar.productions[id].places) {
        if (place != owner && std::ranges::count(found, place) == 0 &&
            (grammar.sorts[place].sequence ||
             std::ranges::count(grammar.sorts_within(place), pattern) > 0)) {
          found.push_back(place);
        }
      }
    }
  }
  return found;
}

Term close_group(Store& store, Term node) {
  return Closing(store, node).close(node);
}

Term without_links(const Grammar& grammar, Term term) {
  while (grammar.productions[term->constructor].is_link) {
    term = term->child(1);
  }
  return term;
}

}  // namespace fand
