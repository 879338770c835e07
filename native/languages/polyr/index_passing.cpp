// From PolyR to the intermediate form in one step, as in sections 4.3 to 4.5 of First-Class Cases.
// A record is a tuple in the order of its labels, and `()` is 0. A sum is its label's index and a
// payload, and cases are a tuple of functions. A list is 0 or a pair.

#include "native/languages/polyr/index_passing.h"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "native/languages/operators.h"
#include "native/languages/polyr/indices.h"

namespace fand::native {
namespace {

// It walks the derivation, which has the types, and the names as the rules have opened them.
class IndexPassing {
 public:
  explicit IndexPassing(const ml::Syntax& syntax) : syntax_(syntax), indices_(syntax, program_) {}

  // A row that the program's own type leaves open is empty.
  ir::Program program(const Answer& checked) && {
    const Answer* typing = parts_of(checked).back();
    for (; is_abstraction(*typing); typing = parts_of(*typing)[0]) {
      if (const Term kind = kind_bound_by(*typing)) {
        indices_.declare(variable_bound_by(*typing), kind,
                         indices_.evidence(kind, syntax_.make(Form::EmptyRow), program_.main));
      }
    }
    program_.main = block_of(*typing);
    return std::move(program_);
  }

 private:
  using Form = ml::Form;
  using Parts = std::vector<const Answer*>;

  static Term term_of(const Answer& typing) { return typing.goal->inputs()[2]; }
  static Term context_of(const Answer& typing) { return typing.goal->inputs()[1]; }
  // Of a record, a sum or cases.
  static Term row_of(const Answer& typing) { return typing.outputs()[0]->child(0); }

  // The premises that are about subterms.
  [[nodiscard]] Parts parts_of(const Answer& typing) const {
    Parts parts;
    std::ranges::copy_if(typing.premises(), std::back_inserter(parts), [&](const Answer* premise) {
      return premise != nullptr && premise->goal->input_count >= 3 &&
             syntax_.form(term_of(*premise)) >= Form::Constant &&
             syntax_.form(term_of(*premise)) <= Form::Arm;
    });
    return parts;
  }

  // The derivation for the term's own form, below any conversion.
  [[nodiscard]] const Answer& proper(const Answer& typing) const {
    const Parts parts = parts_of(typing);
    return parts.size() == 1 && term_of(*parts[0]) == term_of(typing) ? proper(*parts[0]) : typing;
  }

  [[nodiscard]] bool is_abstraction(const Answer& typing) const {
    const Form form = syntax_.form(term_of(typing));
    return form == Form::TypeAbs || form == Form::RowAbs;
  }

  [[nodiscard]] Term kind_bound_by(const Answer& typing) const {
    return syntax_.form(term_of(typing)) == Form::RowAbs ? term_of(typing)->child(1) : nullptr;
  }

  // The row variable of an abstraction, as the rules have opened it.
  [[nodiscard]] Term variable_bound_by(const Answer& typing) const {
    return parts_of(typing)[0]->goal->inputs()[0]->child(1);
  }

  Block block_of(const Answer& typing) {
    Block block;
    block.result = lower(typing, block);
    return block;
  }

  // Lowers a term whose newest variables stand for `values`.
  Atom lower_with(const std::vector<Atom>& values, const Answer& typing, Block& block) {
    std::vector<Level> names;
    Term entry = context_of(typing);
    for (auto value = values.rbegin(); value != values.rend(); ++value, entry = entry->child(0)) {
      const Term name = entry->child(1);
      program_.suggest_spelling(*value, name->text());
      names.push_back(name->level());
      scope_[name->level()].push_back({*value, entry->child(2)});
    }
    const Atom result = lower(typing, block);
    for (const Level name : names) {
      scope_[name].pop_back();
    }
    return result;
  }

  // `outer` are variables that are bound just before the parameter.
  Binding function(Variable name, const Answer& body, std::vector<Atom> outer = {}) {
    const Variable parameter = program_.fresh();
    outer.push_back(Atom::of(parameter));
    Block block;
    block.result = lower_with(outer, body, block);
    return ir::function(name, {parameter}, std::move(block));
  }

  Atom lower(const Answer& given, Block& block) {
    check_stack();
    if (is_abstraction(given)) {
      return abstraction(given, block);
    }
    const Answer& typing = proper(given);
    const Term term = term_of(typing);
    const Parts parts = parts_of(typing);
    switch (syntax_.form(term)) {
      case Form::Constant:
        return constant(term->child(0), block);
      case Form::Var:
        return scope_[term->child(0)->level()].back().value;
      case Form::Instance:
        return instance(term, block);
      case Form::Fn:
        return block.add(function(program_.fresh(), *parts[0]));
      case Form::Fun: {
        const Variable own = program_.fresh();
        block.add(ir::recursive(program_.fresh(), {function(own, *parts[0], {Atom::of(own)})}));
        return Atom::of(own);
      }
      case Form::Rec:
        return group(*parts[0], block);
      case Form::Let:
        return lower_with({lower(*parts[0], block)}, *parts[1], block);
      case Form::Ascription:
      case Form::Pack:
        return lower(*parts[0], block);
      case Form::If: {
        const Atom condition = lower(*parts[0], block);
        std::vector<Block> arms(2);
        arms[1] = block_of(*parts[1]);
        arms[0] = block_of(*parts[2]);
        return program_.bind_switch(block, condition, std::move(arms));
      }
      case Form::Nil:
        return Atom::integer(0);
      case Form::ListCase:
        return list_case(parts, block);
      case Form::Record:
      case Form::Cases:
        return literal(*parts[0], block);
      case Form::Match:
        return match(*parts[1], proper(*parts[0]), block);
      default:
        return strict(typing, parts, block);
    }
  }

  // A row-polymorphic value is a function of its indices. Computing it has no effect.
  Atom abstraction(const Answer& outermost, Block& block) {
    std::vector<Variable> parameters;
    std::vector<Term> variables;
    const Answer* typing = &outermost;
    for (; is_abstraction(*typing); typing = parts_of(*typing)[0]) {
      if (const Term kind = kind_bound_by(*typing)) {
        std::vector<Atom> own;
        for (const Term label : Indices::indexed_by(kind)) {
          const std::string spelling(label == Indices::kEnd ? "width" : label->text());
          own.push_back(Atom::of(parameters.emplace_back(program_.fresh("at_" + spelling))));
        }
        variables.push_back(variable_bound_by(*typing));
        indices_.declare(variables.back(), kind, std::move(own));
      }
    }
    Atom value;
    if (parameters.empty()) {
      value = lower(*typing, block);
    } else {
      value = block.add(ir::function(program_.fresh(), std::move(parameters), block_of(*typing)));
      block.bindings.back().takes_indices = true;
    }
    std::ranges::for_each(variables, [&](Term variable) { indices_.forget(variable); });
    return value;
  }

  Atom instance(Term term, Block& block) {
    const auto [value, whole] = scope_[term->child(0)->child(0)->level()].back();
    std::vector<Atom> call{value};
    Term scheme = whole;
    for (Term list = term->child(1); list->arity > 0; list = list->child(1)) {
      if (syntax_.form(list) == Form::RowArgument) {
        std::ranges::copy(indices_.evidence(scheme->child(1), list->child(0), block),
                          std::back_inserter(call));
      }
      scheme = scheme->children().back();
    }
    return call.size() == 1 ? value : program_.bind(block, Op::Call, std::move(call));
  }

  // The items of a list of fields or arms, each with the derivation of its expression.
  [[nodiscard]] std::vector<std::pair<Term, const Answer*>> items_of(const Answer& list) const {
    std::vector<std::pair<Term, const Answer*>> items;
    for (const Answer* rest = &list; term_of(*rest)->arity > 0; rest = parts_of(*rest)[1]) {
      items.emplace_back(term_of(*rest)->child(0), parts_of(*rest)[0]);
    }
    return items;
  }

  using Sorted = std::map<Term, Atom, decltype(&ml::precedes)>;

  static std::vector<Atom> values_in(const Sorted& fields) {
    std::vector<Atom> values;
    std::ranges::transform(fields, std::back_inserter(values), &Sorted::value_type::second);
    return values;
  }

  Atom literal(const Answer& list, Block& block) {
    const bool has_arms = syntax_.form(term_of(list)) == Form::Arm;
    Sorted fields(ml::precedes);
    for (const auto& [label, part] : items_of(list)) {
      fields[label] = has_arms ? block.add(function(program_.fresh(), *part)) : lower(*part, block);
    }
    return fields.empty() ? Atom::integer(0) : program_.bind(block, Op::Tuple, values_in(fields));
  }

  Atom group(const Answer& record, Block& block) {
    const Term entry = context_of(record);
    const Variable whole = program_.fresh(std::string(entry->child(1)->text()));
    scope_[entry->child(1)->level()].push_back({Atom::of(whole), entry->child(2)});
    Sorted fields(ml::precedes);
    std::vector<Binding> members;
    for (const auto& [label, part] : items_of(*parts_of(proper(record))[0])) {
      const Answer* code = &proper(*part);
      while (syntax_.form(term_of(*code)) == Form::Ascription) {
        code = &proper(*parts_of(*code)[0]);
      }
      members.push_back(function(program_.fresh(std::string(label->text())), *parts_of(*code)[0]));
      fields[label] = Atom::of(members.back().name);
    }
    scope_[entry->child(1)->level()].pop_back();
    members.push_back({whole, Op::Tuple, values_in(fields)});
    block.add(ir::recursive(program_.fresh(), std::move(members)));
    return Atom::of(whole);
  }

  Atom list_case(const Parts& parts, Block& block) {
    const Atom list = lower(*parts[0], block);
    std::vector<Block> arms(2);
    arms[1] = block_of(*parts[1]);
    const Atom head = program_.bind_field(arms[0], list, Atom::integer(0), 2);
    const Atom tail = program_.bind_field(arms[0], list, Atom::integer(1), 2);
    arms[0].result = lower_with({head, tail}, *parts[2], arms[0]);
    return program_.bind_switch(block, program_.bind(block, Op::IsEmpty, {list}), std::move(arms));
  }

  // Cases that are written out need no closures: they are the arms of a switch.
  Atom match(const Answer& subject, const Answer& handler, Block& block) {
    const Atom sum = lower(subject, block);
    const Term written = term_of(handler);
    if (syntax_.form(written) != Form::Cases || written->child(1)->arity == 0) {
      const Atom table = lower(handler, block);
      const Atom arm = program_.bind_field(block, table, program_.bind(block, Op::Tag, {sum}), 0);
      return program_.bind(block, Op::Call,
                           {arm, program_.bind(block, Op::Payload, {sum, Atom()})});
    }
    auto items = items_of(*parts_of(handler)[0]);
    std::ranges::sort(items, ml::precedes, [](const auto& item) { return item.first; });
    std::vector<Block> arms;
    for (const auto& [label, body] : items) {
      Block& arm = arms.emplace_back();
      arm.result = lower_with({program_.bind(arm, Op::Payload, {sum, Atom()})}, *body, arm);
    }
    return program_.bind_switch(block, program_.bind(block, Op::Tag, {sum}), std::move(arms));
  }

  // A form that first evaluates all its subterms.
  Atom strict(const Answer& typing, const Parts& parts, Block& block) {
    const Term term = term_of(typing);
    const Form form = syntax_.form(term);
    const Atom first = lower(*parts[0], block);
    Atom last = first;
    if (parts.size() > 1) {
      last = form == Form::AddCase ? block.add(function(program_.fresh(), *parts[1]))
                                   : lower(*parts[1], block);
    }
    const auto index = [&] { return indices_.index_of(term->child(1), row_of(*parts[0]), block); };
    const auto width = [&] { return indices_.index_of(Indices::kEnd, row_of(*parts[0]), block); };
    switch (form) {
      case Form::App:
        return program_.bind(block, Op::Call, {first, last});
      case Form::Unpack:
        return program_.bind(block, Op::Call, {last, first});
      case Form::Cons:
        return program_.bind(block, Op::Tuple, {first, last});
      case Form::Operation:
        return lower_operator(program_, block, syntax_.form(term->child(1)), first, last);
      case Form::Variant:
        return program_.bind(block, Op::Variant,
                             {indices_.index_of(term->child(0), row_of(typing), block), first});
      case Form::Select: {
        const Atom count = width();
        return program_.bind_field(block, first, index(), count.is_integer() ? count.number : 0);
      }
      case Form::Load:
        return program_.bind(block, Op::Load, {first, index()});
      case Form::Store:
        return program_.bind(block, Op::Store, {first, index(), last});
      case Form::Extend:
      case Form::AddCase:
        return program_.bind(block, Op::Insert, {first, width(), index(), last});
      case Form::Subtract:
      case Form::DropCase:
        return program_.bind(block, Op::Remove, {first, width(), index()});
      default:
        return program_.bind(block, form == Form::Thaw ? Op::Thaw : Op::Freeze, {first, width()});
    }
  }

  Atom constant(Term value, Block& block) {
    switch (syntax_.form(value)) {
      case Form::Integer:
        return Atom::integer(value->child(0)->number());
      case Form::Text:
        return program_.text(std::string(value->child(0)->text()));
      case Form::Builtin:
        return builtin(syntax_.form(value->child(0)), block);
      default:
        return Atom::integer(syntax_.form(value) == Form::True ? 1 : 0);
    }
  }

  Atom builtin(Form member, Block& block) {
    const auto [op, width] = member_for(member);
    if (member == Form::Arguments || member == Form::ProgramName) {
      return program_.bind(block, op, {Atom::integer(0)});
    }
    const Variable parameter = program_.fresh();
    Block body;
    std::vector<Atom> operands;
    if (width == 0) {
      operands.push_back(Atom::of(parameter));
    }
    for (std::int64_t index = 0; index < width; ++index) {
      operands.push_back(
          program_.bind_field(body, Atom::of(parameter), Atom::integer(index), width));
    }
    body.result = program_.bind(body, op, std::move(operands));
    return block.add(ir::function(program_.fresh(), {parameter}, std::move(body)));
  }

  struct Meaning {
    Atom value;
    Term scheme = nullptr;
  };

  const ml::Syntax& syntax_;
  ir::Program program_;
  Indices indices_;
  std::unordered_map<Level, std::vector<Meaning>> scope_;
};

}  // namespace

Member member_for(ml::Form form) {
  using ml::Form;
  static const std::map<Form, Member> kMembers{
      {Form::Arguments, {Op::Arguments, 0}}, {Form::ProgramName, {Op::ProgramName, 0}},
      {Form::Compare, {Op::CompareText, 2}}, {Form::Concat, {Op::Concatenate, 0}},
      {Form::FromInt, {Op::ShowInteger, 0}}, {Form::InputLine, {Op::ReadLine, 0}},
      {Form::Output, {Op::Output, 0}},       {Form::Size, {Op::TextSize, 0}},
      {Form::Sub, {Op::ByteAt, 2}},          {Form::Substring, {Op::Substring, 3}},
      {Form::ToInt, {Op::ParseInteger, 0}}};
  return kMembers.at(form);
}

ir::Program pass_indices(const ml::Syntax& syntax, const Answer& checked) {
  return IndexPassing(syntax).program(checked);
}

}  // namespace fand::native
