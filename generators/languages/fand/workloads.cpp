// Terms that give a compiler work: values that it cannot know, loops, and functions with many
// parameters and several callers.

#include "generators/languages/fand/terms.h"

namespace fand {

Term TermGenerator::workload(int size) {
  Style& style = types_.style;
  style.daring = 0;
  style.noise = random_.pick({0, 3, 10});
  style.work = random_.pick({20, 50, 80});
  style.tracing = random_.pick({30, 80});
  style.hiding = 0;
  const Term empty = build_.make(syntax_.entry.empty);
  const Term name = build_.store().name(1, kHidingName);
  Term type = nullptr;
  const Term function = random_.chance(70) ? hiding_function(name, type) : nullptr;
  const Term context = function == nullptr ? empty : build_.declare(empty, name, type);
  style.hiding = function == nullptr ? 0 : random_.pick({4, 8, 16});
  // The forms above, and showing the result, add about as much again.
  const Term term = any(context, size / 2);
  style.hiding = 0;
  const Term body = term == nullptr ? nullptr : observe(context, term, 5);
  return function == nullptr ? body
                             : build_.make(syntax_.term.let_rec, {name, type, function, body});
}

// `/\A -> \(again: Bool) (x: A) -> if again then hide[A] false x else x`, and its type.
Term TermGenerator::hiding_function(Term name, Term& type) {
  const auto& forms = syntax_.term;
  const Term parameter = build_.vocabulary.name(syntax_.type_variables, 2, 0);
  const Term any_type = build_.make(syntax_.type.variable, {parameter});
  const std::vector types{build_.make(syntax_.type.boolean), any_type};
  const std::vector names{build_.store().name(3, "again"), build_.store().name(4, "x")};
  const Term top = build_.make(syntax_.type.top);
  type = build_.quantify(syntax_.type.forall, parameter, top, curried({}, types, any_type));
  if (forms.let_rec == 0 || type == nullptr) {
    return nullptr;
  }
  Term call = build_.make(forms.instantiation, {build_.variable(name), any_type});
  call = build_.make(forms.application, {call, build_.make(forms.falsity)});
  call = build_.make(forms.application, {call, build_.variable(names[1])});
  const Term body =
      build_.make(forms.conditional, {build_.variable(names[0]), call, build_.variable(names[1])});
  return build_.quantify(forms.big_lambda, parameter, top, curried(names, types, body));
}

Term TermGenerator::hidden(Term context, Term term, Term type) {
  const auto& forms = syntax_.term;
  while (context->arity != 0 && context->child(1)->text() != kHidingName) {
    context = context->child(0);
  }
  if (context->arity == 0) {
    return term;
  }
  const Term instance =
      build_.make(forms.instantiation, {build_.variable(context->child(1)), type});
  const Term function = build_.make(forms.application, {instance, build_.make(forms.truth)});
  return build_.make(forms.application, {function, term});
}

// `body`, after printing something that the variable holds or gives.
Term TermGenerator::traced(Term context, Term name, Term body) {
  const auto& forms = syntax_.term;
  Term part = build_.variable(name);
  for (int steps = 0; steps < 4; ++steps) {
    const Term shown = build_.make(forms.show, {part});
    if (build_.type_of(context, shown) != nullptr) {
      const Term print = build_.make(forms.application, {build_.make(forms.println), shown});
      return print == nullptr ? body : build_.make(forms.block, {print, body});
    }
    const Term type = build_.type_of(context, part);
    if (type == nullptr) {
      break;
    }
    part = eliminate_once(context, part, type, 2);
  }
  return body;
}

// With names, a function of those parameters. With none, a function type that ends in `body`.
Term TermGenerator::curried(const std::vector<Term>& names, const std::vector<Term>& types,
                            Term body) {
  for (std::size_t place = types.size(); place-- > 0;) {
    body = names.empty() ? build_.make(syntax_.type.function, {types[place], body})
                         : build_.make(syntax_.term.lambda, {names[place], types[place], body});
  }
  return body;
}

std::vector<Term> TermGenerator::declare_parameters(Term& context, const std::vector<Term>& types) {
  std::vector<Term> names;
  for (const Term type : types) {
    const Level level = std::max(context->highest, type->highest) + 1;
    names.push_back(build_.vocabulary.name(syntax_.variables, level, names.size()));
    context = build_.declare(context, names.back(), type);
  }
  return names;
}

Term TermGenerator::work(Term context, Term type, int size) {
  const std::array weights{syntax_.term.let_rec == 0 ? 0 : 9, 7, 4, 4};
  constexpr std::array kWork{&TermGenerator::iteration, &TermGenerator::helper,
                             &TermGenerator::capture, &TermGenerator::calculation};
  return (this->*kWork.at(random_.weighted(weights)))(context, type, size);
}

// `(\(x: T) (y: U) -> (\(z: V) -> {println x; println y; e}) e3) e1 e2`: a closure that shows
// what it has captured.
Term TermGenerator::capture(Term context, Term type, int size) {
  std::vector<Term> types;
  for (int count = random_.pick({2, 3, 3, 4, 7}); count > 0; --count) {
    types.push_back(random_.chance(70) ? build_.make(syntax_.type.integer) : small_type(context));
  }
  const auto called = [&](Term scope, const std::vector<Term>& names,
                          const std::vector<Term>& parameters, Term body) {
    Term applied = hidden(scope, curried(names, parameters, body), curried({}, parameters, type));
    for (const Term parameter : parameters) {
      applied = build_.make(syntax_.term.application, {applied, exactly(scope, parameter, 1)});
    }
    return applied;
  };
  const std::vector own_types{small_type(context)};
  if (curried({}, types, type) == nullptr || own_types[0] == nullptr) {
    return nullptr;
  }
  Term outer = context;
  const std::vector<Term> names = declare_parameters(outer, types);
  Term inner = outer;
  const std::vector<Term> own = declare_parameters(inner, own_types);
  Term body = exactly(inner, type, size / 2);
  for (const Term name : names) {
    body = traced(inner, name, body);
  }
  return called(context, names, types, called(outer, own, own_types, body));
}

// `let x = e1 op e2; e`, on operands at the edges that an optimiser may or may not know. Either
// `x` is printed, or it is not used at all.
Term TermGenerator::calculation(Term context, Term type, int size) {
  const auto& op = syntax_.op;
  const bool on_text = random_.chance(25);
  const Term base = build_.make(on_text ? syntax_.type.string : syntax_.type.integer);
  const ConstructorId chosen =
      on_text ? random_.pick({op.append, op.append, op.equal, op.unequal})
              : random_.pick({op.plus, op.minus, op.minus, op.times, op.divide, op.remainder,
                              op.less, op.at_most, op.greater, op.at_least, op.equal, op.unequal});
  const auto operand = [&] {
    const Term term = on_text || random_.chance(30)
                          ? exactly(context, base, 3)
                          : build_.integer(random_.pick({0, 0, 0, 1, -1, 2, -7}));
    return random_.chance(60) ? hidden(context, term, base) : term;
  };
  const Term left = operand();
  const Term value = build_.operation(left, chosen, operand());
  const Term value_type = build_.type_of(context, value);
  const Term body = value_type == nullptr ? nullptr : exactly(context, type, size - 8);
  if (body == nullptr) {
    return nullptr;
  }
  const Term name = build_.store().name(std::max(context->highest, body->highest) + 1, "r");
  const Term inner = build_.declare(context, name, value_type);
  return build_.let(name, value, value_type, random_.chance(75) ? traced(inner, name, body) : body);
}

// `let rec go (n: Int) (x: T) (y: U): T = if n <= 0 then e else go (n - 1) e1 e2; go 3 e3 e4`.
// Now and then it goes round often enough to fill the nursery.
Term TermGenerator::iteration(Term context, Term type, int size) {
  std::vector<Term> types{build_.make(syntax_.type.integer), type};
  for (int more = random_.pick({0, 0, 1, 1, 2, 5}); more > 0; --more) {
    types.push_back(small_type(context));
  }
  const Term declared = curried({}, types, type);
  if (declared == nullptr) {
    return nullptr;
  }
  const Term name =
      build_.store().name(std::max(context->highest, declared->highest) + 1, kRecursiveName);
  Term inner = build_.declare(context, name, declared);
  const std::vector<Term> names = declare_parameters(inner, types);
  const auto call = [&](Term scope, Term count, int each) {
    Term applied = build_.make(syntax_.term.application, {build_.variable(name), count});
    for (std::size_t place = 1; place < types.size(); ++place) {
      const Term operand = scope == inner && random_.chance(25) ? build_.variable(names[place])
                                                                : below(scope, types[place], each);
      applied = build_.make(syntax_.term.application, {applied, operand});
    }
    return applied;
  };
  const Term count = build_.variable(names[0]);
  const Term again = call(inner, build_.operation(count, syntax_.op.minus, build_.integer(1)),
                          size / static_cast<int>(types.size()));
  const bool is_tail = random_.chance(65);
  const Term step = is_tail ? again : bind(inner, again, type, size / 4);
  const Term done = build_.operation(count, syntax_.op.at_most, build_.integer(0));
  const Term last = random_.chance(50) ? build_.variable(names[1]) : exactly(inner, type, size / 4);
  const Term body = build_.make(syntax_.term.conditional, {done, last, step});
  const int rounds = is_tail && random_.chance(2) ? 30'000 : random_.pick({1, 2, 3, 5, 20});
  return build_.make(syntax_.term.let_rec, {name, declared, curried(names, types, body),
                                            call(context, build_.integer(rounds), 2)});
}

// `let f (x: T) (y: U) = e; let a = f e1 e2; f e3 e4`.
Term TermGenerator::helper(Term context, Term type, int size) {
  std::vector<Term> types;
  for (int count = random_.pick({1, 1, 2, 2, 3, 4, 9}); count > 0; --count) {
    types.push_back(small_type(context));
  }
  const Term declared = curried({}, types, type);
  if (declared == nullptr) {
    return nullptr;
  }
  Term inner = context;
  const std::vector<Term> names = declare_parameters(inner, types);
  Term body = exactly(inner, type, size * 2 / 3);
  for (const Term parameter : names) {
    body = random_.chance(30) ? traced(inner, parameter, body) : body;
  }
  const Term function = curried(names, types, body);
  const Term name = declare_parameters(context, {declared})[0];
  const auto call = [&] {
    Term applied = build_.variable(name);
    for (const Term parameter : types) {
      applied = build_.make(syntax_.term.application, {applied, below(context, parameter, 2)});
    }
    return applied;
  };
  const Term first = call();
  const Term result = declare_parameters(context, {type})[0];
  const Term second = traced(context, result, call());
  return build_.let(name, function, declared, build_.let(result, first, type, second));
}

}  // namespace fand
