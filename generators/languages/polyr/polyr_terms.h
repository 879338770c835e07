#pragma once

#include <functional>

#include "generators/languages/polyr/polyr_types.h"

namespace fand::ml {

// Random PolyR terms that carry their types, so that the rules can confirm them without inference.
// Each function gives null if it finds no term. Programs terminate, unless they tie a knot through
// a mutable record.
class PolyrTerms {
 public:
  PolyrTerms(Store& store, Random& random)
      : syntax(store), random_(random), types_(syntax, random, scope_) {}

  // A closed term of any scheme.
  Term any(int size);
  // One whose output and value show what it computes.
  Term program(int size);
  // The term with one of its labels changed.
  Term relabelled(Term term);

  const Syntax syntax;

 private:
  using Body = std::function<Term(Term variable)>;

  // While it lives, the scope may grow.
  class Extent {
   public:
    explicit Extent(Surroundings& scope)
        : scope_(scope),
          sizes_{scope.sources.size(), scope.polymorphic.size(), scope.rows.size()} {}
    ~Extent() {
      scope_.sources.resize(sizes_[0]);
      scope_.polymorphic.resize(sizes_[1]);
      scope_.rows.resize(sizes_[2]);
    }
    Extent(const Extent&) = delete;
    Extent& operator=(const Extent&) = delete;

   private:
    Surroundings& scope_;
    std::array<std::size_t, 3> sizes_;
  };

  // polyr_terms.cpp: forms for a given type.
  void begin();
  Term of(Term type, int size);
  Term smallest(Term type);
  Term source_of(Term type);
  Term introduction(Term type, int size);
  Term integer(int size);
  Term text(int size);
  Term variant(Term type, int size);
  Term with_labels(Term type, int size);
  Term reshaped(const Surroundings::Source& source, Term type, int size);
  Term added(Term whole, Term type, const Field& field, int size);
  Term elimination(Term type, int size);
  Term effect(int size);
  Term recursion(Term type, int size);
  void offer(Term term, Term type, int depth = 2);
  // What `body` makes with a new variable of this type in scope. `name` becomes that variable.
  Term under(Term& name, Term type, const Body& body);
  Term let(Term value, Term type, const Body& body);
  Term traced_let(Term value, Term type, Term result, int size);

  // polymorphism.cpp
  Surroundings::Source polymorphic_function(int size);
  void add_parameters(std::vector<Term>& parameters, std::vector<Term>& binders);
  Term definition(Term type, int size);
  Term packed(Term type, int size);
  Term use(const Surroundings::Source& function, const std::function<Term()>& rest);

  // observation.cpp: an `int` that depends on as much of the value as can be reached.
  Term observed(Term value, Term type, int depth);
  Term observed_fields(Term record, Term type, int depth);
  Term observed_sum(Term sum, Term type, int depth);
  Term traced(Term value, Term type, Term rest);

  Term make(Form form, std::initializer_list<Term> children = {}) const {
    return syntax.make(form, children);
  }
  Term constant(Form form, std::initializer_list<Term> data = {}) const {
    return make(Form::Constant, {make(form, data)});
  }
  Term number(std::int64_t value) const {
    return constant(Form::Integer, {syntax.store().integer(value)});
  }
  Term call(Form member, Term argument) const {
    return make(Form::App, {constant(Form::Builtin, {make(member)}), argument});
  }
  Term operation(Term left, Form op, Term right) const {
    return make(Form::Operation, {left, make(op), right});
  }
  Term tuple(std::initializer_list<Term> parts) const;
  int part_of(int size) { return random_.between(1, std::max(1, size - 1)); }

  Random& random_;
  Surroundings scope_;
  PolyrTypes types_;
  // A recursive sum, and the function that folds it.
  std::vector<std::pair<Term, Term>> observers_;
  int tracing_ = 0;  // The percentage of definitions that are printed.
  bool may_fail_ = false;
  int depth_ = 0;
};

}  // namespace fand::ml
