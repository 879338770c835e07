#include "oracle/coq/structure.h"

#include <algorithm>

#include <fmt/format.h>

#include "checker/export/coq_project.h"
#include "oracle/coq/carrying.h"

namespace fand::coq {

using logic::Clause;
using logic::Expr;
using logic::Exprs;
using logic::Fact;

namespace {

constexpr std::string_view kStructurePrelude = R"(Set Warnings "-non-recursive,-non-full-mutual".

Ltac each_part := red; repeat apply conj; try exact I.
Ltac parts_of H := red in H; decompose [and] H; clear H.
Ltac in_bounds := first [lia | simpl; lia].

)";

// The forms of substitution that proofs about a family need.
class Corollaries {
 public:
  Corollaries(Morphisms& morphisms, Structure& structure)
      : morphisms_(morphisms),
        theory_(morphisms.theory),
        scoping_(theory_.scoping),
        names_(morphisms.names),
        structure_(structure) {}

  // What holds of all new names holds of any terms for which the rules for variables do.
  void add_instance(const Fact& premise, const Exprs& variables) {
    const Fact& core = premise.core();
    const Exprs bound(premise.terms.begin() + 1, premise.terms.end());
    Clause lemma{morphisms_.name("instance", std::to_string(structure_.lemmas.size() + 1)),
                 {{}, {premise}}};
    std::ranges::copy_if(variables, std::back_inserter(lemma.premises.variables),
                         [&](const Expr& each) { return logic::mentions(premise, each); });
    Exprs values;
    for (const Expr& each : bound) {
      const std::optional<ConstructorId> variable = scoping_.only_variable(each->sort);
      if (!variable) {
        return;
      }
      values.push_back(theory_.variable(scoping_.grammar.productions[*variable].sort));
    }
    logic::append(lemma.premises.variables, values);
    const std::map<SortId, Expr> bases = bases_of(core);
    std::vector<Fact> wanted;
    for (const Expr& entry : entries_of(core)) {
      std::ranges::transform(morphisms_.rules_for(entry), std::back_inserter(wanted),
                             [](const Clause& rule) { return rule.conclusion.facts[0]; });
    }
    wanted.push_back(core);
    for (Fact& fact : wanted) {
      for (Expr& term : fact.terms) {
        term = bases.contains(term->sort) ? bases.at(term->sort) : instance(term, bound, values);
        if (term == nullptr) {
          return;
        }
      }
    }
    lemma.conclusion.facts = {wanted.back()};
    lemma.premises.facts.insert(lemma.premises.facts.end(), wanted.begin(), wanted.end() - 1);
    Printer printer(names_);
    const std::string statement = printer.clause(lemma, "  ");
    add(lemma, statement, printer, instance_proof(printer, premise, values));
  }

  // The same for a name that is at hand, if nothing in a context can mention it.
  void add_replacement(std::size_t relation, const Expr& entry) {
    const Expr& key = entry->parts[1];
    const std::optional<ConstructorId> variable = scoping_.only_variable(key->sort);
    if (!variable || !is_only_a_key(key->sort)) {
      return;
    }
    const Expr value = theory_.variable(scoping_.grammar.productions[*variable].sort);
    Clause lemma{morphisms_.name("replace", names_.constructor(entry->index)), {entry->parts}};
    Fact premise = logic::holds(relation, {});
    for (const SortId sort : theory_.relations[relation].sorts) {
      premise.terms.push_back(sort == entry->sort
                                  ? entry
                                  : lemma.premises.variables.emplace_back(theory_.variable(sort)));
    }
    lemma.premises.variables.push_back(value);
    lemma.premises.facts = {premise};
    const std::map<SortId, Expr> bases = bases_of(premise);
    for (const Clause& rule : morphisms_.rules_for(entry)) {
      for (Expr& term : lemma.premises.facts.emplace_back(rule.conclusion.facts[0]).terms) {
        term = bases.contains(term->sort) ? bases.at(term->sort) : instance(term, {key}, {value});
        if (term == nullptr) {
          return;
        }
      }
    }
    for (Expr& term : lemma.conclusion.facts.emplace_back(premise).terms) {
      if (bases.contains(term->sort)) {
        term = bases.at(term->sort);
      } else if (scoping_.holds(term->sort, key->sort)) {
        term = logic::make({.kind = logic::Node::Kind::Substitution,
                            .sort = term->sort,
                            .parts = {value, key, term}});
      }
    }
    Printer printer(names_);
    const std::string statement = printer.clause(lemma, "  ");
    add(lemma, statement, printer, replacement_proof(printer, premise, entry, *variable, value));
  }

 private:
  void add(const Clause& lemma, const std::string& statement, Printer& printer,
           const std::string& proof) {
    std::vector<std::string> introduced = printer.terms(lemma.premises.variables);
    for (std::size_t place = 0; place < lemma.premises.facts.size(); ++place) {
      introduced.push_back(fmt::format("H_{}", place));
    }
    // Rules with alike premises give one lemma.
    if (stated_.insert(statement).second) {
      structure_.text += fmt::format("Lemma {} :\n  {}.\nProof.\n  intros {}.\n{}Qed.\n\n",
                                     lemma.name, statement, fmt::join(introduced, " "), proof);
      structure_.lemmas.push_back(lemma);
    }
  }

  bool is_only_a_key(SortId kind) {
    return std::ranges::all_of(morphisms_.family.contexts, [&](SortId context) {
      return std::ranges::all_of(morphisms_.entries(context), [&](const Expr& entry) {
        return std::none_of(entry->parts.begin() + 2, entry->parts.end(),
                            [&](const Expr& part) { return scoping_.holds(part->sort, kind); });
      });
    });
  }

  [[nodiscard]] Expr instance(Expr term, const Exprs& bound, const Exprs& values) const {
    for (std::size_t place = 0; place < values.size() && term != nullptr; ++place) {
      term = scoping_.substituted(values[place], bound[place], term);
    }
    return term;
  }

  // The contexts that the fact extends. One that it lacks is empty.
  std::map<SortId, Expr> bases_of(const Fact& fact) {
    std::map<SortId, Expr> bases;
    for (const SortId sort : morphisms_.family.contexts) {
      const auto own = std::ranges::find(fact.terms, sort, &logic::Node::sort);
      if (own != fact.terms.end()) {
        bases[sort] = (*own)->parts.empty() ? *own : entries_in(*own)[0]->parts[0];
        continue;
      }
      for (const ConstructorId id : scoping_.constructors(sort)) {
        if (Expr node = theory_.any_node(id); node->parts.empty()) {
          bases[sort] = std::move(node);
        }
      }
    }
    return bases;
  }

  [[nodiscard]] Exprs entries_of(const Fact& fact) const {
    Exprs entries;
    for (const Expr& term : fact.terms) {
      logic::append(entries, scoping_.grammar.is_context(term->sort) ? entries_in(term) : Exprs());
    }
    return entries;
  }

  std::string replacement_proof(Printer& printer, const Fact& premise, const Expr& entry,
                                ConstructorId variable, const Expr& value) {
    const Expr& key = entry->parts[1];
    const std::string& form = names_.constructor(variable);
    const std::string replacing =
        applied("replace_" + form, {printer.term(key), printer.term(value)});
    Contexts targets;
    for (const auto& [sort, base] : bases_of(premise)) {
      targets[sort] = printer.term(base);
    }
    Contexts sources = targets;
    sources[entry->sort] = printer.term(entry);
    std::string text;
    std::string rewriting = "idtac";
    for (const std::vector<SortId>& group : scoping_.groups) {
      for (const SortId sort : group) {
        if (scoping_.has_names(sort) && !scoping_.holds(sort, key->sort)) {
          text += fmt::format(
              "  assert (U_{0} : forall any_, act_{0} {1} any_ = any_).\n"
              "  {{ intros. apply act_keeps_{0}. intros ? ? F_. apply replace_keeps_{2}. left.\n"
              "    apply occurs_bound_{0}, proj2 in F_. clear - F_. intuition (subst; "
              "discriminate). }}\n",
              names_.sort(sort), replacing, form);
          rewriting += fmt::format("; rewrite ?U_{}", names_.sort(sort));
        }
      }
    }
    std::string rules = "I";
    for (const auto& [member, number] : morphisms_.family.variable_rules) {
      rules += ", " + names_.rule(member, number);
    }
    return text + fmt::format(
                      "  assert (M_ : {0}).\n"
                      "  {{ each_part; intros * F_; {1}; simpl;\n"
                      "      repeat match goal with |- context [?a =? ?b] => destruct "
                      "(Nat.eqb_spec a b) end;\n"
                      "      solve [eauto using {2} | inversion F_; subst; solve [congruence | "
                      "eauto using {2}]]. }}\n"
                      "  generalize ({3} {4} H_0 _ _ {5} (replace_finite_{6} _ _) M_). {1}; exact "
                      "(fun D_ => D_).\n",
                      morphisms_.morphism(replacing, sources, targets), rewriting, rules,
                      morphisms_.name("carry", names_.relation(premise.relation)),
                      fmt::join(std::vector<std::string>(premise.terms.size(), "_"), " "),
                      fmt::join(texts_of(targets), " "), form);
  }

  // It takes names beyond everything, and carries the premise at those along the substitution.
  std::string instance_proof(Printer& printer, const Fact& premise, const Exprs& values) {
    const Fact& core = premise.core();
    const Exprs bound(premise.terms.begin() + 1, premise.terms.end());
    Acting acting(names_, printer, premise, bound, values, true);
    Contexts bases;
    for (const auto& [sort, base] : bases_of(core)) {
      bases[sort] = printer.term(base);
      acting.bounds.insert(fmt::format("bound_{} {}", names_.sort(sort), bases[sort]));
    }
    std::string morphism = fmt::format(
        "({} low_ sub_ {} idle_ {})", morphisms_.name("idle"), fmt::join(texts_of(bases), " "),
        fmt::join(std::vector<std::string>(bases.size(), "ltac:(lia)"), " "));
    Contexts sources = bases;
    std::size_t next = 0;
    for (const Expr& entry : entries_of(core)) {
      std::vector<std::string> parts{"sub_"};
      logic::append(parts, texts_of(sources));
      logic::append(parts, texts_of(bases));
      logic::append(parts, printer.terms({entry->parts.begin() + 1, entry->parts.end()}));
      for (const Clause& rule : morphisms_.rules_for(entry)) {
        parts.push_back(applied("convert_back", {acting.proof(rule.conclusion.facts[0], bases),
                                                 fmt::format("H_{}", ++next)}));
      }
      parts.push_back(morphism);
      morphism = applied(morphisms_.name("put", names_.constructor(entry->index)), parts);
      sources[entry->sort] = printer.term(entry);
    }
    const std::string last = applied(
        "convert",
        {acting.proof(core, bases), carried(morphisms_, core, at_new_names(printer, premise, "H_0"),
                                            sources, bases, morphism)});

    acting.bounds.insert(printer.term(premise.terms[0]));
    std::string text =
        fmt::format("  remember (1 + {}) as low_ eqn:E_.\n", fmt::join(acting.bounds, " + "));
    std::string substitution = "identity";
    std::string previous = "low_";
    std::string mappings;
    for (std::size_t place = 0; place < bound.size(); ++place) {
      const std::string name = printer.term(bound[place]);
      const std::string argument = "(" + printer.argument(bound[place]->sort, values[place]) + ")";
      text += fmt::format("  remember (S {}) as {} eqn:E_{}.\n", previous, name, place);
      substitution = applied("assign", {name, argument, substitution});
      mappings += fmt::format(
          "  assert (maps_{0}_ : maps sub_ (Name {1} {0}) {2}).\n  {{ unfold sub_. do {3} (apply "
          "assign_there; [lia |]). exact (assign_here {0} {2} _). }}\n",
          name, names_.kind(bound[place]->sort), argument, bound.size() - 1 - place);
      previous = name;
    }
    return text + fmt::format(
                      "  pose (top_ := S {0}). pose (sub_ := {1}).\n"
                      "  assert (fin_ : finite top_ sub_).\n  {{ unfold top_, sub_. do {2} (apply "
                      "assign_finite; [lia |]). apply identity_finite. }}\n"
                      "  assert (idle_ : idle low_ sub_).\n  {{ unfold sub_. do {2} (apply "
                      "assign_idle; [lia |]). apply idle_identity. }}\n"
                      "{3}  clearbody top_ sub_.\n  exact {4}.\n",
                      previous, substitution, bound.size(), mappings, last);
  }

  Morphisms& morphisms_;
  logic::Theory& theory_;
  const logic::Scoping& scoping_;
  const Names& names_;
  Structure& structure_;
  std::set<std::string> stated_;
};

void add_family(Morphisms& morphisms, std::size_t root, Structure& structure) {
  for (const SortId context : morphisms.family.contexts) {
    structure.text += morphisms.inclusion_text(context);
  }
  structure.text += weakening_text(morphisms);
  structure.text += morphisms.morphism_text();
  structure.text += carrying_text(morphisms);
  Corollaries corollaries(morphisms, structure);
  for (const std::size_t member : morphisms.family.members) {
    for (const Clause& rule : morphisms.theory.relations[member].rules) {
      for (const Fact& premise : rule.premises.facts) {
        const Fact& core = premise.core();
        if (&core != &premise && core.kind == Fact::Kind::Holds &&
            morphisms.family.members.contains(core.relation)) {
          corollaries.add_instance(premise, rule.premises.variables);
        }
      }
    }
  }
  for (const SortId context : morphisms.family.contexts) {
    for (const Expr& entry : morphisms.entries(context)) {
      corollaries.add_replacement(root, entry);
    }
  }
}

}  // namespace

Structure structure_of(logic::Theory& theory, const Names& names) {
  Structure structure{comment("Weakening and substitution.") + "\n\n" +
                      requirement({"Substitution", "Rules"}) + std::string(kStructurePrelude)};
  std::set<std::size_t> seen;
  for (const logic::Statement& statement : theory.statements) {
    for (const Fact& premise :
         statement.left_out.empty() ? statement.clause.premises.facts : std::vector<Fact>()) {
      if (premise.kind != Fact::Kind::Holds || !seen.insert(premise.relation).second) {
        continue;
      }
      if (std::optional<Family> family = family_of(theory, premise.relation);
          family && !family->variable_rules.empty()) {
        seen.insert(family->members.begin(), family->members.end());
        Morphisms morphisms(theory, names, std::move(*family), names.relation(premise.relation));
        add_family(morphisms, premise.relation, structure);
      }
    }
  }
  return structure;
}

}  // namespace fand::coq
