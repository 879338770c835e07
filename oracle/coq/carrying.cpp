#include "oracle/coq/carrying.h"

#include <algorithm>

#include <fmt/format.h>

namespace fand::coq {

using logic::Clause;
using logic::Expr;
using logic::Exprs;
using logic::Fact;

namespace {

Exprs new_names_of(const Fact& premise) {
  return premise.kind == Fact::Kind::Every ? Exprs(premise.terms.begin() + 1, premise.terms.end())
                                           : Exprs();
}

// A proof of the premise from one of its core. `bound` stands for the premise's own.
std::string for_new_names(Printer& printer, const Fact& premise, const std::string& bound,
                          const std::string& proof) {
  const std::vector<std::string> names = printer.terms(new_names_of(premise));
  if (names.empty()) {
    return proof;
  }
  std::string binders =
      fmt::format("({} : name) (_ : {} <= {})", fmt::join(names, " "), bound, names[0]);
  for (std::size_t place = 1; place < names.size(); ++place) {
    binders += fmt::format(" (_ : {} < {})", names[place - 1], names[place]);
  }
  return fmt::format("(fun {} => {})", binders, proof);
}

// One induction, as functions that call each other on the premises.
class Recursion {
 public:
  Recursion(const Morphisms& morphisms, bool is_weakening)
      : morphisms_(morphisms),
        names_(morphisms.names),
        theory_(morphisms.theory),
        is_weakening_(is_weakening) {}

  std::string text() {
    std::string all;
    for (std::vector<std::size_t> component : theory_.components()) {
      std::erase_if(component, [&](std::size_t id) { return !takes_part(id); });
      std::string proofs;
      for (const std::size_t id : component) {
        all += (id == component[0] ? "Fixpoint " : "\nwith ") + statement(id);
        proofs += proof(id);
      }
      all += component.empty() ? "" : ".\nProof.\n" + proofs + "Qed.\n\n";
    }
    return all;
  }

 private:
  [[nodiscard]] Contexts own_contexts(std::size_t relation, std::string_view start) const {
    Contexts own = morphisms_.contexts(start);
    std::erase_if(own, [&](const auto& each) {
      return std::ranges::count(theory_.relations[relation].sorts, each.first) == 0;
    });
    return own;
  }

  [[nodiscard]] bool takes_part(std::size_t relation) const {
    return morphisms_.family.members.contains(relation) &&
           (!is_weakening_ || !own_contexts(relation, "to").empty());
  }

  // What comes after the derivation.
  [[nodiscard]] std::vector<std::string> parameters(std::size_t relation) const {
    if (is_weakening_) {
      return texts_of(own_contexts(relation, "to"));
    }
    Contexts lacking = morphisms_.contexts("in");
    std::erase_if(lacking, [&](const auto& each) {
      return own_contexts(relation, "in").contains(each.first);
    });
    std::vector<std::string> all = texts_of(lacking);
    logic::append(all, {"sub_", "top_"});
    logic::append(all, texts_of(morphisms_.contexts("to")));
    return all;
  }

  std::string statement(std::size_t id) {
    Printer printer(names_);
    Fact fact = logic::holds(id, {});
    Contexts sources = morphisms_.contexts("in");
    for (const SortId sort : theory_.relations[id].sorts) {
      const std::string own =
          printer.term(fact.terms.emplace_back(morphisms_.theory.variable(sort)));
      if (sources.contains(sort)) {
        sources[sort] = own;
      }
    }
    const Contexts targets = morphisms_.contexts("to");
    std::string premises =
        is_weakening_
            ? ""
            : "finite top_ sub_ -> " + morphisms_.morphism("sub_", sources, targets) + " -> ";
    for (const auto& [sort, target] : is_weakening_ ? own_contexts(id, "to") : Contexts()) {
      premises += fmt::format("{} {} {} -> ", morphisms_.name("included", names_.sort(sort)),
                              sources.at(sort), target);
    }
    Acting acting(names_, printer, fact, {});
    return fmt::format("{}{} (D_ : {}) {{struct D_}} :\n  forall {}, {}{}",
                       morphisms_.name(is_weakening_ ? "weaken" : "carry", names_.relation(id)),
                       printer.binders(fact.terms), printer.fact(fact),
                       fmt::join(parameters(id), " "), premises,
                       morphisms_.judgment(fact, targets, [&](const Expr& term) {
                         return is_weakening_ ? printer.term(term) : acting.applied_to(term);
                       }));
  }

  std::string proof(std::size_t id) {
    std::vector<std::string> patterns;
    std::string cases;
    const std::vector<Clause>& rules = theory_.relations[id].rules;
    for (std::size_t number = 0; number < rules.size(); ++number) {
      Printer printer(names_);
      const Clause& rule = rules[number];
      std::vector<std::string> items = printer.terms(rule.premises.variables);
      for (std::size_t place = 0; place < rule.premises.facts.size(); ++place) {
        items.push_back(fmt::format("H_{}", place));
      }
      patterns.push_back(fmt::format("{}", fmt::join(items, " ")));
      const bool is_lookup = std::ranges::any_of(
          morphisms_.family.variable_rules, [&](const Family::VariableRule& each) {
            return each.relation == id && each.number == number;
          });
      const std::string& name = names_.rule(id, number);
      if (is_lookup) {
        cases += is_weakening_
                     ? fmt::format(
                           "    + parts_of {}. eapply {}; solve [eauto].\n",
                           morphisms_.contexts("I").at(rule.premises.facts[0].terms[0]->sort), name)
                     : "    + parts_of M_. solve [auto].\n";
      } else {
        cases += fmt::format("    + exact {}.\n", is_weakening_ ? weakened(printer, rule, name)
                                                                : substituted(printer, rule, name));
      }
    }
    return fmt::format("  - destruct D_ as [{}]; intros {} {}.\n{}", fmt::join(patterns, " | "),
                       fmt::join(parameters(id), " "),
                       is_weakening_
                           ? fmt::format("{}", fmt::join(texts_of(own_contexts(id, "I")), " "))
                           : "fin_ M_",
                       cases);
  }

  std::string weakened_premise(Printer& printer, const Fact& premise,
                               const std::string& hypothesis) {
    const Fact& core = premise.core();
    if (core.kind != Fact::Kind::Holds || !takes_part(core.relation)) {
      return hypothesis;
    }
    Contexts inclusions = own_contexts(core.relation, "I");
    for (const Expr& term : core.terms) {
      for (const Expr& entry : inclusions.contains(term->sort) ? entries_in(term) : Exprs()) {
        std::vector<std::string> parts(entry->parts.size() + 1, "_");
        parts.push_back(inclusions[term->sort]);
        inclusions[term->sort] =
            applied(morphisms_.name("both", names_.constructor(entry->index)), parts);
      }
    }
    std::vector<std::string> parts(core.terms.size(), "_");
    parts.push_back(at_new_names(printer, premise, hypothesis));
    parts.resize(parts.size() + inclusions.size(), "_");
    logic::append(parts, texts_of(inclusions));
    return for_new_names(printer, premise, &premise == &core ? "" : printer.term(premise.terms[0]),
                         applied(morphisms_.name("weaken", names_.relation(core.relation)), parts));
  }

  std::string weakened(Printer& printer, const Clause& rule, const std::string& name) {
    const Contexts targets = morphisms_.contexts("to");
    std::vector<std::string> arguments;
    std::ranges::transform(rule.premises.variables, std::back_inserter(arguments),
                           [&](const Expr& variable) {
                             return targets.contains(variable->sort) ? targets.at(variable->sort)
                                                                     : printer.term(variable);
                           });
    for (std::size_t place = 0; place < rule.premises.facts.size(); ++place) {
      arguments.push_back(
          weakened_premise(printer, rule.premises.facts[place], fmt::format("H_{}", place)));
    }
    return applied(name, arguments);
  }

  // New names are beyond all that the substitution changes, and all the keys of the targets.
  std::string raised(Printer& printer, const Expr& bound) const {
    std::string text = "(" + printer.term(bound) + " + top_";
    for (const auto& [sort, target] : morphisms_.contexts("to")) {
      text += fmt::format(" + {} {}", morphisms_.name("keys", names_.sort(sort)), target);
    }
    return text + ")";
  }

  std::string substituted_premise(Printer& printer, const Clause& rule, const Fact& premise,
                                  const std::string& hypothesis) {
    const Fact& core = premise.core();
    const std::string bound = &premise == &core ? "" : raised(printer, premise.terms[0]);
    const std::string derivation = at_new_names(printer, premise, hypothesis);
    if (core.kind != Fact::Kind::Holds || !logic::has(core, [&](const Expr& term) {
          return theory_.scoping.has_names(term->sort);
        })) {
      return for_new_names(printer, premise, bound, derivation);
    }
    Acting acting(names_, printer, rule.as_fact(), new_names_of(premise));
    Contexts sources = morphisms_.contexts("in");
    for (const Expr& term : rule.head()) {
      if (sources.contains(term->sort)) {
        sources[term->sort] = printer.term(term);
      }
    }
    Contexts targets = morphisms_.contexts("to");
    std::string morphism = "M_";
    for (const Expr& term : core.terms) {
      for (const Expr& entry : targets.contains(term->sort) ? entries_in(term) : Exprs()) {
        const Exprs rest(entry->parts.begin() + 1, entry->parts.end());
        std::vector<std::string> images{targets[term->sort]};
        std::ranges::transform(rest, std::back_inserter(images),
                               [&](const Expr& part) { return acting.image(part); });
        std::vector<std::string> parts{"top_", "sub_"};
        logic::append(parts, texts_of(sources));
        logic::append(parts, texts_of(targets));
        logic::append(parts, printer.terms(rest));
        parts.insert(parts.end(), images.begin() + 2, images.end());
        std::transform(rest.begin() + 1, rest.end(), std::back_inserter(parts),
                       [&](const Expr& part) { return acting.proof(part); });
        logic::append(parts, {"fin_", "ltac:(lia)",
                              fmt::format("ltac:(cbn [{}]; lia)",
                                          morphisms_.name("keys", names_.sort(term->sort))),
                              morphism});
        morphism = applied(morphisms_.name("under", names_.constructor(entry->index)), parts);
        sources[term->sort] = printer.term(entry);
        targets[term->sort] = applied(names_.constructor(entry->index), images);
      }
    }
    return for_new_names(
        printer, premise, bound,
        applied("convert", {acting.proof(core, targets),
                            carried(morphisms_, core, derivation, sources, targets, morphism)}));
  }

  std::string substituted(Printer& printer, const Clause& rule, const std::string& name) {
    const Contexts targets = morphisms_.contexts("to");
    Acting acting(names_, printer, rule.as_fact(), {});
    std::vector<std::string> arguments;
    for (const Expr& variable : rule.premises.variables) {
      if (variable->sort == kNoSort) {
        arguments.push_back(raised(printer, variable));
      } else {
        arguments.push_back(targets.contains(variable->sort) ? targets.at(variable->sort)
                                                             : acting.applied_to(variable));
      }
    }
    for (std::size_t place = 0; place < rule.premises.facts.size(); ++place) {
      arguments.push_back(substituted_premise(printer, rule, rule.premises.facts[place],
                                              fmt::format("H_{}", place)));
    }
    return applied("convert_back",
                   {acting.proof(rule.conclusion.facts[0], targets), applied(name, arguments)});
  }

  const Morphisms& morphisms_;
  const Names& names_;
  const logic::Theory& theory_;
  bool is_weakening_;
};

}  // namespace

std::string at_new_names(Printer& printer, const Fact& premise, const std::string& hypothesis) {
  std::vector<std::string> arguments = printer.terms(new_names_of(premise));
  arguments.resize(2 * arguments.size(), "ltac:(lia)");
  return applied(hypothesis, arguments);
}

std::string carried(const Morphisms& morphisms, const Fact& fact, const std::string& derivation,
                    const Contexts& sources, const Contexts& targets, const std::string& morphism) {
  std::vector<std::string> arguments(fact.terms.size(), "_");
  arguments.push_back(derivation);
  for (const auto& [sort, source] : sources) {
    if (std::ranges::count(morphisms.theory.relations[fact.relation].sorts, sort) == 0) {
      arguments.push_back(source);
    }
  }
  logic::append(arguments, {"sub_", "top_"});
  logic::append(arguments, texts_of(targets));
  logic::append(arguments, {"fin_", morphism});
  return applied(morphisms.name("carry", morphisms.names.relation(fact.relation)), arguments);
}

std::string weakening_text(const Morphisms& morphisms) {
  return Recursion(morphisms, true).text();
}

std::string carrying_text(const Morphisms& morphisms) {
  return Recursion(morphisms, false).text();
}

}  // namespace fand::coq
