#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include <z3++.h>

#include "checker/terms/term.h"

namespace fand {

// A grammar's terms, up to renaming, as Z3 datatypes. Names, labels and literals are integers.
//
// One name is set apart as the opening name. A constructor with a binder has no field for it, and
// means the term that binds the opening name. That leaves out the binding terms in whose scope the
// opening name is already free; each of those is `other(i)` for some i. So every term is exactly
// one value, and equality is equality up to renaming.
class Datatypes {
 public:
  struct Constructor {
    z3::func_decl make;
    z3::func_decl test;
    std::vector<std::optional<z3::func_decl>> fields;  // By place; empty at a binder.
  };

  Datatypes(z3::context& context, const Grammar& grammar) : context_(context), grammar_(grammar) {}

  z3::sort sort(SortId id);
  // Null for one that is removed, or that binds several names and so is always `other`.
  const Constructor* constructor(ConstructorId id);
  std::vector<ConstructorId> constructors(SortId id);
  z3::expr is_other(SortId id, const z3::expr& term);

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
  std::map<SortId, z3::func_decl> other_tests_;
  std::map<std::string, int, std::less<>> texts_;
};

}  // namespace fand
