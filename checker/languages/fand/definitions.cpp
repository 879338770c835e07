// `type`, `let` and `let rec`, and how their sugar comes down to single bindings.

#include <fmt/core.h>

#include "checker/languages/fand/parser.h"

namespace fand {

// In a block, a declaration that ends in `;` reaches to the block's end.
const Tree* SurfaceParser::declarations(bool in_block) {
  std::vector<Enclosure> enclosures;
  while (at("let") || at("type")) {
    enclosures.push_back(at("let") ? let_group() : type_alias());
    if (!accept(";") && !accept("in")) {
      throw Error(unexpected("`;` or `in` after the declaration"));
    }
  }
  const bool is_step = in_block && tokens_.tokens[next_ - 1].text == ";";
  const Tree* body = is_step ? block_steps(peek().span.begin) : term();
  for (auto enclose = enclosures.rbegin(); enclose != enclosures.rend(); ++enclose) {
    body = (*enclose)(body);
  }
  return body;
}

SurfaceParser::Enclosure SurfaceParser::type_alias() {
  take();
  const Tree* alias = name(type_variables_);
  const Trees parameters =
      at("[") ? separated("]", [&] { return name(type_variables_); }) : Trees();
  require_distinct(parameters, "one parameter list");
  expect("=");
  const Tree* meaning = type();
  return [=, this](const Tree* scope) {
    Tree tree = *forest_.abbreviation(alias, meaning, scope);
    tree.index = 1;
    tree.children.insert(tree.children.end(), parameters.begin(), parameters.end());
    return forest_.add(std::move(tree));
  };
}

SurfaceParser::Enclosure SurfaceParser::let_group() {
  const std::size_t begin = take().span.begin;
  const bool is_recursive = accept("rec");
  const Nesting nesting(*this);
  std::vector<Binding> group;
  Trees names;
  while (group.empty() || accept("and")) {
    names.push_back(name(variables_));
    if (is_recursive && names.back()->text == "_") {
      fail(Code::Syntax, names.back()->span, "a recursive function needs a name");
    }
    group.push_back(binding(names.back(), is_recursive));
  }
  require_distinct(names, "one group");
  return is_recursive ? recursive(group, begin) : simultaneous(group, begin);
}

SurfaceParser::Binding SurfaceParser::binding(const Tree* name, bool is_recursive) {
  Binding binding{.name = name};
  while (at("[") || at("(")) {
    if (at("(")) {
      binding.parameters.push_back(term_parameter());
      continue;
    }
    separated("]", [&] { return binding.parameters.emplace_back(type_parameter()).name; });
  }
  binding.result = accept(":") ? type() : nullptr;
  if (at_name(variables_)) {
    term_parameter();
  }
  expect("=");
  const Tree* body = term();
  // What a recursive name is bound to must be a function as it stands, with no coercion around.
  if (binding.result != nullptr && !(is_recursive && binding.parameters.empty())) {
    body = make(terms_, "Annotation", {body, binding.result}, body->span);
  }
  binding.value = abstract(terms_, binding.parameters, body, name->span.begin);
  return binding;
}

// No value sees the group's names, so each is bound under a private name until the body.
SurfaceParser::Enclosure SurfaceParser::simultaneous(const std::vector<Binding>& group,
                                                     std::size_t begin) {
  const Span span = from(begin);
  return [=, this](const Tree* body) {
    Trees binders;
    for (const Binding& each : group) {
      binders.push_back(each.name);
      if (group.size() > 1) {
        binders.back() =
            forest_.name(variables_, forest_.unique_name(each.name->text), each.name->span);
        body = forest_.abbreviation(each.name, make(terms_, "Var", {binders.back()}, span), body);
      }
    }
    for (std::size_t i = group.size(); i-- > 0;) {
      body = make(terms_, "Let", {binders[i], group[i].value, body}, span);
    }
    return body;
  };
}

const Tree* SurfaceParser::signature(const Binding& binding) {
  if (binding.result == nullptr) {
    fail(Code::Syntax, binding.name->span,
         fmt::format("the recursive function `{}` needs a result type", binding.name->text),
         "write it before the `=`, as in `let rec f (n: Int): Int = ...`");
  }
  return abstract(types_, binding.parameters, binding.result, binding.name->span.begin);
}

// The fields of a record are compared in pairs, and a selection tries each. So a long group is
// halved into two inner records. `subject` stands for this one, and each function's selection from
// it is appended to `selections`.
SurfaceParser::GroupRecord SurfaceParser::record_of(std::span<const Binding> group,
                                                    const Tree* subject, Trees& selections) {
  constexpr std::size_t kLongest = 8;
  const Span span = subject->span;
  Trees field_types;
  Trees fields;
  if (group.size() <= kLongest) {
    for (const Binding& each : group) {
      const Span place = each.name->span;
      const Tree* label = forest_.constant(kLabel, 0, each.name->text, place);
      field_types.push_back(make(types_, "Record", {label, signature(each)}, place));
      fields.push_back(make(terms_, "Record", {label, each.value}, each.value->span));
      selections.push_back(make(terms_, "Select", {subject, label}, place));
    }
  } else {
    const std::size_t middle = group.size() / 2;
    for (const auto& [name, half] :
         {std::pair{"first", group.first(middle)}, std::pair{"second", group.subspan(middle)}}) {
      const Tree* label = forest_.constant(kLabel, 0, name, span);
      const GroupRecord inner =
          record_of(half, make(terms_, "Select", {subject, label}, span), selections);
      field_types.push_back(make(types_, "Record", {label, inner.type}, span));
      fields.push_back(make(terms_, "Record", {label, inner.value}, span));
    }
  }
  return {joined(types_, field_types, span), joined(terms_, fields, span)};
}

// Mutually recursive functions are the fields of one recursive record.
SurfaceParser::Enclosure SurfaceParser::recursive(const std::vector<Binding>& group,
                                                  std::size_t begin) {
  const Span span = from(begin);
  if (group.size() == 1) {
    return [=, this, declared = signature(group[0])](const Tree* body) {
      return make(terms_, "LetRec", {group[0].name, declared, group[0].value, body}, span);
    };
  }
  const std::string spelling = fmt::format("{}_{}", group[0].name->text, group[1].name->text);
  const Tree* name = forest_.name(variables_, forest_.unique_name(spelling), span);
  Trees selections;
  const GroupRecord record = record_of(group, make(terms_, "Var", {name}, span), selections);
  return [=, this](const Tree* body) {
    const Tree* functions = record.value;
    for (std::size_t i = 0; i < group.size(); ++i) {
      functions = forest_.abbreviation(group[i].name, selections[i], functions);
      body = forest_.abbreviation(group[i].name, selections[i], body);
    }
    return make(terms_, "LetRec", {name, record.type, functions, body}, span);
  };
}

}  // namespace fand
