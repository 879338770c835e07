#include "checker/languages/polyr/surface/core_builder.h"

#include <algorithm>

namespace fand::ml {

Expr CoreBuilder::make(Form form, std::vector<Expr> places, Span span) {
  return forest_.apply(syntax_.constructor(form), std::move(places), span);
}

Expr CoreBuilder::name(std::string text, Span span) {
  return forest_.name(syntax_.production(Form::Var).places[0], std::move(text), span);
}

Expr CoreBuilder::constant(Form form, Span span, std::vector<Expr> data) {
  return make(Form::Constant, {make(form, std::move(data), {})}, span);
}

Expr CoreBuilder::integer(std::int64_t value, Span span) {
  return constant(Form::Integer, span, {forest_.constant(kInteger, value, {}, span)});
}

Expr CoreBuilder::text(std::string characters, Span span) {
  return constant(Form::Text, span, {forest_.constant(kString, 0, std::move(characters), span)});
}

Expr CoreBuilder::builtin(Form member, Span span) {
  return constant(Form::Builtin, span, {make(member, {}, {})});
}

Expr CoreBuilder::data_type(Expr declaration, const std::vector<Expr>& arguments, Span span) {
  Expr list = make(Form::NoArguments, {}, {});
  for (auto argument = arguments.rbegin(); argument != arguments.rend(); ++argument) {
    list = make(Form::TypeArgument, {*argument, list}, {});
  }
  return make(Form::DataType, {declaration, list}, span);
}

Expr CoreBuilder::constructor(Expr declaration, Span span) {
  const Expr contents = temporary("x");
  const Expr package =
      make(Form::Pack,
           {declaration, unknown(), make(Form::NoArguments, {}, {}), use(contents, span)}, span);
  return make(Form::Fn, {contents, unknown(), package}, span);
}

Expr CoreBuilder::abbreviation(Expr name, Expr meaning, Expr scope) {
  return forest_.abbreviation(name, meaning, scope);
}

bool CoreBuilder::is_inert(Expr value) const {
  return value->kind == Tree::Kind::Node &&
         std::ranges::any_of(
             std::array{Form::Var, Form::Constant, Form::Fn, Form::Cases, Form::Nil},
             [&](Form form) { return value->index == syntax_.constructor(form); });
}

Expr CoreBuilder::with_values_named(std::vector<Item> items,
                                    const std::function<bool(const Item&)>& waits,
                                    const std::function<Expr(const std::vector<Item>&)>& build) {
  std::vector<std::pair<Expr, Expr>> named;
  for (Item& item : items) {
    if (waits(item) && !is_inert(item.value)) {
      named.emplace_back(temporary("v"), item.value);
      item.value = use(named.back().first, item.value->span);
    }
  }
  Expr result = build(items);
  for (auto each = named.rbegin(); each != named.rend(); ++each) {
    result = let(each->first, each->second, result);
  }
  return result;
}

Expr CoreBuilder::extended(Expr base, const std::vector<Item>& items, Span span) {
  for (const Item& item : items) {
    if (!item.label.empty()) {
      base = make(Form::Extend, {base, label(item.label), item.value},
                  &item == &items.back() ? span : item.span);
    }
  }
  return base;
}

// A mutable record is copied only after all the items have been evaluated.
Expr CoreBuilder::record(Brackets brackets, const std::vector<Item>& items, Span span) {
  const bool is_mutable = brackets == Brackets::Mutable;
  const auto ellipsis = std::ranges::find(items, "", &Item::label);
  if (ellipsis == items.end()) {
    Expr fields = make(Form::NoFields, {}, {});
    for (auto item = items.rbegin(); item != items.rend(); ++item) {
      fields = make(Form::Field, {label(item->label), item->value, fields}, item->span);
    }
    const Expr literal = make(Form::Record, {fields}, span);
    return is_mutable ? make(Form::Thaw, {literal}, span) : literal;
  }
  const auto waits = [&](const Item& item) {
    return is_mutable || (!is_inert(ellipsis->value) && item.span.begin < ellipsis->span.begin);
  };
  return with_values_named(items, waits, [&](const std::vector<Item>& ready) {
    const Expr base = ready[ellipsis - items.begin()].value;
    return is_mutable
               ? make(Form::Thaw, {extended(make(Form::Freeze, {base}, span), ready, span)}, span)
               : extended(base, ready, span);
  });
}

Expr CoreBuilder::updated(Expr base, Brackets brackets, const std::vector<Item>& items, Span span) {
  const bool is_mutable = brackets == Brackets::Mutable;
  std::vector<Item> all{{"", base->span, base}};
  all.insert(all.end(), items.begin(), items.end());
  const auto waits = [&](const Item& /*item*/) { return is_mutable; };
  return with_values_named(all, waits, [&](const std::vector<Item>& ready) {
    Expr rest = is_mutable ? make(Form::Freeze, {ready[0].value}, base->span) : base;
    if (items.empty()) {
      const Expr any_record = make(Form::RecordType, {make(Form::UnknownRow, {}, {})}, span);
      rest = make(Form::Ascription, {rest, any_record}, span);
    }
    for (const Item& item : items) {
      rest = make(Form::Subtract, {rest, label(item.label)}, item.span);
    }
    const Expr whole = extended(rest, ready, span);
    return is_mutable ? make(Form::Thaw, {whole}, span) : whole;
  });
}

Expr CoreBuilder::cases(const std::vector<Arm>& arms, Expr otherwise, Span span) {
  Expr rest = otherwise != nullptr ? otherwise : make(Form::NoArms, {}, {});
  for (auto arm = arms.rbegin(); arm != arms.rend(); ++arm) {
    const auto [variable, type, body] = abstract(*arm->pattern, arm->body);
    rest = otherwise != nullptr
               ? make(Form::AddCase, {rest, label(arm->label), variable, type, body},
                      arm + 1 == arms.rend() ? span : arm->span)
               : make(Form::Arm, {label(arm->label), variable, type, body, rest}, arm->span);
  }
  return otherwise != nullptr ? rest : make(Form::Cases, {unknown(), rest}, span);
}

Expr CoreBuilder::sequence(Expr first, Expr second) {
  const Expr unit = make(Form::RecordType, {make(Form::EmptyRow, {}, {})}, first->span);
  return let(temporary("u"), make(Form::Ascription, {first, unit}, first->span), second);
}

}  // namespace fand::ml
