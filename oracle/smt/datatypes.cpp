#include "oracle/smt/datatypes.h"

#include <algorithm>
#include <bit>
#include <set>
#include <utility>

#include <fmt/core.h>

namespace fand {
namespace {

// Whether infinitely many terms of the sort mention a given name. A sort that can contain itself,
// and the name, gives ever larger ones; but only if each sort on the way has terms at all.
bool has_endless_uses(const Grammar& grammar, SortId sort, SortId names) {
  std::vector<std::set<SortId>> inside(grammar.sorts.size());
  std::vector<bool> has_terms(grammar.sorts.size());
  std::transform(grammar.sorts.begin(), grammar.sorts.end(), has_terms.begin(),
                 [](const Sort& each) { return each.leaf.has_value(); });
  for (bool changed = true; std::exchange(changed, false);) {
    for (const Production& production : std::span(grammar.productions).subspan(kLeafCount)) {
      if (production.removed || production.expansion ||
          !std::ranges::all_of(production.places, [&](SortId place) { return has_terms[place]; })) {
        continue;
      }
      std::set<SortId>& own = inside[production.sort];
      const std::size_t before = own.size();
      for (std::size_t place = 0; place < production.places.size(); ++place) {
        if (const SortId part = production.places[place]; !production.binds_at(place)) {
          own.merge(std::set(inside[part]));
          own.insert(part);
        }
      }
      changed = changed || own.size() > before || !has_terms[production.sort];
      has_terms[production.sort] = true;
    }
  }
  const auto is_endless = [&](SortId each) {
    return inside[each].contains(each) && inside[each].contains(names);
  };
  return std::ranges::all_of(grammar.sorts_within(sort),
                             [&](SortId each) { return has_terms[each]; }) &&
         std::ranges::any_of(inside[sort], is_endless);
}

std::vector<SortId> fields_of(const Production& production) {
  std::vector<SortId> fields;
  for (std::size_t place = 0; place < production.places.size(); ++place) {
    if (!production.binds_at(place)) {
      fields.push_back(production.places[place]);
    }
  }
  return fields;
}

}  // namespace

bool is_encoded(const Production& production) {
  return !production.removed && !production.expansion && std::popcount(production.binders) <= 1;
}

OtherValues other_values(const Grammar& grammar, SortId sort) {
  bool binds = false;
  bool are_endless = false;
  for (const ConstructorId id : grammar.sorts[sort].productions) {
    const Production& production = grammar.productions[id];
    if (production.binders == 0 || production.removed || production.expansion) {
      continue;
    }
    if (!is_encoded(production)) {
      return OtherValues::Unknown;
    }
    binds = true;
    const SortId names = production.places[std::countr_zero(production.binders)];
    for (std::size_t place = 0; place < production.places.size(); ++place) {
      are_endless = are_endless || (production.scopes[place] != 0 &&
                                    has_endless_uses(grammar, production.places[place], names));
    }
  }
  if (!binds) {
    return OtherValues::None;
  }
  return are_endless ? OtherValues::Openers : OtherValues::Unknown;
}

z3::expr Datatypes::Constructor::field(std::size_t place, const z3::expr& term) const {
  if (!term.is_app() || !z3::eq(term.decl(), make)) {
    return (*fields[place])(term);
  }
  const auto is_field = [](const std::optional<z3::func_decl>& each) { return each.has_value(); };
  return term.arg(std::ranges::count_if(std::span(fields).first(place), is_field));
}

z3::sort Datatypes::sort(SortId id) {
  if (id == kNoSort || grammar_.sorts[id].leaf) {
    return context_.int_sort();
  }
  if (!sorts_.contains(id)) {
    // Sorts that do not lead back to this one are declared by themselves, first.
    std::vector<SortId> group;
    for (const SortId inner : grammar_.sorts_within(id)) {
      if (std::ranges::count(grammar_.sorts_within(inner), id) > 0) {
        group.push_back(inner);
      } else {
        sort(inner);
      }
    }
    declare(group);
  }
  return sorts_.at(id);
}

Z3_constructor Datatypes::describe(const std::string& name, const std::vector<SortId>& fields,
                                   const std::vector<SortId>& group) {
  std::vector<Z3_symbol> names;
  std::vector<z3::sort> kept;
  std::vector<Z3_sort> sorts;
  std::vector<unsigned> references;
  for (const SortId field : fields) {
    const auto member = std::ranges::find(group, field);
    names.push_back(context_.str_symbol(fmt::format("{}.{}", name, names.size() + 1).c_str()));
    sorts.push_back(member == group.end() ? static_cast<Z3_sort>(kept.emplace_back(sort(field)))
                                          : nullptr);
    references.push_back(member == group.end() ? 0 : static_cast<unsigned>(member - group.begin()));
  }
  return Z3_mk_constructor(
      context_, context_.str_symbol(name.c_str()), context_.str_symbol(("is-" + name).c_str()),
      static_cast<unsigned>(fields.size()), names.data(), sorts.data(), references.data());
}

void Datatypes::record(ConstructorId id, Z3_constructor described) {
  const Production& production = grammar_.productions[id];
  Z3_func_decl make = nullptr;
  Z3_func_decl test = nullptr;
  std::vector<Z3_func_decl> fields(fields_of(production).size());
  Z3_query_constructor(context_, described, static_cast<unsigned>(fields.size()), &make, &test,
                       fields.data());
  Constructor constructor{{context_, make}, {context_, test}, {}};
  auto field = fields.begin();
  for (std::size_t place = 0; place < production.places.size(); ++place) {
    constructor.fields.push_back(production.binds_at(place)
                                     ? std::nullopt
                                     : std::optional(z3::func_decl(context_, *field++)));
  }
  constructors_.emplace(id, std::move(constructor));
}

// z3++ has no wrapper for datatypes in the version that Debian 12 ships.
void Datatypes::declare(const std::vector<SortId>& sorts) {
  std::vector<Z3_symbol> names;
  std::vector<Z3_constructor_list> lists;
  std::map<ConstructorId, Z3_constructor> described;
  std::map<SortId, Z3_constructor> others;
  for (const SortId id : sorts) {
    const Sort& declared = grammar_.sorts[id];
    std::vector<Z3_constructor> own;
    for (const ConstructorId each : declared.productions) {
      const Production& production = grammar_.productions[each];
      if (is_encoded(production)) {
        own.push_back(described[each] = describe(declared.name + "." + production.name,
                                                 fields_of(production), sorts));
      }
      if (production.binders != 0 && !production.removed && !production.expansion &&
          !others.contains(id)) {
        own.push_back(others[id] = describe(declared.name + "/other", {kNoSort}, sorts));
      }
    }
    names.push_back(context_.str_symbol(("Sort." + declared.name).c_str()));
    lists.push_back(
        Z3_mk_constructor_list(context_, static_cast<unsigned>(own.size()), own.data()));
  }
  std::vector<Z3_sort> made(sorts.size());
  Z3_mk_datatypes(context_, static_cast<unsigned>(sorts.size()), names.data(), made.data(),
                  lists.data());
  context_.check_error();
  for (std::size_t i = 0; i < sorts.size(); ++i) {
    sorts_.emplace(sorts[i], z3::sort(context_, made[i]));
  }
  for (const auto& [id, constructor] : described) {
    record(id, constructor);
    Z3_del_constructor(context_, constructor);
  }
  for (const auto& [id, constructor] : others) {
    Z3_func_decl make = nullptr;
    Z3_func_decl test = nullptr;
    Z3_func_decl field = nullptr;
    Z3_query_constructor(context_, constructor, 1, &make, &test, &field);
    others_.emplace(id, Constructor{{context_, make}, {context_, test}, {}});
    Z3_del_constructor(context_, constructor);
  }
  for (Z3_constructor_list list : lists) {
    Z3_del_constructor_list(context_, list);
  }
}

const Datatypes::Constructor* Datatypes::constructor(ConstructorId id) {
  sort(grammar_.productions[id].sort);
  const auto found = constructors_.find(id);
  return found == constructors_.end() ? nullptr : &found->second;
}

std::vector<ConstructorId> Datatypes::constructors(SortId id) {
  std::vector<ConstructorId> encoded = grammar_.sorts[id].productions;
  std::erase_if(encoded, [&](ConstructorId each) { return constructor(each) == nullptr; });
  return encoded;
}

z3::expr Datatypes::is_other(SortId id, const z3::expr& term) {
  const auto found = others_.find(id);
  return found == others_.end() ? context_.bool_val(false) : found->second.test(term);
}

z3::expr Datatypes::other(SortId id, int number) {
  sort(id);
  return others_.at(id).make(number);
}

z3::expr Datatypes::literal(Leaf kind, std::int64_t number, std::string_view text) {
  if (kind == kInteger || kind == kCharacter) {
    return context_.int_val(number);
  }
  return context_.int_val(
      texts_.try_emplace(std::string(text), static_cast<int>(texts_.size())).first->second);
}

std::optional<z3::expr> Datatypes::value(Term term) {
  if (term->highest != 0) {
    return std::nullopt;
  }
  if (term->is_leaf()) {
    return literal(static_cast<Leaf>(term->constructor), term->number(), term->text());
  }
  z3::expr_vector children(context_);
  for (const Term child : term->children()) {
    children.push_back(value(child).value());
  }
  return constructor(term->constructor)->make(children);
}

std::vector<SortId> Datatypes::declared() const {
  std::vector<SortId> ids;
  ids.reserve(sorts_.size());
  for (const auto& [id, sort] : sorts_) {
    ids.push_back(id);
  }
  return ids;
}

}  // namespace fand
