#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include <z3++.h>

#include "checker/terms/term.h"

namespace fand {

// Whether the constructor is one of the datatype's. One that binds several names is not.
bool is_encoded(const Production& production);

// What the values `other(i)` of a sort stand for.
enum class OtherValues : std::uint8_t {
  None,  // It has no binder, and so no such values.
  // One to one, the terms that bind a name over a scope in which the opening name is free.
  Openers,
  // Those, and the terms that bind several names. They may be too few, and then the rest of the
  // values stand for constants that are added to the sort, and that no rule mentions.
  Unknown,
};

OtherValues other_values(const Grammar& grammar, SortId sort);

// A grammar's terms, up to renaming, as Z3 datatypes. The names of each sort are the integers, and
// so are labels and literals.
//
// One name of each sort is set apart as its opening name. A constructor with a binder has no field
// for it, and means the term that binds the opening name. That leaves out the binding terms in
// whose scope the opening name is already free; each of those is `other(i)` for some i. So every
// term is exactly one value, and equality is equality up to renaming.
class Datatypes {
 public:
  struct Constructor {
    z3::func_decl make;
    z3::func_decl test;
    std::vector<std::optional<z3::func_decl>> fields;  // By place; empty at a binder.

    // Z3 would simplify a field of a term that is given, and may then crash on a trigger.
    [[nodiscard]] z3::expr field(std::size_t place, const z3::expr& term) const;
  };

  Datatypes(z3::context& context, const Grammar& grammar) : context_(context), grammar_(grammar) {}

  z3::sort sort(SortId id);
  // Null unless it `is_encoded`.
  const Constructor* constructor(ConstructorId id);
  std::vector<ConstructorId> constructors(SortId id);
  z3::expr is_other(SortId id, const z3::expr& term);

  z3::expr other(SortId id, int number);
  z3::expr opening_name() { return context_.int_const("opening-name"); }
  z3::expr literal(Leaf kind, std::int64_t number, std::string_view text);
  // Empty for a term with a name in it.
  std::optional<z3::expr> value(Term term);

  // The sorts with constructors that have been needed so far.
  [[nodiscard]] std::vector<SortId> declared() const;

 private:
  void declare(const std::vector<SortId>& sorts);
  Z3_constructor describe(const std::string& name, const std::vector<SortId>& fields,
                          const std::vector<SortId>& group);
  void record(ConstructorId id, Z3_constructor described);

  z3::context& context_;
  const Grammar& grammar_;
  std::map<SortId, z3::sort> sorts_;
  std::map<ConstructorId, Constructor> constructors_;
  std::map<SortId, Constructor> others_;
  std::map<std::string, int, std::less<>> texts_;
};

}  // namespace fand
