#include "oracle/coq/proof_text.h"

#include <algorithm>

#include <fmt/format.h>

#include "checker/logic/equations.h"

namespace fand::coq {

using deduction::Argument;
using deduction::Arm;
using deduction::Evidence;
using deduction::Script;
using deduction::Step;
using logic::Expr;
using logic::Exprs;
using logic::Fact;
using Texts = std::vector<std::string>;

namespace {

std::string spaced(const Texts& texts) {
  return fmt::format("{}", fmt::join(texts, " "));
}

std::string conjoined(const Texts& patterns) {
  return patterns.size() == 1 ? patterns[0] : fmt::format("({})", fmt::join(patterns, " & "));
}

std::string function_of(const std::string& binders, const std::string& body) {
  return binders.empty() ? body : fmt::format("(fun{} => {})", binders, body);
}

// The term's constructors down to this depth, with new variables below.
Expr skeleton(const Expr& term, int depth, logic::Variables& variables, Exprs& made) {
  if (!term->is_rigid() || depth == 0) {
    return made.emplace_back(variables.make(term->sort, "a"));
  }
  Exprs parts = term->parts;
  std::ranges::transform(parts, parts.begin(), [&](const Expr& part) {
    return skeleton(part, depth - 1, variables, made);
  });
  return logic::with_parts(term, std::move(parts));
}

// Given the fact, anything holds if it does in the case of each of these rules.
std::string inversion_statement(const Names& names, const Fact& fact, const Exprs& variables,
                                const std::vector<std::size_t>& rules, logic::Variables& supply) {
  Printer printer(names);
  std::string text = variables.empty() ? "" : "forall" + printer.binders(variables) + ", ";
  text += printer.fact(fact) + " -> forall goal_ : Prop,\n  ";
  for (const std::size_t rule : rules) {
    Printer own = printer;
    const logic::Block block =
        logic::instance_of(supply, names.theory.relations[fact.relation].rules[rule], fact.terms);
    text += block.variables.empty() ? "(" : "(forall" + own.binders(block.variables) + ", ";
    std::ranges::for_each(block.facts, [&](const Fact& each) { text += own.fact(each) + " -> "; });
    text += "goal_) ->\n  ";
  }
  return text + "goal_";
}

}  // namespace

// The names of one case.
class ProofWriter::Scope {
 public:
  Scope(ProofWriter& writer, Printer printer)
      : writer_(writer), names_(writer.names_), printer_(std::move(printer)) {}

  std::string script(const Script& steps, const std::string& indent) {
    std::string text;
    for (const Step& step : steps) {
      std::vector<const Script*> refutations;
      text += indent + line(step, refutations) + "\n";
      for (const Script* refutation : refutations) {
        text += nested("", *refutation, indent);
      }
      for (const Arm& arm : step.arms.size() > 1 ? std::span(step.arms) : std::span<const Arm>()) {
        text +=
            nested(step.kind == Step::Kind::Invert ? introduction(arm) : "", arm.script, indent);
      }
    }
    return text;
  }

 private:
  std::string nested(const std::string& start, const Script& steps, const std::string& indent) {
    std::string inner = (start.empty() ? "" : indent + "  " + start + "\n") +
                        Scope(*this).script(steps, indent + "  ");
    inner[indent.size()] = '{';
    return inner.substr(0, inner.size() - 1) + " }\n";
  }

  std::string hypothesis(std::size_t number) {
    return fmt::format("H_{}", numbers_.try_emplace(number, numbers_.size() + 1).first->second);
  }

  Texts items_of(const Arm& arm) {
    Texts items = printer_.terms(arm.variables);
    std::ranges::transform(arm.hypotheses, std::back_inserter(items),
                           [&](std::size_t number) { return hypothesis(number); });
    return items;
  }

  std::string introduction(const Arm& arm) {
    const Texts items = items_of(arm);
    return items.empty() ? "idtac." : "intros " + spaced(items) + ".";
  }

  std::string pattern(const Arm& arm) {
    Texts items = items_of(arm);
    items.resize(items.size() + (arm.hypotheses.empty() ? 1 : 0), "_");
    return conjoined(items);
  }

  std::string rewriting(const Step& step) {
    Texts cleared;
    std::ranges::transform(step.hypotheses, std::back_inserter(cleared),
                           [&](std::size_t number) { return hypothesis(number); });
    Texts patterns(step.defined, "->");
    logic::append(patterns, items_of(step.arms[0]));
    const std::string claim =
        step.facts.empty() ? ""
                           : fmt::format("assert ({}) as {} by equations; ",
                                         printer_.block({{}, step.facts}), conjoined(patterns));
    return fmt::format("{}clear {}.", claim, spaced(cleared));
  }

  std::string taking_cases(const Step& step) {
    Texts patterns;
    for (const Arm& arm : step.arms) {
      patterns.push_back(step.kind == Step::Kind::Destruct ? spaced(items_of(arm)) : pattern(arm));
    }
    if (step.kind == Step::Kind::Destruct) {
      return fmt::format("destruct {} as [{}].", printer_.term(step.variable),
                         fmt::join(patterns, " | "));
    }
    std::string alternatives = patterns.empty() ? "[]" : patterns.back();
    for (std::size_t place = patterns.size(); place > 1; --place) {
      alternatives = fmt::format("[{} | {}]", patterns[place - 2], alternatives);
    }
    if (step.kind == Step::Kind::Split) {
      return fmt::format("pose proof {} as {}.", hypothesis(step.hypotheses[0]), alternatives);
    }
    const Fact& question = step.facts[0];
    const std::string type =
        question.kind == Fact::Kind::Equal ? names_.type(question.terms[0]->sort) : "less";
    return fmt::format("destruct {} as {}.",
                       applied("decide_" + type, printer_.terms(question.terms)), alternatives);
  }

  std::string line(const Step& step, std::vector<const Script*>& refutations) {
    const std::string proof = step.evidence.empty() ? "" : term(step.evidence[0], refutations);
    switch (step.kind) {
      case Step::Kind::Introduce:
        return introduction(step.arms[0]);
      case Step::Kind::Assume:
        return "intros " + pattern(step.arms[0]) + ".";
      case Step::Kind::Obtain:
        return refutations.empty()
                   ? fmt::format("pose proof {} as {}.", proof, pattern(step.arms[0]))
                   : fmt::format("unshelve epose proof {} as {}.", proof, pattern(step.arms[0]));
      case Step::Kind::Rewrite:
        return rewriting(step);
      case Step::Kind::Clash:
        return step.facts[0].terms[0]->kind == logic::Node::Kind::Literal
                   ? fmt::format("assert ({}) as H_0 by congruence; discriminate H_0.",
                                 printer_.fact(step.facts[0]))
                   : "exfalso; congruence.";
      case Step::Kind::Invert:
        return fmt::format("apply ({} {}).{}", writer_.inversion_for(step),
                           hypothesis(step.hypotheses[0]),
                           step.arms.size() == 1 ? " " + introduction(step.arms[0]) : "");
      case Step::Kind::Conclude:
        return fmt::format("{} {}.", refutations.empty() ? "exact" : "refine", proof);
      case Step::Kind::Absurd:
        return fmt::format("exfalso; {} {}.", refutations.empty() ? "exact" : "refine", proof);
      default:
        return taking_cases(step);
    }
  }

  std::string for_every(const Evidence& evidence, std::vector<const Script*>& refutations) {
    const Texts names = printer_.terms(evidence.names);
    std::string binders = fmt::format(" ({} : name) (_ : {} <= {})", spaced(names),
                                      printer_.term(evidence.terms[0]), names[0]);
    for (std::size_t place = 1; place < names.size(); ++place) {
      binders += fmt::format(" (_ : {} < {})", names[place - 1], names[place]);
    }
    return function_of(binders, term(evidence.parts[0], refutations));
  }

  std::string term(const Evidence& evidence, std::vector<const Script*>& refutations) {
    if (evidence.kind == Evidence::Kind::Every) {
      return for_every(evidence, refutations);
    }
    const Texts terms = printer_.terms(evidence.terms);
    Texts parts;
    std::ranges::transform(evidence.parts, std::back_inserter(parts),
                           [&](const Evidence& part) { return term(part, refutations); });
    Texts arguments = printer_.terms(evidence.names);
    arguments.resize(2 * arguments.size(), "ltac:(lia)");
    logic::append(arguments, terms);
    logic::append(arguments, parts);
    std::string text = parts.empty() ? "I" : parts.back();
    switch (evidence.kind) {
      case Evidence::Kind::Hypothesis:
        return applied(hypothesis(evidence.index), arguments);
      case Evidence::Kind::Rule:
        return applied(names_.rule(evidence.index, evidence.rule), arguments);
      case Evidence::Kind::Lemma:
        return applied(writer_.lemma_name_(evidence.index), arguments);
      case Evidence::Kind::Symmetry:
        return applied("eq_sym", parts);
      case Evidence::Kind::Refutation:
        refutations.push_back(&evidence.script);
        return "_";
      case Evidence::Kind::Witnesses:
        for (std::size_t place = parts.size(); place > 1; --place) {
          text = applied("conj", {parts[place - 2], text});
        }
        std::for_each(terms.rbegin(), terms.rend(), [&](const std::string& witness) {
          text = applied("ex_intro", {"_", witness, text});
        });
        return text;
      case Evidence::Kind::Alternative:
        text = evidence.index + 1 < evidence.rule ? applied("or_introl", {text}) : text;
        for (std::size_t count = 0; count < evidence.index; ++count) {
          text = applied("or_intror", {text});
        }
        return text;
      default:
        return "eq_refl";
    }
  }

  ProofWriter& writer_;
  const Names& names_;
  Printer printer_;
  std::map<std::size_t, std::size_t> numbers_;  // Of the hypotheses, from 1.
};

std::string ProofWriter::general_inversion(std::size_t relation) {
  const logic::Relation& own = names_.theory.relations[relation];
  const auto [entry, is_new] = inversions_.try_emplace(
      names_.relation(relation), "cases_of_" + names_.relation(relation) + "_");
  if (!is_new) {
    return entry->second;
  }
  logic::Variables supply = names_.theory.variables;
  Exprs terms;
  std::ranges::transform(own.sorts, std::back_inserter(terms),
                         [&](SortId sort) { return supply.make(sort, "a"); });
  std::vector<std::size_t> rules(own.rules.size());
  Texts cases;
  Texts proofs;
  for (std::size_t rule = 0; rule < rules.size(); ++rule) {
    rules[rule] = rule;
    proofs.push_back(fmt::format("eapply {}", cases.emplace_back(fmt::format("H_{}", rule + 1))));
  }
  inversions_text_ += fmt::format(
      "Lemma {} : {}.\nProof.\n  intros {} H_0 goal_ {}.\n  destruct H_0{}.\nQed.\n\n",
      entry->second,
      inversion_statement(names_, logic::holds(relation, terms), terms, rules, supply),
      spaced(Texts(terms.size(), "?")), spaced(cases),
      rules.empty()
          ? ""
          : fmt::format("; [{}]; try reflexivity; eassumption", fmt::join(proofs, " | ")));
  return entry->second;
}

// One lemma serves all the facts of a shape, and passes over the rules that cannot give it.
std::string ProofWriter::inversion_for(const Step& step) {
  const Fact& fact = step.facts[0];
  const std::vector<logic::Clause>& rules = names_.theory.relations[fact.relation].rules;
  logic::Variables supply = names_.theory.variables;
  Exprs variables;
  Fact shape = fact;
  const auto fits = [&](const logic::Clause& rule) {
    return !logic::clash(shape.terms, rule.head());
  };
  int depth = 0;
  do {
    variables.clear();
    std::ranges::transform(fact.terms, shape.terms.begin(), [&](const Expr& term) {
      return skeleton(term, depth, supply, variables);
    });
    ++depth;
  } while (std::ranges::count_if(rules, fits) > std::ssize(step.rules));
  const std::string general = general_inversion(fact.relation);
  const std::string blanks = spaced(Texts(variables.size(), "_"));
  if (depth == 1) {
    return general + " " + blanks;
  }
  const auto [entry, is_new] =
      inversions_.try_emplace(inversion_statement(names_, shape, variables, step.rules, supply),
                              fmt::format("{}{}_", general, inversions_.size()));
  if (is_new) {
    Texts proofs(rules.size(), "impossible");
    Texts cases;
    for (const std::size_t rule : step.rules) {
      proofs[rule] = "exact " + cases.emplace_back(fmt::format("H_{}", cases.size() + 1));
    }
    inversions_text_ += fmt::format(
        "Lemma {} : {}.\nProof.\n  intros {} H_0 goal_ {}.\n  apply ({} {} H_0 goal_); clear H_0; "
        "[{}].\nQed.\n\n",
        entry->second, entry->first, spaced(Texts(variables.size(), "?")), spaced(cases), general,
        spaced(Texts(fact.terms.size(), "_")), fmt::join(proofs, " | "));
  }
  return entry->second + " " + blanks;
}

std::string case_name(const std::string& lemma, const Argument& argument,
                      const deduction::Case& which) {
  const auto is_alike = [&](const deduction::Case& other) {
    return identifier(other.rule) == identifier(which.rule);
  };
  const auto earlier = std::count_if(argument.cases.data(), &which, is_alike);
  return fmt::format("{}_case_{}{}", lemma, which.rule.empty() ? "all" : identifier(which.rule),
                     earlier == 0 ? "" : fmt::format("_{}_", earlier + 1));
}

std::string case_statement(const Names& names, const deduction::Case& which) {
  return Printer(names).clause({{}, which.statement.blocks[0], which.statement.blocks[1]}, "  ");
}

void ProofWriter::add(const Argument& argument, const std::string& name,
                      const std::function<std::string(const deduction::Case&)>& module_for) {
  const auto proof_of = [&](const deduction::Case& each) {
    return each.script
               ? Scope(*this, Printer(names_)).script(*each.script, "  ")
               : fmt::format("  exact {}.{}.\n", module_for(each), case_name(name, argument, each));
  };
  Printer printer(names_);
  const std::string statement =
      fmt::format("Theorem {} :\n  {}.\nProof.\n", name, printer.clause(argument.statement, "  "));
  if (argument.subjects.empty()) {
    const std::string proof = proof_of(argument.cases[0]);
    lemmas_text_ += statement + proof + "Qed.\n\n";
    return;
  }
  Texts arguments{
      function_of(printer.binders(argument.subjects), printer.fact(argument.motive.as_fact()))};
  for (const deduction::Case& each : argument.cases) {
    const std::string proof = proof_of(each);
    arguments.push_back(case_name(name, argument, each));
    lemmas_text_ += fmt::format("Lemma {} :\n  {}.\nProof.\n{}Qed.\n\n", arguments.back(),
                                case_statement(names_, each), proof);
    if (argument.variable != nullptr) {
      // Coq's principle has each hypothesis right after its part.
      Printer own(names_);
      Texts parts = own.terms(each.statement.blocks[0].variables);
      std::string binders;
      for (const Expr& part : each.statement.blocks[0].variables) {
        binders +=
            " " + own.term(part) +
            (part->sort == argument.variable->sort ? " " + parts.emplace_back("H_" + own.term(part))
                                                   : "");
      }
      arguments.back() = function_of(binders, applied(arguments.back(), parts));
    }
  }
  Texts introduced = printer.terms(argument.statement.premises.variables);
  Texts premises;
  for (std::size_t place = 0; place < argument.statement.premises.facts.size(); ++place) {
    premises.push_back(introduced.emplace_back(fmt::format("H_{}", place + 1)));
  }
  std::string principle;
  if (const std::optional<std::size_t> place = argument.premise) {
    const Fact& derived = argument.statement.premises.facts[*place];
    principle = names_.relation(derived.relation);
    logic::append(arguments, printer.terms(derived.terms));
    arguments.push_back(premises[*place]);
    premises.erase(premises.begin() + static_cast<std::ptrdiff_t>(*place));
  } else {
    principle = names_.sort(argument.variable->sort);
    arguments.push_back(printer.term(argument.variable));
  }
  logic::append(arguments, printer.terms(argument.motive.premises.variables));
  arguments.resize(arguments.size() + argument.motive.premises.facts.size() - premises.size(),
                   "eq_refl");
  logic::append(arguments, premises);
  lemmas_text_ += fmt::format("{}  intros {}.\n  exact {}.\nQed.\n\n", statement,
                              spaced(introduced), applied(principle + "_ind", arguments));
}

}  // namespace fand::coq
