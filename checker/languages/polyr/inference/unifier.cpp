#include "checker/languages/polyr/inference/unifier.h"

#include <algorithm>
#include <utility>

#include "checker/base/deep_stack.h"
#include "checker/base/diagnostic.h"

namespace fand::ml {
namespace {

using Entries = std::vector<RowEntry>;

bool is_variable(const TypeNode& node) {
  return node.form == Form::TypeVar || node.form == Form::RowVar;
}

Entries without(const Entries& entries, const Entries& others) {
  Entries rest;
  std::ranges::set_difference(entries, others, std::back_inserter(rest), precedes, &RowEntry::label,
                              &RowEntry::label);
  return rest;
}

Entries united(const Entries& entries, const Entries& others) {
  Entries all;
  all.reserve(entries.size() + others.size());
  std::ranges::set_union(entries, others, std::back_inserter(all), precedes, &RowEntry::label,
                         &RowEntry::label);
  return all;
}

const RowEntry* entry_for(const Entries& entries, Term label) {
  const auto found = std::ranges::lower_bound(entries, label, precedes, &RowEntry::label);
  return found != entries.end() && found->label == label ? &*found : nullptr;
}

}  // namespace

// Node 0 stands for a part that is not there.
Unifier::Unifier(std::uint64_t most_steps) : nodes_{{Form::Other}}, most_steps_(most_steps) {}

template <typename Visit>
void Unifier::for_each_part(TypeId id, const Visit& visit) {
  check_stack();
  TypeNode& node = nodes_[id];
  if (node.form == Form::RowField) {
    for (RowEntry& entry : node.entries) {
      visit(entry.type);
    }
  }
  for (TypeId* part : {&node.first, &node.second}) {
    if (*part != 0) {
      visit(*part);
    }
  }
}

TypeId Unifier::find(TypeId id) {
  while (nodes_[id].link != id) {
    id = nodes_[id].link = nodes_[nodes_[id].link].link;
  }
  return id;
}

// Let-polymorphism can double a type with each line.
TypeId Unifier::add(TypeNode node) {
  constexpr std::uint64_t kStepsPerNode = 8;
  weight_ += kStepsPerNode + node.entries.size();
  if (weight_ > most_steps_) {
    throw_step_limit("inference", most_steps_);
  }
  const TypeId id = node.link = static_cast<TypeId>(nodes_.size());
  nodes_.push_back(std::move(node));
  return id;
}

TypeId Unifier::make(Form form, Term origin, TypeId first, TypeId second) {
  TypeNode node{.form = form, .first = first, .second = second, .origin = origin};
  node.level = is_variable(node) ? level_ : std::max((*this)[first].level, (*this)[second].level);
  return add(std::move(node));
}

TypeId Unifier::declared(Term declaration, Term origin, TypeId arguments) {
  const TypeId type = make(Form::DataType, origin, arguments);
  nodes_[type].declaration = declaration;
  return type;
}

TypeId Unifier::row(Entries entries, TypeId tail) {
  std::uint32_t level = (*this)[tail].level;
  for (const RowEntry& entry : entries) {
    level = std::max(level, (*this)[entry.type].level);
  }
  return entries.empty() ? tail : add({Form::RowField, 0, level, tail, 0, std::move(entries)});
}

TypeId Unifier::extended(Form owner, TypeId rest, Entries entries) {
  std::ranges::stable_sort(entries, precedes, &RowEntry::label);
  const auto twice = std::ranges::adjacent_find(entries, {}, &RowEntry::label);
  if (twice != entries.end()) {
    throw Clash{Clash::Kind::Excluded, 0, 0, owner, twice[0], twice[1].origin};
  }
  exclude(owner, rest, entries);
  return row(std::move(entries), rest);
}

Unifier::FlatRow Unifier::flatten(TypeId row) {
  static const Entries kNone;
  TypeNode& node = nodes_[row = find(row)];
  if (node.form != Form::RowField) {
    return {kNone, row};
  }
  while ((*this)[node.first].form == Form::RowField) {
    const TypeNode& next = (*this)[node.first];
    node.entries = united(node.entries, next.entries);
    weight_ += node.entries.size();
    node.first = next.first;
  }
  return {node.entries, find(node.first)};
}

std::optional<TypeId> Unifier::known_field(TypeId row, Term label) {
  const RowEntry* entry = entry_for(flatten(row).entries, label);
  return entry == nullptr ? std::nullopt : std::optional(entry->type);
}

void Unifier::exclude(Form owner, TypeId row, const Entries& labels) {
  const FlatRow flat = flatten(row);
  for (const RowEntry& lacked : labels) {
    if (const RowEntry* present = entry_for(flat.entries, lacked.label)) {
      throw Clash{Clash::Kind::Excluded, 0, 0, owner, *present, lacked.origin};
    }
  }
  if (TypeNode& tail = nodes_[flat.tail]; tail.form == Form::RowVar) {
    tail.entries = united(tail.entries, labels);
  }
}

// Every cycle passes through a sum, so only sums are merged before their parts are. Merging any
// other type that early could hide a variable from the occurs check.
void Unifier::unify(TypeId expected, TypeId actual) {
  check_stack();
  expected = find(expected);
  actual = find(actual);
  const TypeNode& left = nodes_[expected];
  const TypeNode& right = nodes_[actual];
  if (expected == actual) {
    return;
  }
  if (is_variable(left) || is_variable(right)) {
    return is_variable(left) ? bind(expected, actual) : bind(actual, expected);
  }
  if (left.form != right.form || left.declaration != right.declaration) {
    throw Clash{Clash::Kind::Shapes, expected, actual};
  }
  if (left.form == Form::SumType) {
    merge(actual, expected);
  }
  try {
    if (TypeGraph::Node{left.form}.has_row()) {
      unify_rows(left.form, left.first, right.first);
    } else {
      unify(left.first, right.first);
    }
    unify(left.second, right.second);
  } catch (const Clash&) {
    nodes_[actual].link = actual;  // The message shows both.
    throw;
  }
  merge(find(actual), find(expected));
}

void Unifier::merge(TypeId from, TypeId into) {
  nodes_[from].link = into;
  nodes_[into].level = std::min(nodes_[into].level, nodes_[from].level);
}

void Unifier::unify_rows(Form owner, TypeId expected, TypeId actual) {
  if (find(expected) == find(actual)) {
    return;
  }
  const FlatRow left = flatten(expected);
  const FlatRow right = flatten(actual);
  std::vector<std::pair<TypeId, TypeId>> common;
  for (const RowEntry& entry : left.entries) {
    if (const RowEntry* other = entry_for(right.entries, entry.label)) {
      common.emplace_back(entry.type, other->type);
    }
  }
  Entries only_left = without(left.entries, right.entries);
  Entries only_right = without(right.entries, left.entries);
  // A tail lacks the labels of each row that it ends, so two rows with one tail cannot loop here.
  const bool is_left_closed = nodes_[left.tail].form == Form::EmptyRow;
  TypeId rest = right.tail;
  if (nodes_[right.tail].form != Form::EmptyRow) {
    rest = is_left_closed || only_right.empty() ? left.tail : make(Form::RowVar, nullptr);
  }
  // A closed row goes first, so that a message about it shows the other unchanged.
  if (is_left_closed) {
    complete(owner, left.tail, std::move(only_right), rest);
    complete(owner, right.tail, std::move(only_left), rest);
  } else {
    complete(owner, right.tail, std::move(only_left), rest);
    complete(owner, left.tail, std::move(only_right), rest);
  }
  for (const auto& [first, second] : common) {
    unify(first, second);
  }
}

// Makes `tail` equal to the entries followed by `rest`.
void Unifier::complete(Form owner, TypeId tail, Entries entries, TypeId rest) {
  const TypeNode& end = nodes_[tail];
  if (end.form == Form::EmptyRow && !entries.empty()) {
    throw Clash{Clash::Kind::Missing, 0, 0, owner, entries[0], end.origin};
  }
  if (end.form == Form::EmptyRow || (tail == rest && entries.empty())) {
    return;
  }
  const TypeId whole = row(std::move(entries), rest);
  exclude(owner, whole, Entries(end.entries));
  bind(tail, whole);
}

void Unifier::bind(TypeId variable, TypeId type) {
  ++stamp_;
  if (occurs(variable, type)) {
    throw Clash{Clash::Kind::Infinite, variable, type};
  }
  lower(type, nodes_[variable].level);
  nodes_[variable].link = type;
}

// Other than inside a sum.
bool Unifier::occurs(TypeId variable, TypeId type) {
  TypeNode& node = nodes_[type = find(type)];
  if (node.form == Form::SumType || node.level < nodes_[variable].level ||
      std::exchange(node.stamp, stamp_) == stamp_) {
    return false;
  }
  bool found = type == variable;
  for_each_part(type, [&](TypeId part) { found = found || occurs(variable, part); });
  return found;
}

void Unifier::lower(TypeId type, std::uint32_t level) {
  if (TypeNode& node = nodes_[type = find(type)]; node.level > level) {
    node.level = level;
    for_each_part(type, [&](TypeId part) { lower(part, level); });
  }
}

std::vector<TypeId> Unifier::generalise(const std::vector<TypeId>& types) {
  --level_;
  std::vector<TypeId> variables;
  std::vector<TypeId> marked;
  for (const TypeId type : types) {
    mark_generic(type, variables, marked);
  }
  if (variables.empty()) {
    for (const TypeId id : marked) {
      nodes_[id].level = level_;
    }
  }
  return variables;
}

// Whether an instance needs a copy of it. A node on a cycle is taken to.
bool Unifier::mark_generic(TypeId type, std::vector<TypeId>& variables,
                           std::vector<TypeId>& marked) {
  TypeNode& node = nodes_[type = find(type)];
  if (node.level <= level_ || node.level == kGeneric) {
    return node.level == kGeneric;
  }
  node.level = kGeneric;
  marked.push_back(type);
  bool is_generic = is_variable(node);
  if (is_generic) {
    variables.push_back(type);
  }
  flatten(type);
  for_each_part(type, [&](TypeId part) { is_generic |= mark_generic(part, variables, marked); });
  node.level = is_generic ? kGeneric : level_;
  return is_generic;
}

Scheme Unifier::instantiate(const Scheme& scheme) {
  ++stamp_;
  Scheme instance{scheme.variables, copy(scheme.type)};
  for (TypeId& variable : instance.variables) {
    variable = copy(variable);
  }
  return instance;
}

TypeId Unifier::copy(TypeId type) {
  TypeNode& node = nodes_[type = find(type)];
  if (node.level != kGeneric) {
    return type;
  }
  if (std::exchange(node.stamp, stamp_) != stamp_) {
    node.copy = add(node);
    nodes_[node.copy].level = level_;
    for_each_part(node.copy, [&](TypeId& part) { part = copy(part); });
  }
  return node.copy;
}

std::vector<TypeGraph::Id> Unifier::export_to(TypeGraph& graph, const std::vector<TypeId>& types,
                                              const std::function<Term(TypeId)>& name_of) {
  ++stamp_;
  std::vector<TypeId> pending;
  const auto place_of = [&](TypeId id) {
    TypeNode& node = nodes_[id = find(id)];
    if (std::exchange(node.stamp, stamp_) != stamp_) {
      node.copy = graph.add({});
      pending.push_back(id);
    }
    return node.copy;
  };
  const auto with_row = [&](Form form, TypeId row, TypeId result) {
    TypeGraph::Node made{form};
    const FlatRow flat = flatten(row);
    for (const RowEntry& entry : flat.entries) {
      made.labels.push_back(entry.label);
      made.parts.push_back(place_of(entry.type));
    }
    made.is_open = nodes_[flat.tail].form == Form::RowVar && name_of(flat.tail) != nullptr;
    for (const TypeId part : {result, made.is_open ? flat.tail : 0}) {
      if (part != 0) {
        made.parts.push_back(place_of(part));
      }
    }
    return made;
  };
  const auto node_for = [&](TypeId id) {
    const TypeNode& node = nodes_[id];
    TypeGraph::Node made{node.form, is_variable(node) ? name_of(id) : nullptr};
    if (node.form == Form::DataType) {
      made = with_row(Form::DataType, (*this)[node.first].first, 0);
      return TypeGraph::Node{Form::DataType, node.declaration, {}, made.parts};
    }
    if (made.has_row()) {
      return with_row(node.form, node.first, node.second);
    }
    std::ranges::transform(node.entries, std::back_inserter(made.labels), &RowEntry::label);
    for_each_part(id, [&](TypeId part) { made.parts.push_back(place_of(part)); });
    return is_variable(node) && made.name == nullptr ? TypeGraph::Node{Form::RecordType} : made;
  };
  std::vector<TypeGraph::Id> places;
  for (const TypeId type : types) {
    const Form form = (*this)[type].form;
    const bool is_row = form == Form::RowVar || form == Form::RowField || form == Form::EmptyRow;
    places.push_back(is_row ? graph.add(with_row(Form::RowField, type, 0)) : place_of(type));
  }
  while (!pending.empty()) {
    const TypeId id = pending.back();
    pending.pop_back();
    TypeGraph::Node made = node_for(id);
    graph.nodes[nodes_[id].copy] = std::move(made);
  }
  return places;
}

}  // namespace fand::ml
