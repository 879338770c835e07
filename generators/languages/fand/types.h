#pragma once

#include <array>
#include <functional>

#include "generators/languages/fand/style.h"
#include "generators/languages/fand/syntax.h"

namespace fand {

// The spelling of recursive functions, which generated code calls only with a smaller count.
constexpr std::string_view kRecursiveName = "go";
// That of an identity function which is recursive, and so is never inlined.
constexpr std::string_view kHidingName = "hide";

// Random F& contexts and types that the calculus's own rules find well formed.
class TypeGenerator {
 public:
  // Offers a type from elsewhere, such as one that some rule singles out, or null.
  using Source = std::function<Term(Term context)>;

  TypeGenerator(FandBuilder& builder, Random& random, Source rare_types)
      : build_(builder),
        syntax_(builder.syntax),
        random_(random),
        rare_types_(std::move(rare_types)) {}

  // With this set, a type mentions only the type variables for which a value is at hand, so that a
  // term of that type can be built.
  bool inhabited = false;
  Style style;

  Term context(int entries, bool with_term_variables);
  Term type(Term context, int size);
  Term subtype(Term context, Term type);
  Term supertype(Term context, Term type);
  // A type that the rules find disjoint from this one, or null.
  Term disjoint_from(Term context, Term other, int size);
  // Two types that are disjoint but for one component of each.
  std::array<Term, 2> overlapping_pair(Term context, int size);
  // The two in either order, if that is well formed, or else just `kept`.
  Term intersect(Term context, Term kept, Term extra);
  // A constraint for a new type variable.
  Term constraint(Term context);

  // That of a type variable in the context, or null.
  Term constraint_in(Term context, Term variable);

  Term label();
  // Usually new. Sometimes it is that of a variable in the context, which it then hides.
  Term new_name(Term context, SortId sort, Term avoided = nullptr);

 private:
  Term leaf(Term context);
  Term about_a_variable(Term context);
  Term apart(Term context, Term other, int size);
  Term function(Term context, int size);
  Term quantifier(Term context, int size);
  Term vary(Term context, Term original, bool downward);
  Term vary_intersection(Term context, Term original, bool downward);
  Term vary_quantifier(Term context, Term original, bool downward);
  Term checked_variation(Term context, Term original, bool downward);

  FandBuilder& build_;
  const FandSyntax& syntax_;
  Random& random_;
  Source rare_types_;
};

}  // namespace fand
