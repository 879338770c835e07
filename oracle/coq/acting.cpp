#include "oracle/coq/acting.h"

#include <algorithm>

#include <fmt/format.h>

#include "oracle/coq/families.h"

namespace fand::coq {

using logic::Expr;
using logic::Node;

Acting::Acting(const Names& names, Printer& printer, const logic::Fact& whole,
               logic::Exprs new_names, logic::Exprs values, bool is_idle)
    : names_(names),
      scoping_(names.theory.scoping),
      printer_(printer),
      bodies_(bodies_in(scoping_, whole)),
      new_names_(std::move(new_names)),
      values_(std::move(values)),
      is_idle_(is_idle) {}

bool Acting::has_new_name(const Expr& term) const {
  return std::ranges::any_of(new_names_,
                             [&](const Expr& name) { return logic::mentions(term, name); });
}

std::string Acting::under(const Expr& body, std::string_view step, std::string text) {
  const auto kinds = body->is_variable() ? bodies_.find(body->index) : bodies_.end();
  for (const SortId kind : kinds == bodies_.end() ? std::vector<SortId>() : kinds->second) {
    text = fmt::format(fmt::runtime(step), names_.kind(kind), text);
  }
  return text;
}

std::string Acting::applied_to(const Expr& term) {
  if (!scoping_.has_names(term->sort)) {
    return printer_.term(term);
  }
  const std::string substitution = under(term, "(up {} {})", "sub_");
  return scoping_.is_kind(term->sort)
             ? applied("on_names", {substitution, names_.kind(term->sort), printer_.term(term)})
             : applied("act_" + names_.sort(term->sort), {substitution, printer_.term(term)});
}

std::string Acting::image(const Expr& term) {
  if (is_idle_) {
    Expr whole = term;
    for (std::size_t place = 0; place < values_.size(); ++place) {
      whole = scoping_.substituted(values_[place], new_names_[place], whole);
    }
    return printer_.term(whole);
  }
  if (!scoping_.has_names(term->sort) || logic::is_among(term, new_names_)) {
    return printer_.term(term);
  }
  if (term->is_variable()) {
    return applied_to(term);
  }
  // The parts are given as text, through primitives with no arguments.
  logic::Exprs parts = term->parts;
  std::ranges::transform(parts, parts.begin(), [&](const Expr& part) {
    return logic::make({.kind = Node::Kind::Primitive, .sort = part->sort, .text = image(part)});
  });
  return printer_.term(logic::with_parts(term, std::move(parts)));
}

std::string Acting::mapping(SortId kind, const Expr& argument) {
  if (argument->sort != kind) {
    return applied(
        "maps_" + names_.constructor(scoping_.only_variable(kind).value()),
        {"top_", "sub_", printer_.term(argument), image(argument), "fin_", proof(argument)});
  }
  return is_idle_ ? fmt::format("maps_{}_", printer_.term(argument))
                  : applied("maps_name", {"top_", "sub_", names_.kind(kind),
                                          printer_.term(argument), "fin_", "ltac:(lia)"});
}

std::string Acting::proof(const Expr& term) {
  const std::string own = printer_.term(term);
  const bool is_opened =
      logic::has(term, [](const Expr& part) { return part->kind == Node::Kind::Open; });
  if (!scoping_.has_names(term->sort) || (!is_idle_ && !is_opened && !has_new_name(term))) {
    return applied("eq_refl", {image(term)});
  }
  if (scoping_.is_kind(term->sort)) {
    bounds.insert(is_idle_ ? "S " + own : "0");
    return applied("agree_names sub_ identity",
                   {names_.kind(term->sort), own,
                    is_idle_ ? fmt::format("(idle_ _ {} ltac:(lia))", own)
                             : fmt::format("(proj2 fin_ _ {} ltac:(lia))", own)});
  }
  const std::string& sort = names_.sort(term->sort);
  if (is_idle_ && !has_new_name(term)) {
    bounds.insert(fmt::format("bound_{} {}", sort, own));
    return applied(
        "act_idle_" + sort,
        {"low_", "_", own, under(term, "(idle_up _ {} _ {})", "idle_"), "ltac:(in_bounds)"});
  }
  if (term->kind == Node::Kind::Open) {
    std::string mappings = "(Forall2_nil _)";
    for (std::size_t place = 0; place < term->kinds.size(); ++place) {
      mappings = applied("Forall2_cons _ _",
                         {mapping(term->kinds[place], term->parts[place + 1]), mappings});
    }
    return applied("act_open_" + sort,
                   {"sub_", printer_.arguments(*term), "_", printer_.term(term->parts[0]),
                    image(term->parts[0]), mappings, proof(term->parts[0])});
  }
  const std::string& constructor = names_.constructor(term->index);
  if (scoping_.grammar.productions[term->index].is_variable) {
    return applied("maps_at_" + constructor, {"sub_", printer_.term(term->parts[0]), "_",
                                              mapping(term->parts[0]->sort, term->parts[0])});
  }
  std::string chain = applied("eq_refl", {constructor});
  for (const Expr& part : term->parts) {
    chain = applied("congr", {chain, proof(part)});
  }
  return chain;
}

std::string Acting::proof(const logic::Fact& fact, const std::map<SortId, std::string>& contexts) {
  std::string chain = applied("eq_refl", {names_.relation(fact.relation)});
  for (const Expr& term : fact.terms) {
    const auto context = contexts.find(term->sort);
    chain = applied(
        "congr",
        {chain, context == contexts.end() ? proof(term) : applied("eq_refl", {context->second})});
  }
  return chain;
}

}  // namespace fand::coq
