#include "checker/kernel/terms.h"

#include <algorithm>

#include "checker/base/deep_stack.h"
#include "checker/base/diagnostic.h"
#include "checker/base/intern_table.h"
#include "checker/base/text.h"

namespace fand::kernel {

using Kind = Node::Kind;

std::size_t Universe::Hash::operator()(const Node& node) const {
  std::uint64_t hash = mix(mix(static_cast<std::uint64_t>(node.kind), node.tag), node.number);
  for (const Term child : node.children) {
    hash = mix(hash, child);
  }
  return node.kind == Kind::Literal ? mix(hash, std::hash<std::string>()(node.text)) : hash;
}

bool Universe::Same::operator()(const Node& left, const Node& right) const {
  return left.kind == right.kind && left.tag == right.tag && left.number == right.number &&
         left.children == right.children && (left.kind != Kind::Literal || left.text == right.text);
}

void Universe::spend(std::uint64_t visits) {
  check_stack();
  visits_ += visits;
  if (visits_ / kVisitsPerStep > limits_.steps) {
    throw_step_limit("the kernel", limits_.steps);
  }
}

Term Universe::intern(Node node) {
  node.newest = node.kind == Kind::Name ? node.number : newest_name(node.children);
  node.reach = node.kind == Kind::Bound ? node.number + 1 : 0;
  for (std::size_t place = 0; place < node.children.size(); ++place) {
    const bool is_scope = grammar_.productions[node.tag].scopes[place] != 0;
    node.reach = std::max(node.reach, node.children[place]->reach - (is_scope ? 1 : 0));
  }
  const auto [found, is_new] = nodes_.insert(std::move(node));
  spend(is_new ? 2 * kVisitsPerStep : 1);
  return &*found;
}

Term Universe::new_name(std::string spelling) {
  return intern({.kind = Kind::Name, .number = ++names_, .text = std::move(spelling)});
}

Term Universe::literal(Leaf kind, std::int64_t number, std::string text) {
  return intern({.kind = Kind::Literal, .tag = kind, .number = number, .text = std::move(text)});
}

// The one traversal that builds.
Term Universe::transform(Term term, const Visit& visit, std::int64_t depth) {
  spend(1);
  if (const Term replacement = visit(term, depth)) {
    return replacement;
  }
  Node node = *term;
  for (std::size_t place = 0; place < node.children.size(); ++place) {
    const bool is_scope = grammar_.productions[node.tag].scopes[place] != 0;
    node.children[place] = transform(node.children[place], visit, depth + (is_scope ? 1 : 0));
  }
  return node.children == term->children ? term : intern(std::move(node));
}

Term Universe::make(ConstructorId constructor, Terms parts) {
  const Production& production = grammar_.productions[constructor];
  Node node{.tag = constructor, .children = parts};
  for (auto binder = static_cast<ConstructorId>(parts.size()); binder-- > 0;) {
    if (!production.binds_at(binder)) {
      continue;
    }
    const Term name = parts[binder];
    const auto bind = [&](Term part, std::int64_t depth) {
      if (part == name) {
        return intern({.kind = Kind::Bound, .tag = binder, .number = depth});
      }
      return part->newest < name->number ? part : nullptr;
    };
    for (std::size_t place = 0; place < parts.size(); ++place) {
      if (production.binds_in(binder, place)) {
        node.children[place] = transform(node.children[place], bind);
      }
    }
    node.children[binder] = intern({.kind = Kind::Binder});
    node.text = (name->text.empty() ? "v" : name->text) + " " + node.text;
  }
  return intern(std::move(node));
}

Terms Universe::open(Term form) {
  const Production& production = grammar_.productions[form->tag];
  const std::vector<std::string_view> spellings = split_words(form->text);
  auto spelling = spellings.begin();
  Terms parts = form->children;
  for (Term& part : parts) {
    part = part->kind == Kind::Binder ? new_name(std::string(*spelling++)) : part;
  }
  const auto unbind = [&](Term part, std::int64_t depth) {
    if (part->reach <= depth) {
      return part;
    }
    return part->kind == Kind::Bound ? parts[part->tag] : nullptr;
  };
  for (std::size_t place = 0; place < parts.size(); ++place) {
    if (production.scopes[place] != 0) {
      parts[place] = transform(parts[place], unbind);
    }
  }
  return parts;
}

bool Universe::rename_binder(ConstructorId constructor, Terms& parts, std::size_t place,
                             Term name) {
  const Production& production = grammar_.productions[constructor];
  for (std::size_t scope = 0; scope < parts.size(); ++scope) {
    if (production.binds_in(place, scope) && !production.binds_at(scope)) {
      if (is_free(name, parts[scope])) {
        return false;
      }
      parts[scope] = substitute(name, parts[place], parts[scope]);
    }
  }
  parts[place] = name;
  return true;
}

bool Universe::is_free(Term name, Term term) {
  spend(1);
  return term == name ||
         (term->newest >= name->number &&
          std::ranges::any_of(term->children, [&](Term child) { return is_free(name, child); }));
}

// Nothing can be captured, since the replacement refers to no binder.
Term Universe::substitute(Term replacement, Term name, Term term) {
  const auto is_replaced = [&](Term part) {
    if (replacement->kind == Kind::Name || part->kind != Kind::Form) {
      return replacement->kind == Kind::Name && part == name;
    }
    const Production& production = grammar_.productions[part->tag];
    return production.is_variable && part->children[0] == name &&
           production.sort == grammar_.productions[replacement->tag].sort;
  };
  return transform(term, [&](Term part, std::int64_t /*depth*/) {
    if (is_replaced(part)) {
      return replacement;
    }
    // An entry of a map whose key is renamed replaces the one with its new key.
    if (replacement != name && has_key(part, name) && has_key(part, replacement)) {
      return substitute(replacement, name, without_key(part, replacement));
    }
    return part->newest < name->number ? part : nullptr;
  });
}

bool Universe::has_key(Term map, Term key) const {
  return !map->children.empty() && grammar_.sorts[grammar_.productions[map->tag].sort].is_map &&
         key->kind == Kind::Name && (map->children[1] == key || has_key(map->children[0], key));
}

Term Universe::without_key(Term map, Term key) {
  if (!has_key(map, key)) {
    return map;
  }
  Node node = *map;
  node.children[0] = without_key(node.children[0], key);
  return node.children[1] == key ? node.children[0] : intern(node);
}

bool Universe::are_alike(Term left, Term right, Renaming& renaming) {
  spend(1);
  if (left->newest == 0 || right->newest == 0 || left->kind != right->kind) {
    return left == right;
  }
  if (left->kind == Kind::Name) {
    return renaming.forward.try_emplace(left, right).first->second == right &&
           renaming.backward.try_emplace(right, left).first->second == left;
  }
  return left->tag == right->tag &&
         std::ranges::equal(left->children, right->children,
                            [&](Term own, Term other) { return are_alike(own, other, renaming); });
}

Term Universe::rename(Term term, std::map<Term, Term>& renaming, std::int64_t kept) {
  return transform(term, [&](Term part, std::int64_t /*depth*/) -> Term {
    if (part->newest <= kept) {
      return part;
    }
    if (part->kind != Kind::Name) {
      return nullptr;
    }
    Term& image = renaming[part];
    return image = image != nullptr ? image : new_name(part->text);
  });
}

std::int64_t newest_name(const Terms& terms) {
  std::int64_t newest = 0;
  for (const Term term : terms) {
    newest = std::max(newest, term->newest);
  }
  return newest;
}

}  // namespace fand::kernel
