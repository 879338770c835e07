#include "native/languages/polyr/indices.h"

#include <algorithm>

namespace fand::native {
namespace {

std::int64_t position(Term label, const std::vector<Term>& labels) {
  return std::ranges::count_if(labels, [&](Term other) {
    return other != Indices::kEnd && (label == Indices::kEnd || ml::precedes(other, label));
  });
}

}  // namespace

std::vector<Term> Indices::indexed_by(Term kind) {
  std::vector<Term> labels = ml::Syntax::labels_of(kind);
  labels.push_back(kEnd);
  return labels;
}

void Indices::declare(Term variable, Term kind, std::vector<Atom> indices) {
  variables_[variable->level()].push_back({indexed_by(kind), std::move(indices)});
}

Atom Indices::index_of(Term label, Term row, Block& block, std::vector<Term> others) {
  for (; syntax_.form(row) == ml::Form::RowField; row = row->child(2)) {
    others.push_back(row->child(0));
  }
  const std::int64_t present = position(label, others);
  if (syntax_.form(row) == ml::Form::EmptyRow) {
    return Atom::integer(present);
  }
  // The labels here are all in the variable's kind. Those of the kind that are not here drop out.
  const RowVariable& tail = variables_.at(row->child(0)->level()).back();
  const Atom given = tail.indices.at(std::ranges::find(tail.labels, label) - tail.labels.begin());
  const std::int64_t absent = position(label, tail.labels) - present;
  return absent == 0 ? given : program_.bind(block, Op::Subtract, {given, Atom::integer(absent)});
}

std::vector<Atom> Indices::evidence(Term kind, Term row, Block& block) {
  const std::vector<Term> labels = indexed_by(kind);
  std::vector<Atom> indices;
  indices.reserve(labels.size());
  for (const Term label : labels) {
    indices.push_back(index_of(label, row, block, labels));
  }
  return indices;
}

}  // namespace fand::native
