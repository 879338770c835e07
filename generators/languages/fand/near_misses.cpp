// Terms that are well typed but for one premise of one rule. A rule that accepts too much is only
// caught by these. Nothing here asks the rules about the whole term.

#include "generators/core/editing.h"
#include "generators/languages/fand/terms.h"

namespace fand {

Term TermGenerator::near_miss(Term context, int size) {
  types_.inhabited = true;
  const auto& forms = syntax_.term;
  const Term type = small_type(context);
  switch (random_.below(7)) {
    case 0: {
      const auto [left, right] = types_.overlapping_pair(context, std::min(size, 6));
      const Term first = exactly(context, left, size / 2);
      return build_.make(forms.merge, {first, exactly(context, right, size / 2)});
    }
    case 1:
      return violated_constraint(context, size);
    case 2:
      return ambiguity(context, size);
    case 3: {
      // A coercion in the wrong direction.
      const Term narrower = types_.subtype(context, type);
      const Term value = exactly(context, type, size / 2);
      const Term function =
          exactly(context, build_.make(syntax_.type.function, {narrower, narrower}), size / 2);
      return random_.chance(50) ? build_.annotate(value, narrower)
                                : build_.make(forms.application, {function, value});
    }
    case 4: {
      // A type that overlaps itself, wherever the term mentions it.
      const Term term = random_.chance(50) ? focused(context, size) : exactly(context, type, size);
      const std::vector<Term> written =
          term == nullptr ? std::vector<Term>() : subterms(build_.store(), term, syntax_.types);
      const Term old = written.empty() ? nullptr : random_.pick(written);
      const Term doubled = build_.make(syntax_.type.intersection, {old, old});
      return doubled == nullptr ? nullptr : replace_all(build_.store(), term, old, doubled);
    }
    case 5:
      return beside_a_variable(context, size);
    default: {
      const Term label = types_.label();
      const Term record =
          exactly(context, build_.make(syntax_.type.record, {label, types_.subtype(context, type)}),
                  size / 2);
      return build_.make(forms.update, {record, label, exactly(context, type, size / 2)});
    }
  }
}

// A function whose type needs its constraint, and an instance that breaks it.
Term TermGenerator::violated_constraint(Term context, int size) {
  const Term name = types_.new_name(context, syntax_.type_variables);
  const Term bound = small_type(context);
  const Term inner = build_.declare_type(context, name, bound);
  if (inner == nullptr) {
    return nullptr;
  }
  const Term both = types_.intersect(inner, build_.make(syntax_.type.variable, {name}), bound);
  const Term scheme = build_.quantify(
      syntax_.type.forall, name, bound,
      build_.make(syntax_.type.function, {both, random_.chance(50) ? both : bound}));
  Term function = exactly(context, scheme, size);
  if (function != nullptr && random_.chance(25)) {
    function = build_.annotate(
        function, build_.quantify(syntax_.type.forall, name, types_.supertype(context, bound),
                                  scheme->children().back()));
  }
  return build_.make(syntax_.term.instantiation, {function, types_.subtype(context, bound)});
}

// Something done to a value of type `A & T`, where only the constraint keeps `A` apart from `T`.
Term TermGenerator::beside_a_variable(Term context, int size) {
  const Term name = types_.new_name(context, syntax_.type_variables);
  const Term field = build_.make(syntax_.type.record, {types_.label(), types_.type(context, 1)});
  const Term bound = field != nullptr && random_.chance(60) ? field : small_type(context);
  const Term outer = build_.declare_type(context, name, bound);
  if (outer == nullptr) {
    return nullptr;
  }
  const Term both = types_.intersect(outer, build_.make(syntax_.type.variable, {name}), bound);
  const Term parameter = types_.new_name(outer, syntax_.variables);
  const Term inner = build_.declare(outer, parameter, both);
  Term body = eliminate_once(inner, build_.variable(parameter), both, size);
  if (bound == field && random_.chance(50)) {
    const Term value = exactly(inner, types_.subtype(inner, field->child(1)), size);
    body = build_.make(syntax_.term.update, {build_.variable(parameter), field->child(0), value});
  }
  return build_.quantify(syntax_.term.big_lambda, name, bound,
                         build_.make(syntax_.term.lambda, {parameter, both, body}));
}

// Two fields, functions or base types where there must be one.
Term TermGenerator::ambiguity(Term context, int size) {
  const auto& forms = syntax_.term;
  const bool of_bases = random_.chance(33);
  const Term first = types_.type(context, of_bases ? 1 : 2);
  const Term second = types_.disjoint_from(context, first, of_bases ? 1 : 2);
  const auto merged = [&](Term left, Term right) {
    return exactly(context, build_.make(syntax_.type.intersection, {left, right}), size / 2);
  };
  const Term both = merged(first, second);
  if (of_bases) {
    return random_.chance(50) ? build_.make(forms.show, {both})
                              : build_.operation(both, syntax_.op.equal, merged(second, first));
  }
  if (random_.chance(50)) {
    const Term left = build_.make(syntax_.type.function, {first, first});
    return build_.make(forms.application,
                       {merged(left, build_.make(syntax_.type.function, {second, second})), both});
  }
  const Term label = types_.label();
  const Term left = build_.make(syntax_.type.record, {label, first});
  const Term record = merged(left, build_.make(syntax_.type.record, {label, second}));
  return random_.chance(25)
             ? build_.make(forms.update, {record, label, both})
             : build_.make(random_.pick({forms.select, forms.restrict}), {record, label});
}

}  // namespace fand
