#include "checker/terms/normal_form.h"

#include <vector>

#include "checker/base/deep_stack.h"
#include "checker/terms/binding.h"
#include "checker/terms/groups.h"

namespace fand {

Term without_key(Store& store, Term map, Term key) {
  if (map->is_leaf() || map->arity == 0) {
    return map;
  }
  check_stack();
  std::vector<Term> parts(map->children().begin(), map->children().end());
  parts[0] = without_key(store, parts[0], key);
  if (equal(store, parts[1], key)) {
    return parts[0];
  }
  return parts[0] == map->child(0) ? map : store.rebuild(map, parts, map->note);
}

Term normalised_node(Store& store, Term node) {
  const Production& production = store.production(node);
  if (node->arity > 0 && store.grammar().sorts[production.sort].is_map) {
    std::vector<Term> parts(node->children().begin(), node->children().end());
    parts[0] = without_key(store, parts[0], parts[1]);
    return store.rebuild(node, parts, node->note);
  }
  return production.group ? close_group(store, node) : node;
}

Term normalised(Store& store, Term term) {
  if (!(store.grammar().has_groups || store.grammar().has_maps) || term == nullptr ||
      term->is_leaf()) {
    return term;
  }
  check_stack();
  term = without_links(store.grammar(), term);
  std::vector<Term> children;
  for (const Term child : term->children()) {
    children.push_back(normalised(store, child));
  }
  return normalised_node(store, store.rebuild(term, children, term->note));
}

}  // namespace fand
