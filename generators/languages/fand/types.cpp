#include "generators/languages/fand/types.h"

#include <algorithm>
#include <utility>

#include "checker/terms/binding.h"

namespace fand {

Term TypeGenerator::label() {
  return syntax_.labels == kNoSort
             ? nullptr
             : build_.vocabulary.literal(syntax_.labels, random_.below(style.labels));
}

Term TypeGenerator::new_name(Term context, SortId sort, Term avoided) {
  if (avoided == nullptr && build_.is(context, syntax_.entry.variable) &&
      sort == syntax_.variables && context->child(1)->text() != kRecursiveName &&
      random_.chance(5)) {
    return context->child(1);
  }
  const Level highest = std::max(context->highest, avoided == nullptr ? 0 : avoided->highest_free);
  return build_.vocabulary.name(sort, highest + 1, random_.below(3));
}

Term TypeGenerator::context(int entries, bool with_term_variables) {
  Term whole = build_.make(syntax_.entry.empty);
  for (; entries > 0; --entries) {
    Term longer = nullptr;
    if (with_term_variables && random_.chance(55)) {
      Term declared = type(whole, random_.between(1, 5));
      declared = random_.chance(10) && syntax_.type.by_name != 0
                     ? build_.make(syntax_.type.by_name, {declared})
                     : declared;
      longer = build_.declare(whole, new_name(whole, syntax_.variables, whole), declared);
    } else {
      const Term name = new_name(whole, syntax_.type_variables);
      const Term bound = constraint(whole);
      longer = build_.declare_type(whole, name, bound);
      if (longer != nullptr && with_term_variables) {
        const Term variable = build_.make(syntax_.type.variable, {name});
        const Term declared = random_.chance(50) ? variable : intersect(longer, variable, bound);
        longer = build_.declare(longer, new_name(longer, syntax_.variables), declared);
      }
    }
    whole = longer == nullptr ? whole : longer;
  }
  return whole;
}

Term TypeGenerator::constraint(Term context) {
  if (syntax_.type.top != 0 && random_.chance(25)) {
    return build_.make(syntax_.type.top);
  }
  const bool was_inhabited = std::exchange(inhabited, false);
  const Term chosen = type(context, random_.pick({1, 1, 1, 2, 3, 3, 5}));
  inhabited = was_inhabited;
  return chosen;
}

// A type variable; or its constraint, or the two intersected, which put the constraint to work.
Term TypeGenerator::about_a_variable(Term context) {
  std::vector<Term> variables;
  for (Term entry = context; entry->arity != 0; entry = entry->child(0)) {
    if (!build_.is(entry, syntax_.entry.type_variable) && inhabited) {
      std::ranges::copy_if(build_.components(entry->child(2)), std::back_inserter(variables),
                           [&](Term part) { return build_.is(part, syntax_.type.variable); });
    } else if (build_.is(entry, syntax_.entry.type_variable) && !inhabited) {
      variables.push_back(build_.make(syntax_.type.variable, {entry->child(1)}));
    }
  }
  if (variables.empty()) {
    return nullptr;
  }
  const Term variable = random_.chance(50) ? variables.front() : random_.pick(variables);
  const Term bound = constraint_in(context, variable);
  if (bound == nullptr || random_.chance(60)) {
    return variable;
  }
  return random_.chance(50) ? bound : intersect(context, variable, bound);
}

Term TypeGenerator::leaf(Term context) {
  if (const Term chosen = random_.chance(style.variables) ? about_a_variable(context) : nullptr) {
    return chosen;
  }
  if (const Term rare = random_.chance(4) ? rare_types_(context) : nullptr;
      build_.is_well_formed(context, rare)) {
    return rare;
  }
  const auto& forms = syntax_.type;
  const std::array constructors{forms.integer,   forms.boolean, forms.string,
                                forms.character, forms.unit,    forms.top};
  const Term chosen = build_.make(constructors[random_.weighted(style.bases)]);
  if (chosen != nullptr) {
    return chosen;
  }
  const ConstructorId usual = random_.pick({forms.integer, forms.boolean});
  return build_.make(usual != 0 ? usual : forms.integer);
}

Term TypeGenerator::type(Term context, int size) {
  if (context == nullptr) {
    return nullptr;
  }
  Term made = nullptr;
  const int left = random_.between(1, size - 2);
  std::array<int, 4> weights = style.shapes;
  weights[1] = size > 2 ? weights[1] : 0;
  weights[2] = size > 2 ? weights[2] : 0;
  switch (size <= 1 ? weights.size() : random_.weighted(weights)) {
    case 0:
      made = build_.make(syntax_.type.record, {label(), type(context, size - 1)});
      break;
    case 1: {
      const Term first = type(context, left);
      made = first;
      for (int tries = 0; tries < 3 && made == first; ++tries) {
        made = intersect(context, first, type(context, size - 1 - left));
      }
      break;
    }
    case 2:
      made = function(context, size);
      break;
    case 3:
      made = quantifier(context, size);
      break;
    default:
      break;
  }
  return made != nullptr ? made : leaf(context);
}

Term TypeGenerator::function(Term context, int size) {
  const int left = random_.between(1, size - 2);
  Term parameter = type(context, left);
  if (syntax_.type.by_name != 0 && random_.chance(10)) {
    parameter = build_.make(syntax_.type.by_name, {parameter});
  }
  return build_.make(syntax_.type.function, {parameter, type(context, size - 1 - left)});
}

// To be inhabited, most quantifiers take a value of their variable's type.
Term TypeGenerator::quantifier(Term context, int size) {
  const Term name = new_name(context, syntax_.type_variables);
  const Term bound = constraint(context);
  const Term inner = build_.declare_type(context, name, bound);
  if (inner == nullptr) {
    return nullptr;
  }
  if (!random_.chance(inhabited ? 80 : 30)) {
    return build_.quantify(syntax_.type.forall, name, bound, type(inner, size - 2));
  }
  Term parameter = build_.make(syntax_.type.variable, {name});
  if (random_.chance(50)) {
    parameter = intersect(inner, parameter,
                          random_.chance(30) ? type(context, 1) : supertype(context, bound));
  }
  const Term result =
      type(build_.declare(inner, new_name(inner, syntax_.variables), parameter), size - 2);
  return build_.quantify(syntax_.type.forall, name, bound,
                         build_.make(syntax_.type.function, {parameter, result}));
}

Term TypeGenerator::intersect(Term context, Term kept, Term extra) {
  const Term both = random_.chance(50) ? build_.make(syntax_.type.intersection, {kept, extra})
                                       : build_.make(syntax_.type.intersection, {extra, kept});
  return build_.is_well_formed(context, both) ? both : kept;
}

Term TypeGenerator::constraint_in(Term context, Term variable) {
  const Term entry = build_.store().contexts().find(context, variable->child(0)->level());
  return entry != nullptr && entry->arity == 3 ? entry->child(2) : nullptr;
}

// A type of the same shape for as long as possible, so that it is only just disjoint.
Term TypeGenerator::apart(Term context, Term other, int size) {
  const auto& forms = syntax_.type;
  if (build_.is(other, forms.intersection)) {
    return apart(context, other->child(random_.below(2)), size);
  }
  if (build_.is(other, forms.function) || build_.is(other, forms.record)) {
    return build_.make(other->constructor,
                       {other->child(0), apart(context, other->child(1), size)});
  }
  if (build_.is(other, forms.forall)) {
    const Term name = new_name(context, syntax_.type_variables, other);
    const Term opened = rename_binder(build_.store(), other, 0, name);
    const Term bound = FandBuilder::constraint_of(opened);
    const Term body =
        apart(build_.declare_type(context, name, bound), opened->children().back(), size);
    return build_.quantify(forms.forall, name, random_.chance(50) ? bound : constraint(context),
                           body);
  }
  const Term bound = build_.is(other, forms.variable) ? constraint_in(context, other) : nullptr;
  return bound != nullptr && !inhabited ? supertype(context, bound)
                                        : type(context, random_.between(1, size));
}

Term TypeGenerator::disjoint_from(Term context, Term other, int size) {
  for (int tries = 0; tries < 6 && other != nullptr; ++tries) {
    const Term candidate =
        tries < 2 && random_.chance(50) ? apart(context, other, size) : type(context, size);
    if (build_.is_well_formed(context, candidate) &&
        build_.are_disjoint(context, candidate, other)) {
      return candidate;
    }
  }
  return nullptr;
}

std::array<Term, 2> TypeGenerator::overlapping_pair(Term context, int size) {
  const Term shared = type(context, std::max(1, size / 2));
  std::array<Term, 2> pair{subtype(context, shared), subtype(context, shared)};
  for (std::size_t side = 0; side < 2; ++side) {
    if (const Term extra =
            random_.chance(50) ? disjoint_from(context, pair[1 - side], 2) : nullptr) {
      pair[side] = intersect(context, pair[side], extra);
    }
  }
  return pair;
}

Term TypeGenerator::subtype(Term context, Term type) {
  return checked_variation(context, type, true);
}

Term TypeGenerator::supertype(Term context, Term type) {
  return checked_variation(context, type, false);
}

Term TypeGenerator::checked_variation(Term context, Term original, bool downward) {
  for (int tries = 0; tries < 3 && original != nullptr; ++tries) {
    const Term varied = vary(context, original, downward);
    if (varied != original && build_.is_well_formed(context, varied) &&
        (downward ? build_.is_subtype(varied, original) : build_.is_subtype(original, varied))) {
      return varied;
    }
  }
  return original;
}

// What would be a subtype or a supertype by the usual rules.
Term TypeGenerator::vary(Term context, Term original, bool downward) {
  const auto& forms = syntax_.type;
  Term varied = original;
  if (build_.is(original, forms.by_name)) {
    return build_.make(forms.by_name, {vary(context, original->child(0), downward)});
  }
  if (build_.is(original, forms.function)) {
    const Term parameter = vary(context, original->child(0), !downward);
    varied = build_.make(forms.function, {parameter, vary(context, original->child(1), downward)});
  } else if (build_.is(original, forms.record)) {
    varied = build_.make(forms.record,
                         {original->child(0), vary(context, original->child(1), downward)});
  } else if (build_.is(original, forms.forall)) {
    varied = vary_quantifier(context, original, downward);
  } else if (build_.is(original, forms.intersection)) {
    varied = vary_intersection(context, original, downward);
  } else if (build_.is(original, forms.top) && downward && random_.chance(70)) {
    varied = type(context, random_.between(1, 3));
  }
  if (downward && random_.chance(30)) {
    return intersect(context, varied, type(context, random_.pick({1, 1, 2, 2, 3})));
  }
  return !downward && forms.top != 0 && random_.chance(8) ? build_.make(forms.top) : varied;
}

Term TypeGenerator::vary_intersection(Term context, Term original, bool downward) {
  if (!downward && random_.chance(40)) {
    return vary(context, original->child(random_.below(2)), downward);
  }
  const std::size_t first = random_.below(2);
  const Term left = vary(context, original->child(first), downward);
  const Term right = vary(context, original->child(1 - first), downward);
  const Term both = build_.make(syntax_.type.intersection, {left, right});
  return build_.is_well_formed(context, both) ? both : original;
}

Term TypeGenerator::vary_quantifier(Term context, Term original, bool downward) {
  const Term name = new_name(context, syntax_.type_variables, original);
  const Term renamed = rename_binder(build_.store(), original, 0, name);
  Term bound = FandBuilder::constraint_of(renamed);
  if (bound != nullptr && random_.chance(40)) {
    bound = vary(context, bound, !downward);
  }
  const Term body =
      vary(build_.declare_type(context, name, bound), renamed->children().back(), downward);
  return build_.quantify(syntax_.type.forall, name, bound, body);
}

}  // namespace fand
