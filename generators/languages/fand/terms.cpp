#include "generators/languages/fand/terms.h"

#include <algorithm>
#include <utility>

#include "checker/terms/binding.h"
#include "generators/core/editing.h"

namespace fand {

const std::array<TermGenerator::Form, 13> TermGenerator::kForms{
    &TermGenerator::introduction,  &TermGenerator::primitive,   &TermGenerator::use,
    &TermGenerator::annotation,    &TermGenerator::application, &TermGenerator::overloaded,
    &TermGenerator::instantiation, &TermGenerator::selection,   &TermGenerator::update,
    &TermGenerator::definition,    &TermGenerator::conditional, &TermGenerator::block,
    &TermGenerator::recursion};

Term TermGenerator::any(Term context, int size) {
  types_.inhabited = true;
  Term special = nullptr;
  if (random_.chance(types_.style.daring)) {
    special = near_miss(context, size - 2);
  } else if (size <= 12 && random_.chance(60)) {
    special = random_.chance(80) ? focused(context, size) : rare_terms_(context, nullptr);
  }
  if (build_.type_of(context, special) != nullptr) {
    return special;
  }
  const int type_size = random_.between(1, std::min(2 + size / 2, 9));
  for (int tries = 0; tries < 4; ++tries) {
    const bool goes_on = size > 4 && random_.chance(30);
    const int own = goes_on ? size * 2 / 3 : size;
    if (const Term term = exactly(context, types_.type(context, type_size), own)) {
      return goes_on ? eliminate(context, term, size - own) : term;
    }
  }
  return nullptr;
}

Term TermGenerator::surprise(Term context) {
  auto [inner, term] = std::exchange(surprise_, {});
  for (; term != nullptr && inner != context && inner->arity != 0; inner = inner->child(0)) {
    const Term annotation = inner->arity == 3 ? inner->child(2) : nullptr;
    if (build_.is(inner, syntax_.entry.type_variable)) {
      term = build_.quantify(syntax_.term.big_lambda, inner->child(1), annotation, term);
    } else {
      const bool by_name = build_.is(inner, syntax_.entry.by_name);
      const Term parameter = by_name ? build_.make(syntax_.type.by_name, {annotation}) : annotation;
      term = build_.make(syntax_.term.lambda, {inner->child(1), parameter, term});
    }
  }
  return term;
}

Term TermGenerator::flesh_out(Term context, Term term, int size) {
  const Answer* typing = build_.typing_of(context, term);
  for (const Answer* premise :
       typing == nullptr ? std::span<const Answer* const>() : typing->premises()) {
    if (premise == nullptr || premise->goal->judgment != syntax_.typing || !random_.chance(70)) {
      continue;
    }
    const Terms inputs = premise->goal->inputs();
    const auto place = std::ranges::find(term->children(), inputs[1]) - term->children().begin();
    const Term part =
        place == term->arity ? nullptr : exactly(inputs[0], premise->output(0), part_of(size));
    term = part == nullptr ? term : with_child(build_.store(), term, place, part);
  }
  return term;
}

Term TermGenerator::program(int size) {
  const Term empty = build_.make(syntax_.entry.empty);
  const Term term = any(empty, size);
  const Term observed = term == nullptr ? nullptr : observe(empty, term, 5);
  return build_.type_of(empty, observed) != nullptr ? observed : term;
}

Term TermGenerator::below(Term context, Term type, int size) {
  if (context == nullptr || type == nullptr) {
    return nullptr;
  }
  if (size <= 2 && random_.chance(70)) {
    std::vector<Term> entries = usable_entries(context);
    std::erase_if(entries, [&](Term entry) { return !build_.is_subtype(entry->child(2), type); });
    if (!entries.empty()) {
      return build_.variable(random_.pick(entries)->child(1));
    }
  }
  const Term subtype = random_.chance(size <= 1 ? 25 : 60) ? types_.subtype(context, type) : type;
  const Term term = exactly(context, subtype, size);
  return term != nullptr || subtype == type ? term : exactly(context, type, size);
}

Term TermGenerator::exactly(Term context, Term type, int size) {
  constexpr int kNoiseNodes = 4;
  const bool is_noisy = random_.chance(types_.style.noise);
  Term term = plainly(context, type, is_noisy ? size - kNoiseNodes : size);
  if (term != nullptr && leans(types_.style.hiding)) {
    term = hidden(context, term, type);
  }
  if (term == nullptr || !is_noisy) {
    return term;
  }
  const Term line = build_.make(
      syntax_.term.string,
      {build_.store().string(std::string(1, static_cast<char>(random_.between('a', 'z'))))});
  const Term print =
      build_.make(syntax_.term.application, {build_.make(syntax_.term.println), line});
  const Term noisy = build_.make(syntax_.term.block, {print, term});
  return noisy == nullptr ? term : noisy;
}

// Any one form at the root, however small the size, so that small terms are of every kind.
Term TermGenerator::focused(Term context, int size) {
  const Form form =
      random_.chance(25) ? &TermGenerator::primitive : kForms[random_.below(kForms.size())];
  const auto& forms = syntax_.type;
  const Term type =
      form == &TermGenerator::primitive
          ? build_.make(random_.pick({forms.integer, forms.boolean, forms.boolean, forms.string}))
          : small_type(context);
  return type == nullptr ? nullptr : (this->*form)(context, type, size);
}

Term TermGenerator::plainly(Term context, Term type, int size) {
  if (context == nullptr || type == nullptr) {
    return nullptr;
  }
  const auto fits = [&](Term term) {
    const Term actual = build_.type_of(context, term);
    if (actual != nullptr && !equal(build_.store(), actual, type)) {
      surprise_ = {context, term};
      return false;
    }
    return actual != nullptr;
  };
  if (const Term term = size > 14 && leans(types_.style.work) ? work(context, type, size) : nullptr;
      fits(term)) {
    return term;
  }
  // Small sizes go to the type's own form, since the others all add to it.
  const int spare = size - static_cast<int>(std::min(type->size, 20U)) / 2;
  const bool is_base = type->arity == 0;
  const int large = spare > 6 ? 1 : 0;
  const std::array weights{is_base ? 0 : 22,              // introduction
                           is_base ? 22 : 0,              // primitive
                           context->arity == 0 ? 0 : 16,  // use
                           5,                             // annotation
                           9,                             // application
                           3 * large,                     // overloaded
                           7 * large,                     // instantiation
                           5,                             // selection
                           is_base ? 0 : 5,               // update
                           9,                             // definition
                           4 * large,                     // conditional
                           2,                             // block
                           spare > 12 ? 3 : 0};           // recursion
  for (int tries = 0; tries < 2 && spare > 2; ++tries) {
    if (const Term term = (this->*kForms[random_.weighted(weights)])(context, type, size);
        fits(term)) {
      return term;
    }
  }
  if (const Term variable = random_.chance(75) ? smallest(context, type) : nullptr;
      fits(variable)) {
    return variable;
  }
  if (const Term term = introduction(context, type, spare > 2 ? size / 2 : size); fits(term)) {
    return term;
  }
  const Term last = is_base ? rare_terms_(context, type) : smallest(context, type);
  return fits(last) ? last : nullptr;
}

// A variable, coerced or selected from if need be.
Term TermGenerator::smallest(Term context, Term type) {
  std::vector<Term> found;
  for (const Term entry : usable_entries(context)) {
    const auto variable = [&] { return build_.variable(entry->child(1)); };
    if (equal(build_.store(), entry->child(2), type)) {
      found.push_back(variable());
    } else if (entry->child(2)->arity > 0 && build_.is_subtype(entry->child(2), type)) {
      found.push_back(build_.annotate(variable(), type));
    } else if (const Term record = entry->child(2);
               build_.is(record, syntax_.type.record) && record->child(1) == type) {
      found.push_back(build_.make(syntax_.term.select, {variable(), record->child(0)}));
    }
  }
  return found.empty() ? nullptr : random_.pick(found);
}

Term TermGenerator::literal(Term type) {
  const auto pick = [&](ConstructorId constructor, SortId sort) {
    const Vocabulary& words = build_.vocabulary;
    return build_.make(constructor,
                       {words.literal(sort, random_.below(words.literal_count(sort)))});
  };
  if (build_.is(type, syntax_.type.integer)) {
    return random_.chance(70) ? build_.integer(random_.between(0, 99))
                              : pick(syntax_.term.integer, syntax_.integers);
  }
  if (build_.is(type, syntax_.type.boolean)) {
    return build_.make(random_.pick({syntax_.term.truth, syntax_.term.falsity}));
  }
  if (build_.is(type, syntax_.type.string)) {
    return pick(syntax_.term.string, syntax_.strings);
  }
  if (build_.is(type, syntax_.type.character)) {
    return pick(syntax_.term.character, syntax_.characters);
  }
  return build_.make(build_.is(type, syntax_.type.top) ? syntax_.term.top : syntax_.term.unit);
}

Term TermGenerator::introduction(Term context, Term type, int size) {
  if (build_.is(type, syntax_.type.function)) {
    const Term name = types_.new_name(context, syntax_.variables);
    const Term body =
        exactly(build_.declare(context, name, type->child(0)), type->child(1), size - 1);
    return build_.make(syntax_.term.lambda, {name, type->child(0), body});
  }
  if (build_.is(type, syntax_.type.forall)) {
    const Term name = types_.new_name(context, syntax_.type_variables, type);
    const Term opened = rename_binder(build_.store(), type, 0, name);
    const Term bound = FandBuilder::constraint_of(opened);
    const Term body =
        exactly(build_.declare_type(context, name, bound), opened->children().back(), size - 1);
    return build_.quantify(syntax_.term.big_lambda, name, bound, body);
  }
  if (build_.is(type, syntax_.type.intersection)) {
    const int left = part_of(size - 1);
    const Term first = exactly(context, type->child(0), left);
    return first == nullptr
               ? nullptr
               : build_.make(syntax_.term.merge,
                             {first, exactly(context, type->child(1), size - 1 - left)});
  }
  if (build_.is(type, syntax_.type.record)) {
    return build_.make(syntax_.term.record,
                       {type->child(0), exactly(context, type->child(1), size - 1)});
  }
  return type->arity == 0 ? literal(type) : nullptr;
}

Term TermGenerator::annotation(Term context, Term type, int size) {
  return build_.annotate(exactly(context, types_.subtype(context, type), size - 1), type);
}

Term TermGenerator::application(Term context, Term type, int size) {
  Term parameter = small_type(context);
  if (syntax_.type.by_name != 0 && random_.chance(12)) {
    parameter = build_.make(syntax_.type.by_name, {parameter});
  }
  const int own = part_of(size / 2 + 1);
  const Term function =
      exactly(context, build_.make(syntax_.type.function, {parameter, type}), size - own - 1);
  return build_.make(syntax_.term.application, {function, argument(context, parameter, own)});
}

Term TermGenerator::overloaded(Term context, Term type, int size) {
  const Term parameter = small_type(context);
  const Term wanted = build_.make(syntax_.type.function, {parameter, type});
  const Term other =
      random_.chance(70)
          ? build_.make(syntax_.type.function, {small_type(context), types_.type(context, 1)})
          : small_type(context);
  const Term both = other == nullptr ? nullptr : types_.intersect(context, wanted, other);
  const int own = part_of(size / 3);
  const Term function = exactly(context, both, size - own - 1);
  return build_.make(syntax_.term.application, {function, argument(context, parameter, own)});
}

// Some occurrences of `part` become `variable`.
Term TermGenerator::abstract_over(Term type, Term part, Term variable) {
  if (type == part && random_.chance(85)) {
    return variable;
  }
  for (std::size_t place = 0; !type->is_leaf() && place < type->arity; ++place) {
    type =
        with_child(build_.store(), type, place, abstract_over(type->child(place), part, variable));
  }
  return type;
}

// A polymorphic function whose instance gives the type, as in `(/\(A * K) -> \(x: A) -> e)[T] e'`.
Term TermGenerator::instantiation(Term context, Term type, int size) {
  Term actual = random_.pick(subterms(build_.store(), type, syntax_.types));
  if (random_.chance(25) || !build_.is_well_formed(context, actual)) {
    actual = small_type(context);
  }
  Term bound = types_.constraint(context);
  if (!build_.are_disjoint(context, actual, bound)) {
    bound = syntax_.type.top != 0 ? build_.make(syntax_.type.top)
                                  : types_.disjoint_from(context, actual, 1);
  }
  // Above every binder in the type, so that none of them captures it.
  const Term name = build_.vocabulary.name(
      syntax_.type_variables, std::max(context->highest, type->highest) + 1, random_.below(3));
  const Term variable = build_.make(syntax_.type.variable, {name});
  const Term function =
      build_.make(syntax_.type.function, {variable, abstract_over(type, actual, variable)});
  const Term scheme = build_.quantify(syntax_.type.forall, name, bound, function);
  if (!build_.is_well_formed(context, scheme)) {
    return nullptr;
  }
  const int own = part_of(size / 3);
  const Term polymorphic = exactly(context, scheme, size - own - 2);
  if (syntax_.term.annotation != 0 && random_.chance(25)) {
    return build_.make(syntax_.term.application, {polymorphic, exactly(context, actual, own)});
  }
  const Term instance = build_.make(syntax_.term.instantiation, {polymorphic, actual});
  return build_.make(syntax_.term.application, {instance, below(context, actual, own)});
}

Term TermGenerator::selection(Term context, Term type, int size) {
  const Term label = types_.label();
  Term record = build_.make(syntax_.type.record, {label, type});
  for (int more = random_.between(0, 2); record != nullptr && more > 0; --more) {
    const Term field = types_.type(context, random_.between(1, 2));
    const Term other = types_.label();
    record = types_.intersect(
        context, record, other == label ? field : build_.make(syntax_.type.record, {other, field}));
  }
  return build_.make(syntax_.term.select, {exactly(context, record, size - 1), label});
}

// Updates a field of the type, or restricts one where it has `Top`.
Term TermGenerator::update(Term context, Term type, int size) {
  std::vector<Term> path{type};
  std::vector<std::size_t> sides;
  while (build_.is(path.back(), syntax_.type.intersection)) {
    sides.push_back(random_.below(2));
    path.push_back(path.back()->child(sides.back()));
  }
  const Term part = path.back();
  const bool restricts = build_.is(part, syntax_.type.top);
  if (!restricts && !build_.is(part, syntax_.type.record)) {
    return nullptr;
  }
  const Term label = restricts ? types_.label() : part->child(0);
  const Term old = restricts ? small_type(context) : types_.supertype(context, part->child(1));
  Term before = build_.make(syntax_.type.record, {label, old});
  for (std::size_t depth = sides.size(); before != nullptr && depth-- > 0;) {
    before = with_child(build_.store(), path[depth], sides[depth], before);
  }
  if (!build_.is_well_formed(context, before)) {
    return nullptr;
  }
  const int own = restricts ? 0 : part_of(size / 2);
  const Term record = exactly(context, before, size - own - 1);
  return restricts ? build_.make(syntax_.term.restrict, {record, label})
                   : build_.make(syntax_.term.update,
                                 {record, label, exactly(context, part->child(1), own)});
}

Term TermGenerator::bind(Term context, Term value, Term type, int size) {
  const Term value_type = build_.type_of(context, value);
  if (value_type == nullptr) {
    return nullptr;
  }
  const Term name = types_.new_name(context, syntax_.variables);
  const Term inner = build_.declare(context, name, value_type);
  const Term body = exactly(inner, type, size);
  return build_.let(name, value, value_type,
                    leans(types_.style.tracing) ? traced(inner, name, body) : body);
}

Term TermGenerator::definition(Term context, Term type, int size) {
  const int own = part_of(size * 2 / 3);
  return bind(context, any(context, own), type, size - own - 1);
}

// Does something with a variable. If the result will not do for the type, it gets a name.
Term TermGenerator::use(Term context, Term type, int size) {
  const std::vector<Term> entries = usable_entries(context);
  if (entries.empty()) {
    return nullptr;
  }
  const Term entry = entries[random_.chance(50) ? 0 : random_.below(entries.size())];
  const int own = part_of(size / 2 + 1);
  const Term variable = build_.variable(entry->child(1));
  const Term term = eliminate(context, variable, own);
  const Term actual = build_.type_of(context, term);
  if (actual != nullptr && size < 10 && build_.is_subtype(actual, type)) {
    return equal(build_.store(), actual, type) ? term : build_.annotate(term, type);
  }
  return term == variable ? nullptr : bind(context, term, type, size - own - 1);
}

}  // namespace fand
