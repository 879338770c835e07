// Terms with control flow, operators and effects.

#include "generators/languages/fand/terms.h"

namespace fand {

Term TermGenerator::conditional(Term context, Term type, int size) {
  if (syntax_.term.conditional == 0) {
    return nullptr;
  }
  const int own = part_of(size / 3);
  const Term condition = below(context, build_.make(syntax_.type.boolean), own);
  const Term wider = exactly(context, type, (size - own) / 2);
  // With `Top` added, each branch's type is a subtype of the other's.
  const Term top = random_.chance(20) ? build_.make(syntax_.type.top) : nullptr;
  const Term narrower =
      top == nullptr ? below(context, type, (size - own) / 2)
                     : exactly(context, types_.intersect(context, type, top), (size - own) / 2);
  return random_.chance(50) ? build_.make(syntax_.term.conditional, {condition, wider, narrower})
                            : build_.make(syntax_.term.conditional, {condition, narrower, wider});
}

Term TermGenerator::block(Term context, Term type, int size) {
  if (syntax_.term.block == 0) {
    return nullptr;
  }
  const int own = part_of(size / 2);
  const Term effect = random_.chance(70) ? primitive(context, build_.make(syntax_.type.unit), own)
                                         : any(context, own);
  return build_.make(syntax_.term.block, {effect, exactly(context, type, size - own - 1)});
}

// `let rec go = \(n: Int) -> if n <= 0 then e1 else let r = go (n - 1) in e2; go 2`. The function
// may also be polymorphic, or one of two fields that call each other.
Term TermGenerator::recursion(Term context, Term type, int size) {
  const Term integer = build_.make(syntax_.type.integer);
  const Term plain = build_.make(syntax_.type.function, {integer, type});
  if (syntax_.term.let_rec == 0 || plain == nullptr) {
    return nullptr;
  }
  const Level level = std::max(context->highest, type->highest) + 1;
  const Term name = build_.store().name(level, kRecursiveName);
  const Term parameter = build_.vocabulary.name(syntax_.type_variables, level + 1, 0);
  const Term top = build_.make(syntax_.type.top);
  const std::array labels{build_.store().label("even"), build_.store().label("odd")};
  const bool is_mutual = random_.chance(25);
  const bool is_polymorphic = !is_mutual && random_.chance(25);

  const auto shaped = [&](bool is_type, Term first, Term second) {
    const ConstructorId field = is_type ? syntax_.type.record : syntax_.term.record;
    if (is_mutual) {
      return build_.make(
          is_type ? syntax_.type.intersection : syntax_.term.merge,
          {build_.make(field, {labels[0], first}), build_.make(field, {labels[1], second})});
    }
    const ConstructorId binder = is_type ? syntax_.type.forall : syntax_.term.big_lambda;
    return is_polymorphic ? build_.quantify(binder, parameter, top, first) : first;
  };
  const auto call = [&](std::size_t which, Term count) {
    Term callee = build_.variable(name);
    callee = is_mutual ? build_.make(syntax_.term.select, {callee, labels[which]}) : callee;
    callee = is_polymorphic ? build_.make(syntax_.term.instantiation, {callee, integer}) : callee;
    return build_.make(syntax_.term.application, {callee, count});
  };
  const Term declared = shaped(true, plain, plain);
  if (declared == nullptr) {
    return nullptr;
  }
  const Term outer = build_.declare(context, name, declared);
  const auto function = [&](std::size_t callee, int own) {
    const Term count = build_.store().name(outer->highest + 2, "n");
    const Term inner = build_.declare(outer, count, integer);
    const Term again =
        call(callee, build_.operation(build_.variable(count), syntax_.op.minus, build_.integer(1)));
    const Term done =
        build_.operation(build_.variable(count), syntax_.op.at_most, build_.integer(0));
    const Term base = exactly(inner, type, own / 3);
    const Term step = random_.chance(30) ? again : bind(inner, again, type, own / 2);
    return build_.make(syntax_.term.lambda,
                       {count, integer, build_.make(syntax_.term.conditional, {done, base, step})});
  };
  const Term first = function(1, size - 12);
  const Term value = shaped(false, first, is_mutual ? function(0, 0) : nullptr);
  return build_.make(syntax_.term.let_rec,
                     {name, declared, value, call(0, build_.integer(random_.between(0, 3)))});
}

Term TermGenerator::primitive(Term context, Term type, int size) {
  if (syntax_.term.operation == 0 || type == nullptr) {
    return nullptr;
  }
  const Term string = build_.make(syntax_.type.string);
  if (types_.style.may_fail && random_.chance(3)) {
    const Term failing =
        build_.make(syntax_.term.instantiation, {build_.make(syntax_.term.error), type});
    return build_.make(syntax_.term.application, {failing, below(context, string, 1)});
  }
  if (build_.is(type, syntax_.type.integer)) {
    return arithmetic(context, size);
  }
  if (build_.is(type, syntax_.type.boolean)) {
    return test(context, size);
  }
  if (build_.is(type, syntax_.type.unit)) {
    return build_.make(syntax_.term.application,
                       {build_.make(syntax_.term.println), below(context, string, size - 2)});
  }
  return build_.is(type, syntax_.type.string) ? text(context, size) : nullptr;
}

Term TermGenerator::arithmetic(Term context, int size) {
  const auto& op = syntax_.op;
  const Term integer = build_.make(syntax_.type.integer);
  const ConstructorId chosen =
      random_.pick({op.plus, op.plus, op.minus, op.minus, op.times, op.divide, op.remainder});
  const bool must_not_be_zero =
      (chosen == op.divide || chosen == op.remainder) && !types_.style.may_fail;
  const int own = must_not_be_zero ? 1 : part_of(size - 1);
  const Term left = below(context, integer, size - 1 - own);
  return build_.operation(left, chosen,
                          must_not_be_zero ? build_.integer(random_.pick({2, 3, 7, -2}))
                                           : below(context, integer, own));
}

// Of a type that only this base type fits.
Term TermGenerator::base_operand(Term context, Term base, int size) {
  const Term extra =
      random_.chance(35) ? build_.make(syntax_.type.record, {types_.label(), base}) : nullptr;
  return exactly(context, extra == nullptr ? base : types_.intersect(context, base, extra), size);
}

Term TermGenerator::test(Term context, int size) {
  const auto& op = syntax_.op;
  const auto& forms = syntax_.type;
  const int own = part_of(size - 1);
  if (random_.chance(35)) {
    const Term base = build_.make(
        random_.pick({forms.integer, forms.boolean, forms.string, forms.character, forms.unit}));
    const Term left = base_operand(context, base, own);
    const ConstructorId chosen = random_.pick({op.equal, op.unequal});
    return build_.operation(left, chosen, below(context, base, size - 1 - own));
  }
  const bool is_logical = random_.chance(45);
  const Term operands = build_.make(is_logical ? forms.boolean : forms.integer);
  const Term left = below(context, operands, own);
  const Term right = !is_logical && own < 3 && random_.chance(25)
                         ? left
                         : below(context, operands, size - 1 - own);
  return is_logical
             ? build_.make(random_.pick({syntax_.term.and_also, syntax_.term.or_else}),
                           {left, right})
             : build_.operation(left, random_.pick({op.less, op.at_most, op.greater, op.at_least}),
                                right);
}

Term TermGenerator::text(Term context, int size) {
  const auto& forms = syntax_.type;
  const Term string = build_.make(forms.string);
  const int own = part_of(size - 1);
  const bool concatenates = random_.chance(45);
  if (random_.chance(20)) {
    // A record with a method of its own.
    const Term method =
        build_.make(forms.function, {concatenates ? string : build_.make(forms.unit), string});
    const Term label = build_.store().label(concatenates ? "concat" : "toString");
    const Term record = exactly(context, build_.make(forms.record, {label, method}), size - 2);
    return concatenates ? build_.make(syntax_.term.concat, {record, below(context, string, 1)})
                        : build_.make(syntax_.term.to_string, {record});
  }
  if (concatenates) {
    const Term left = below(context, string, own);
    const Term right = below(context, string, size - 1 - own);
    return random_.chance(60) ? build_.operation(left, syntax_.op.append, right)
                              : build_.make(syntax_.term.concat, {left, right});
  }
  const Term base = build_.make(random_.pick(
      {forms.integer, forms.integer, forms.boolean, forms.string, forms.character, forms.unit}));
  const Term shown = base_operand(context, base, size - 1);
  return build_.make(random_.pick({syntax_.term.show, syntax_.term.to_string}), {shown});
}

}  // namespace fand
