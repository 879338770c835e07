#pragma once

#include <memory>
#include <string>
#include <vector>

#include "checker/languages/polyr/core/syntax.h"
#include "oracle/evaluation/chains.h"

// The data of PolyR's reference interpreter.

namespace fand::ml {

struct Cell;

struct Value {
  // `Integer`, `True`, `False`, `Text`, `Builtin`, `Nil`, `Cons`, `Variant`, `Record`, `Cases`,
  // `Location`; and `Fn`, `Fun` or `Arm` for a closure. An environment is `Nil`, or a `Let` or a
  // `Rec` in front of another.
  Form form = Form::Nil;
  std::int64_t number = 0;  // An integer, or the name that an entry binds.
  std::shared_ptr<Cell> cell;
};

struct Labelled {
  Term label = nullptr;
  Value value;
};

struct Cell {
  Cell(Term term, Value left, Value right)
      : code(term), first(std::move(left)), second(std::move(right)) {}
  explicit Cell(std::vector<Labelled> entries) : fields(std::move(entries)) {}
  explicit Cell(std::string characters) : text(std::move(characters)) {}
  Cell(const Cell&) = delete;
  Cell& operator=(const Cell&) = delete;
  ~Cell() { free_links(*this); }

  template <typename Visit>
  void for_each_link(const Visit& visit) {
    visit(first.cell);
    visit(second.cell);
    for (Labelled& field : fields) {
      visit(field.value.cell);
    }
  }

  Term code = nullptr;           // A closure's term, a variant's label, or a member of `String`.
  Value first;                   // A head, a payload, or what an entry stands for.
  Value second;                  // A tail, or an environment.
  std::vector<Labelled> fields;  // In the order that they were added.
  std::string text;
};

}  // namespace fand::ml
