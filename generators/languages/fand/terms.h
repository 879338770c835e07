#pragma once

#include <functional>

#include "generators/languages/fand/types.h"

namespace fand {

// Random F& terms, built from their types. Each piece is put to the calculus's own typing rules
// as it is made, so what comes out is well typed there, whatever the variant. Programs terminate.
class TermGenerator {
 public:
  // Offers a term from elsewhere, of the given type unless that is null; or else null.
  using Source = std::function<Term(Term context, Term type)>;

  TermGenerator(FandBuilder& builder, TypeGenerator& types, Random& random, Source rare_terms)
      : build_(builder),
        syntax_(builder.syntax),
        types_(types),
        random_(random),
        rare_terms_(std::move(rare_terms)) {}

  // Each is null if it finds no term. `size` is about how many nodes it has.
  Term any(Term context, int size);
  // A closed term whose value shows all that it computes: functions in it are applied.
  Term program(int size);
  // A program to test a compiler with: it loops, allocates, and prints what it finds on the way.
  Term workload(int size);
  Term exactly(Term context, Term type, int size);
  // Of a subtype, which as a rule needs a coercion.
  Term below(Term context, Term type, int size);
  // One that the usual rules only just reject. It is not checked.
  Term near_miss(Term context, int size);
  // The same form, with random subterms of the same types.
  Term flesh_out(Term context, Term term, int size);
  // The last piece that the rules gave a type other than the intended one, closed up to `context`.
  // Such pieces are left out of terms, yet they are where a faulty rule shows. Asking forgets it.
  Term surprise(Term context);
  void forget_surprise() { surprise_ = {}; }

 private:
  using Form = Term (TermGenerator::*)(Term context, Term type, int size);
  static const std::array<Form, 13> kForms;

  // terms.cpp: forms for a given type.
  Term plainly(Term context, Term type, int size);
  Term focused(Term context, int size);
  Term smallest(Term context, Term type);
  Term introduction(Term context, Term type, int size);
  Term literal(Term type);
  Term annotation(Term context, Term type, int size);
  Term application(Term context, Term type, int size);
  Term overloaded(Term context, Term type, int size);
  Term instantiation(Term context, Term type, int size);
  Term selection(Term context, Term type, int size);
  Term update(Term context, Term type, int size);
  Term definition(Term context, Term type, int size);
  Term use(Term context, Term type, int size);
  Term bind(Term context, Term value, Term type, int size);
  Term abstract_over(Term type, Term part, Term variable);

  // computations.cpp: control, operators and effects.
  Term conditional(Term context, Term type, int size);
  Term block(Term context, Term type, int size);
  Term recursion(Term context, Term type, int size);
  Term primitive(Term context, Term type, int size);
  Term arithmetic(Term context, int size);
  Term test(Term context, int size);
  Term text(Term context, int size);
  Term base_operand(Term context, Term base, int size);

  // workloads.cpp
  Term work(Term context, Term type, int size);
  Term iteration(Term context, Term type, int size);
  Term helper(Term context, Term type, int size);
  Term capture(Term context, Term type, int size);
  Term calculation(Term context, Term type, int size);
  std::vector<Term> declare_parameters(Term& context, const std::vector<Term>& types);
  Term curried(const std::vector<Term>& names, const std::vector<Term>& types, Term body);
  Term hidden(Term context, Term term, Term type);
  Term traced(Term context, Term name, Term body);
  Term hiding_function(Term name, Term& type);

  // near_misses.cpp
  Term violated_constraint(Term context, int size);
  Term beside_a_variable(Term context, int size);
  Term ambiguity(Term context, int size);

  // eliminations.cpp: what can be done with a term, whatever type comes of it.
  std::vector<Term> usable_entries(Term context) const;
  Term eliminate(Term context, Term term, int size);
  Term eliminate_once(Term context, Term term, Term type, int size);
  Term argument(Term context, Term parameter, int size);
  Term observe(Term context, Term term, int depth);

  // It draws nothing at 0, so a leaning that is off leaves the other choices as they are.
  bool leans(int percent) { return percent > 0 && random_.chance(percent); }
  int part_of(int size) { return random_.between(1, std::max(1, size - 1)); }
  Term small_type(Term context) {
    return types_.type(context, random_.pick({1, 1, 2, 3, 3, 4, 5}));
  }

  FandBuilder& build_;
  const FandSyntax& syntax_;
  TypeGenerator& types_;
  Random& random_;
  Source rare_terms_;
  std::pair<Term, Term> surprise_;  // Its context, and the term.
};

}  // namespace fand
