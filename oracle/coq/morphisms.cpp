#include "oracle/coq/morphisms.h"

#include <algorithm>

#include <fmt/format.h>

namespace fand::coq {

using logic::Clause;
using logic::Expr;
using logic::Exprs;
using logic::Fact;

namespace {

const Fact& lookup_of(const Clause& variable_rule) {
  return variable_rule.premises.facts[0];
}

// The name that is looked up, and what is found.
Exprs found_by(const Clause& variable_rule) {
  const Exprs& terms = lookup_of(variable_rule).terms;
  return {terms.begin() + 1, terms.end()};
}

std::string listed(const Contexts& contexts) {
  return fmt::format("{}", fmt::join(texts_of(contexts), " "));
}

}  // namespace

std::vector<std::string> texts_of(const Contexts& contexts) {
  std::vector<std::string> texts;
  std::ranges::transform(contexts, std::back_inserter(texts),
                         [](const auto& entry) { return entry.second; });
  return texts;
}

Exprs entries_in(Expr context) {
  Exprs entries;
  for (; !context->parts.empty(); context = context->parts[0]) {
    entries.insert(entries.begin(), context);
  }
  return entries;
}

std::string Morphisms::name(std::string_view what, std::string_view of) const {
  return fmt::format("{}_{}_{}{}", prefix_, what, of, of.empty() ? "" : "_");
}

Contexts Morphisms::contexts(std::string_view start) const {
  Contexts all;
  for (const SortId sort : family.contexts) {
    all[sort] = fmt::format("{}_{}_", start, names.sort(sort));
  }
  return all;
}

std::string Morphisms::morphism(const std::string& substitution, const Contexts& sources,
                                const Contexts& targets) const {
  return fmt::format("{} {} {} {}", name("morph"), substitution, listed(sources), listed(targets));
}

std::string Morphisms::judgment(const Fact& fact, const Contexts& own,
                                const std::function<std::string(const Expr&)>& text_of) const {
  std::string text = names.relation(fact.relation);
  for (const Expr& term : fact.terms) {
    text += " " + (own.contains(term->sort) ? own.at(term->sort) : text_of(term));
  }
  return text;
}

std::vector<Clause> Morphisms::variable_rules() const {
  std::vector<Clause> rules;
  for (const auto& [relation, number] : family.variable_rules) {
    rules.emplace_back(theory.relations[relation].rules[number]).name =
        names.rule(relation, number);
  }
  return rules;
}

std::vector<Clause> Morphisms::rules_for(const Expr& entry) const {
  std::vector<Clause> rules;
  for (const Clause& rule : variable_rules()) {
    if (theory.relations[lookup_of(rule).relation].entry == entry->index) {
      logic::Assignment values;
      for (std::size_t place = 1; place < entry->parts.size(); ++place) {
        values[lookup_of(rule).terms[place]->index] = entry->parts[place];
      }
      rules.push_back({rule.name, logic::changed(rule.premises, logic::by(values)),
                       logic::changed(rule.conclusion, logic::by(values))});
    }
  }
  return rules;
}

Exprs Morphisms::entries(SortId context) {
  Exprs all;
  for (const ConstructorId id : theory.scoping.constructors(context)) {
    if (const Expr node = theory.any_node(id);
        node->parts.size() > 1 && theory.scoping.is_kind(node->parts[1]->sort)) {
      all.push_back(node);
    }
  }
  return all;
}

std::string Morphisms::bound_of(Printer& printer, const Expr& term) const {
  if (!theory.scoping.has_names(term->sort)) {
    return "0";
  }
  return (theory.scoping.is_kind(term->sort) ? "S " : "bound_" + names.sort(term->sort) + " ") +
         printer.term(term);
}

// A number above every key.
std::string Morphisms::keys_text(SortId context) {
  const std::string keys = name("keys", names.sort(context));
  std::string text =
      fmt::format("Fixpoint {} (in_ : {}) : nat :=\n  match in_ with\n", keys, names.sort(context));
  for (const ConstructorId id : theory.scoping.constructors(context)) {
    Printer printer(names);
    const Expr node = theory.any_node(id);
    const std::vector<std::string> parts = printer.terms(node->parts);
    const std::string own = parts.size() > 1 && theory.scoping.is_kind(node->parts[1]->sort)
                                ? "(S " + parts[1] + ")"
                                : "0";
    text +=
        fmt::format("  | {} => {}\n", printer.term(node),
                    parts.empty() ? "0" : fmt::format("Nat.max ({} {}) {}", keys, parts[0], own));
  }
  return text + "  end.\n\n";
}

std::string Morphisms::inclusion_text(SortId context) {
  const std::string& sort = names.sort(context);
  const std::string keys = name("keys", sort);
  const std::string included = name("included", sort);
  std::string text = keys_text(context);
  std::string answers;
  std::string bounders = "fail";
  std::set<std::size_t> lookups;
  for (const Clause& rule : variable_rules()) {
    const Fact& lookup = lookup_of(rule);
    if (lookup.terms[0]->sort != context || !lookups.insert(lookup.relation).second) {
      continue;
    }
    Printer printer(names);
    const auto asked_of = [&](const char* whose) {
      return judgment(lookup, {{context, whose}},
                      [&](const Expr& term) { return printer.term(term); });
    };
    const std::string binders = printer.binders(found_by(rule));
    const std::string lemma = name("bounds", names.relation(lookup.relation));
    text += fmt::format("Lemma {} in_{} : {} -> {} < {} in_", lemma, binders, asked_of("in_"),
                        printer.term(lookup.terms[1]), keys);
    for (const Expr& term : found_by(rule)) {
      text += fmt::format(" /\\ {} <= bound_{} in_", bound_of(printer, term), sort);
    }
    text += fmt::format(".\nProof. induction 1; cbn [{} bound_{}]; lia. Qed.\n\n", keys, sort);
    answers +=
        fmt::format("(forall{}, {} -> {}) /\\\n  ", binders, asked_of("in_"), asked_of("to_"));
    bounders += fmt::format(" || apply {} in B", lemma);
  }
  text += fmt::format("Ltac {} B := {}.\n\nDefinition {} (in_ to_ : {}) : Prop :=\n  {}True.\n\n",
                      name("bound", sort), bounders, included, sort, answers);
  text += fmt::format("Lemma {} in_ : {} in_ in_.\nProof. each_part; auto. Qed.\n\n",
                      name("same", sort), included);
  for (const Expr& entry : entries(context)) {
    Printer printer(names);
    const std::string& constructor = names.constructor(entry->index);
    const Exprs rest(entry->parts.begin() + 1, entry->parts.end());
    const std::string binders = printer.binders(rest);
    const auto added_to = [&](const char* base) {
      return fmt::format("({} {} {})", constructor, base, fmt::join(printer.terms(rest), " "));
    };
    text += fmt::format(
        "Lemma {0} in_ to_{1} : {2} in_ to_ -> {2} {3} {4}.\n"
        "Proof.\n  intros M_. parts_of M_. each_part; intros * F_; inversion F_; subst; solve "
        "[constructor; auto].\nQed.\n\n"
        "Lemma {5} in_{1} : {6} in_ <= {7} -> {2} in_ {3}.\n"
        "Proof.\n  intros K_. each_part; intros * F_; pose proof F_ as B_; {8} B_; solve "
        "[constructor; auto; lia].\nQed.\n\n",
        name("both", constructor), binders, included, added_to("in_"), added_to("to_"),
        name("new", constructor), keys, printer.term(rest[0]), name("bound", sort));
  }
  return text;
}

// `put` extends the source of a morphism, and `under` both its ends.
std::string Morphisms::entry_text(const Expr& entry) {
  Printer printer(names);
  const std::string& constructor = names.constructor(entry->index);
  const Exprs rest(entry->parts.begin() + 1, entry->parts.end());
  const std::string key = printer.term(rest[0]);
  const Contexts sources = contexts("in");
  const Contexts targets = contexts("to");
  Acting acting(names, printer, logic::holds(0, rest), {rest[0]});

  std::string images;
  std::string equations;
  std::string rewritings;
  for (std::size_t place = 1; place < rest.size(); ++place) {
    images += fmt::format(" image{}_", place);
    equations += fmt::format("{} = image{}_ -> ", acting.applied_to(rest[place]), place);
    rewritings += " <-";
  }
  Contexts longer = sources;
  longer[entry->sort] = fmt::format("({} {} {})", constructor, sources.at(entry->sort),
                                    fmt::join(printer.terms(rest), " "));
  Contexts longer_targets = targets;
  longer_targets[entry->sort] =
      fmt::format("({} {} {}{})", constructor, targets.at(entry->sort), key, images);

  Contexts blanks;
  std::string inclusions;
  for (const auto& [sort, target] : targets) {
    blanks[sort] = "_";
    inclusions += " | now apply " +
                  (sort == entry->sort ? name("new", constructor) : name("same", names.sort(sort)));
  }
  std::string obligations;
  std::string proofs;
  for (const Clause& rule : rules_for(entry)) {
    const Fact& head = rule.conclusion.facts[0];
    obligations +=
        judgment(head, targets, [&](const Expr& term) { return acting.applied_to(term); }) +
        " ->\n  ";
    proofs += fmt::format("  - refine (convert_back {} _). eapply {}. constructor.\n",
                          acting.proof(head, blanks), rule.name);
  }
  const std::string binders =
      fmt::format("sub_ {} {}{}", listed(sources), listed(targets), printer.binders(rest));
  const std::string given = morphism("sub_", sources, targets);
  return fmt::format(
             "Lemma {} {} :\n  {}{} -> {}.\n"
             "Proof.\n  intros. match goal with M : {} |- _ => parts_of M end.\n"
             "  each_part; intros * F_; solve [auto | inversion F_; subst; auto].\nQed.\n\n",
             name("put", constructor), binders, obligations, given,
             morphism("sub_", longer, targets), morphism("_", blanks, blanks)) +
         fmt::format(
             "Lemma {} top_ {}{} :\n  {}finite top_ sub_ -> top_ <= {} -> {} {} <= {} ->\n  {} -> "
             "{}.\n",
             name("under", constructor), binders, images, equations, key,
             name("keys", names.sort(entry->sort)), targets.at(entry->sort), key, given,
             morphism("sub_", longer, longer_targets)) +
         fmt::format(
             "Proof.\n  intros{} fin_ T_ K_ M_. apply {}.\n{}  - eapply {}; [exact "
             "M_{}].\nQed.\n\n",
             rewritings, name("put", constructor), proofs, name("widen"), inclusions);
}

std::string Morphisms::morphism_text() {
  const Contexts sources = contexts("in");
  const Contexts targets = contexts("to");
  const Contexts wider = contexts("wide");
  std::string parts;
  std::string idle_proofs;
  std::string weakenings = "fail";
  for (const Clause& rule : variable_rules()) {
    Printer printer(names);
    Acting acting(names, printer, rule.as_fact(), {}, {}, true);
    const Fact& head = rule.conclusion.facts[0];
    const std::string binders = printer.binders(found_by(rule));
    parts += fmt::format(
        "(forall{}, {} -> {}) /\\\n  ", binders,
        judgment(lookup_of(rule), sources, [&](const Expr& term) { return printer.term(term); }),
        judgment(head, targets, [&](const Expr& term) { return acting.applied_to(term); }));
    idle_proofs += fmt::format(
        "  - intros {} F_. pose proof F_ as B_. {} B_.\n    refine (convert_back {} _). eapply {}. "
        "exact F_.\n",
        fmt::join(printer.terms(found_by(rule)), " "),
        name("bound", names.sort(lookup_of(rule).terms[0]->sort)), acting.proof(head, sources),
        rule.name);
    weakenings += fmt::format(" | eapply {}; [solve [eauto] | eassumption ..]",
                              name("weaken", names.relation(head.relation)));
  }
  std::string typed_sources;
  std::string typed_targets;
  std::string inclusions;
  std::string bounds;
  for (const auto& [sort, source] : sources) {
    typed_sources += fmt::format(" ({} : {})", source, names.sort(sort));
    typed_targets += fmt::format(" ({} : {})", targets.at(sort), names.sort(sort));
    inclusions += fmt::format("{} {} {} -> ", name("included", names.sort(sort)), targets.at(sort),
                              wider.at(sort));
    bounds += fmt::format("bound_{} {} <= low_ -> ", names.sort(sort), source);
  }
  std::string text = fmt::format("Definition {} (sub_ : substitution){}{} : Prop :=\n  {}True.\n\n",
                                 name("morph"), typed_sources, typed_targets, parts);
  text += fmt::format(
      "Lemma {} sub_ {} {} {} :\n  {} -> {}{}.\nProof.\n  intros M_. intros. parts_of M_. "
      "each_part; intros; first [{}].\nQed.\n\n",
      name("widen"), listed(sources), listed(targets), listed(wider),
      morphism("sub_", sources, targets), inclusions, morphism("sub_", sources, wider), weakenings);
  text += fmt::format(
      "Lemma {} low_ sub_ {} :\n  idle low_ sub_ -> {}{}.\nProof.\n  intros idle_. intros. "
      "each_part.\n{}Qed.\n\n",
      name("idle"), listed(sources), bounds, morphism("sub_", sources, sources), idle_proofs);
  for (const SortId context : family.contexts) {
    for (const Expr& entry : entries(context)) {
      text += entry_text(entry);
    }
  }
  return text;
}

}  // namespace fand::coq
