#include "generators/languages/fand/tuned.h"

#include <algorithm>

#include "generators/languages/fand/related_types.h"

namespace fand {

LanguageGenerators fand_generators() {
  const auto make = [](Workshop& workshop) -> std::unique_ptr<TunedGenerator> {
    return FandSyntax::describes(workshop.calculus())
               ? std::make_unique<Workshop::Tuned>(workshop, workshop.calculus())
               : nullptr;
  };
  return {make, feature_names()};
}

Workshop::Tuned* Workshop::tuned() {
  return dynamic_cast<Tuned*>(language_.get());
}

Workshop::Tuned::Tuned(Workshop& workshop, const Calculus& calculus)
    : syntax(calculus),
      build(syntax, workshop.solver(), workshop.vocabulary()),
      types(build, workshop.random(), [this](Term /*context*/) { return rare_type(); }),
      terms(build, types, workshop.random(),
            [this](Term context, Term type) { return rare_term(context, type); }),
      workshop_(workshop),
      random_(workshop.random()),
      omissions_(calculus, {}) {
  std::vector<const Rule*> about_types = workshop.program_targets().all;
  std::erase_if(about_types, [&](const Rule* rule) {
    return std::ranges::count(calculus.judgments[rule->judgment].inputs, syntax.types) == 0;
  });
  type_targets_ = Targets(std::move(about_types));
}

void Workshop::Tuned::begin_sample() {
  types.style = Style::random(random_);
  types.inhabited = false;
  terms.forget_surprise();
}

std::optional<Term> Workshop::Tuned::near_miss(int size) {
  return random_.chance(50) ? std::optional(terms.near_miss(build.make(syntax.entry.empty), size))
                            : std::nullopt;
}

std::optional<std::vector<Term>> Workshop::Tuned::case_for(const Proposition& proposition,
                                                           int size) {
  if (!random_.chance(63)) {
    return std::nullopt;
  }
  Backward::Request request = workshop_.request_for(proposition, size);
  std::vector<Term> values = random_.chance(25) ? from_first_premise(proposition, request)
                                                : std::vector<Term>(proposition.variables.size());
  fill(proposition, size, values);
  if (std::ranges::count(values, nullptr) > 0) {
    request.known = values;
    values = workshop_.backward().inputs_for(proposition, request);
  }
  workshop_.perturb(proposition, values);
  return values;
}

std::optional<std::pair<Term, Term>> Workshop::Tuned::smallest_for(const Answer& step) {
  if (step.goal->judgment != syntax.typing) {
    return std::nullopt;
  }
  const Terms inputs = step.goal->inputs();
  types.style = {};
  const Term least = terms.exactly(inputs[0], step.output(0), 0);
  return least == nullptr ? std::nullopt : std::optional(std::pair(inputs[1], least));
}

bool Workshop::Tuned::omit(const std::vector<std::string>& features) {
  omissions_ = Omissions(workshop_.calculus(), features);
  omissions_.withhold_from(syntax);
  return true;
}

bool Workshop::Tuned::allows(const Answer& checked, bool fails) const {
  return omissions_.allows(checked) && (!fails || omissions_.allows_failure);
}

Term Workshop::Tuned::rare_type() {
  const Rule* rule = workshop_.aim_at(type_targets_);
  std::vector<Term> found = rule == nullptr ? std::vector<Term>() : workshop_.instance_of(*rule, 2);
  std::erase_if(
      found, [&](Term input) { return workshop_.store().production(input).sort != syntax.types; });
  return found.empty() ? nullptr : random_.pick(found);
}

Term Workshop::Tuned::rare_term(Term context, Term type) {
  Backward::Request request{{context, nullptr},
                            type == nullptr ? random_.pick({1, 1, 2, 4, 8}) : 1};
  if (type != nullptr) {
    request.known.push_back(type);
  } else {
    request.aim = workshop_.aim_at(workshop_.program_targets());
    if (const Term around = random_.chance(50) ? program_around(*request.aim) : nullptr) {
      return around;
    }
  }
  const std::vector<Term> inputs = workshop_.backward().inputs_for(syntax.typing, request);
  return inputs.empty() ? nullptr : inputs[1];
}

// For a rule about two types, a program that coerces one to the other, or merges them.
Term Workshop::Tuned::program_around(const Rule& rule) {
  if (rule.judgment != syntax.subtyping && rule.judgment != syntax.disjoint) {
    return nullptr;
  }
  const std::vector<Term> inputs = workshop_.instance_of(rule, random_.between(1, 4));
  if (inputs.empty()) {
    return nullptr;
  }
  const Term empty = build.make(syntax.entry.empty);
  const Term left = inputs.end()[-2];
  const Term right = inputs.back();
  if (!build.is_well_formed(empty, left) || !build.is_well_formed(empty, right)) {
    return nullptr;
  }
  const Term first = terms.exactly(empty, left, 1);
  if (rule.judgment == syntax.subtyping) {
    return build.annotate(first, right);
  }
  const Term merge = build.make(syntax.term.merge, {first, terms.exactly(empty, right, 1)});
  const Term common = build.overlap(left, right);
  return common == nullptr ? merge : build.annotate(merge, common);
}

// Values that meet the first premise that relates terms, and null for the other variables.
std::vector<Term> Workshop::Tuned::from_first_premise(const Proposition& proposition,
                                                      const Backward::Request& request) {
  std::vector<Term> values(proposition.variables.size());
  const auto is_variable = [&](const spec::Schema& input) {
    return input.kind == spec::Schema::Kind::Metavariable && input.index < values.size();
  };
  for (const spec::Formula& premise : proposition.premises()) {
    if (premise.kind == spec::Formula::Kind::Judge && !premise.negated &&
        !workshop_.backward().is_mere_check(premise.judgment) &&
        std::ranges::all_of(premise.inputs, is_variable)) {
      const std::vector<Term> inputs = workshop_.backward().inputs_for(premise.judgment, request);
      for (std::size_t place = 0; place < inputs.size(); ++place) {
        values[premise.inputs[place].index] = inputs[place];
      }
      break;
    }
  }
  return values;
}

// Fills in what it can of `values`. What stays null is left to the rules.
void Workshop::Tuned::fill(const Proposition& proposition, int size, std::vector<Term>& values) {
  const std::vector<Proposition::Variable>& variables = proposition.variables;
  const auto has = [&](SortId sort) {
    return std::ranges::count(variables, sort, &Proposition::Variable::sort) > 0;
  };
  const bool is_open = has(syntax.contexts) || free_names_of(workshop_.calculus(), proposition) > 0;
  types.inhabited = has(syntax.terms);
  const int entries = is_open ? random_.between(0, std::min(size / 2, 4)) : 0;
  const Term context = has(syntax.contexts) && values[0] != nullptr
                           ? values[0]
                           : types.context(entries, has(syntax.terms) || random_.chance(10));
  RelatedTypes related(build, types, random_, context);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const SortId sort = variables[i].sort;
    if (values[i] != nullptr) {
      if (sort == syntax.types) {
        related.add(values[i]);
      }
    } else if (sort == syntax.contexts) {
      values[i] = context;
    } else if (sort == syntax.terms) {
      values[i] = term_for_case(context, is_open, size);
    } else if (sort == syntax.types) {
      values[i] = i < 2 || random_.chance(85) ? related.next(size) : nullptr;
    } else if (sort == syntax.instances) {
      values[i] = related.instance();
    } else if (sort == syntax.type_variables && !variables[i].is_declared) {
      values[i] = related.favourite_name();
    }
  }
}

Term Workshop::Tuned::term_for_case(Term context, bool is_open, int size) {
  if (!workshop_.program_targets().edited.empty() && random_.chance(45)) {
    if (const Term aimed = rare_term(context, nullptr)) {
      // Output from its parts shows whether, and in what order, the rule evaluates them.
      types.style.noise = random_.pick({types.style.noise, 80});
      return terms.flesh_out(context, aimed, size);
    }
  }
  const Term term = is_open ? terms.any(context, size) : terms.program(size);
  const Term surprise = terms.surprise(context);
  return surprise != nullptr && (term == nullptr || random_.chance(50)) ? surprise : term;
}

}  // namespace fand
