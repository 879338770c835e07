#include "oracle/solver/datatypes.h"

#include <algorithm>
#include <bit>

#include <fmt/core.h>

namespace fand {
namespace {

bool is_encoded(const Production& production) {
  return !production.removed && !production.expansion && std::popcount(production.binders) <= 1;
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
      if (production.binders != 0 && !others.contains(id)) {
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
    other_tests_.emplace(id, z3::func_decl(context_, test));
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
  const auto found = other_tests_.find(id);
  return found == other_tests_.end() ? context_.bool_val(false) : found->second(term);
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
