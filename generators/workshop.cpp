#include "generators/workshop.h"

#include <algorithm>

#include "checker/programs/reader.h"
#include "generators/fand/related_types.h"

namespace fand {
namespace {

// A variant whose rules loop must not cost much for each sample.
constexpr std::uint64_t kStepsPerSample = 400'000;

}  // namespace

std::size_t free_names_of(const Calculus& calculus, const Proposition& proposition) {
  const auto is_context = [&](SortId sort) { return calculus.grammar.is_context(sort); };
  const auto takes_context = [&](JudgmentId id) {
    return std::ranges::any_of(calculus.judgments[id].inputs, is_context);
  };
  const spec::Rule& lines = *proposition.lines;
  const bool has_context =
      std::ranges::count(lines.premises, spec::Formula::Kind::Lookup, &spec::Formula::kind) > 0 ||
      std::ranges::any_of(spec::judgments_asked(lines), takes_context);
  return has_context ? 0 : 2;
}

void throw_no_programs(const Calculus& calculus) {
  throw Error(Diagnostic(Code::NoPrograms,
                         "no program was found that `" + calculus.name + "` accepts and runs"));
}

Workshop::Tuned::Tuned(Workshop& workshop, const Calculus& calculus)
    : syntax(calculus),
      build(syntax, workshop.solver_, workshop.vocabulary_),
      types(build, workshop.random_, [&](Term context) { return workshop.rare_type(context); }),
      terms(build, types, workshop.random_,
            [&](Term context, Term type) { return workshop.rare_term(context, type); }) {}

Workshop::Workshop(const Calculus& calculus, const Externals* externals)
    : store_(calculus.grammar),
      solver_(calculus, store_, {.steps = kStepsPerSample, .externals = externals}),
      vocabulary_(calculus, store_),
      graph_(calculus),
      sampler_(vocabulary_, random_),
      backward_(solver_, vocabulary_, graph_, random_) {
  if (calculus.check) {
    program_targets_ = targets_among(graph_.rules_from(*calculus.check));
  }
  if (ml::Syntax::describes(calculus)) {
    polyr_ = std::make_unique<ml::PolyrTerms>(store_, random_);
  }
  if (calculus.check && calculus.check == calculus.find_judgment("target-typing") &&
      ExistsSyntax::describes(calculus.grammar)) {
    exists_ = std::make_unique<ExistsTerms>(store_, random_);
  }
  if (FandSyntax::describes(calculus)) {
    tuned_ = std::make_unique<Tuned>(*this, calculus);
    std::vector<const Rule*> about_types = program_targets_.all;
    std::erase_if(about_types, [&](const Rule* rule) {
      const Judgment& judgment = calculus.judgments[rule->judgment];
      return std::ranges::count(judgment.inputs, tuned_->syntax.types) == 0;
    });
    type_targets_ = targets_among(std::move(about_types));
  }
}

void Workshop::clear() {
  solver_.clear();
  store_.clear();
}

void Workshop::reseed(std::uint64_t seed) {
  solver_.clear();
  random_ = Random(seed);
  if (tuned_) {
    tuned_->types.style = Style::random(random_);
    tuned_->terms.forget_surprise();
  }
}

Workshop::Targets Workshop::targets_among(std::vector<const Rule*> rules) {
  Targets targets{std::move(rules), {}};
  std::ranges::copy_if(targets.all, std::back_inserter(targets.edited), &Rule::edited);
  return targets;
}

// A fault is most likely in a rule that the user has just written.
const Rule* Workshop::aim_at(const Targets& targets) {
  if (targets.all.empty()) {
    return nullptr;
  }
  return random_.pick(!targets.edited.empty() && random_.chance(60) ? targets.edited : targets.all);
}

std::vector<Term> Workshop::instance_of(const Rule& rule, int size) {
  return backward_.inputs_for(rule.judgment, {.size = size, .aim = &rule});
}

Term Workshop::rare_type(Term /*context*/) {
  const Rule* rule = aim_at(type_targets_);
  std::vector<Term> types = rule == nullptr ? std::vector<Term>() : instance_of(*rule, 2);
  std::erase_if(types,
                [&](Term input) { return store_.production(input).sort != tuned_->syntax.types; });
  return types.empty() ? nullptr : random_.pick(types);
}

Term Workshop::rare_term(Term context, Term type) {
  Backward::Request request{{context, nullptr},
                            type == nullptr ? random_.pick({1, 1, 2, 4, 8}) : 1};
  if (type != nullptr) {
    request.known.push_back(type);
  } else {
    request.aim = aim_at(program_targets_);
    if (const Term around = random_.chance(50) ? program_around(*request.aim) : nullptr) {
      return around;
    }
  }
  const std::vector<Term> inputs = backward_.inputs_for(tuned_->syntax.typing, request);
  return inputs.empty() ? nullptr : inputs[1];
}

// For a rule about two types, a program that coerces one to the other, or merges them.
Term Workshop::program_around(const Rule& rule) {
  const FandSyntax& syntax = tuned_->syntax;
  FandBuilder& build = tuned_->build;
  if (rule.judgment != syntax.subtyping && rule.judgment != syntax.disjoint) {
    return nullptr;
  }
  const std::vector<Term> inputs = instance_of(rule, random_.between(1, 4));
  if (inputs.empty()) {
    return nullptr;
  }
  const Term empty = build.make(syntax.entry.empty);
  const Term left = inputs.end()[-2];
  const Term right = inputs.back();
  if (!build.is_well_formed(empty, left) || !build.is_well_formed(empty, right)) {
    return nullptr;
  }
  const Term first = tuned_->terms.exactly(empty, left, 1);
  if (rule.judgment == syntax.subtyping) {
    return build.annotate(first, right);
  }
  const Term merge = build.make(syntax.term.merge, {first, tuned_->terms.exactly(empty, right, 1)});
  const Term common = build.overlap(left, right);
  return common == nullptr ? merge : build.annotate(merge, common);
}

Term Workshop::program(int size) {
  constexpr int kTries = 200;
  const JudgmentId check = checking_judgment(calculus());
  const Term unknown = nullptr;
  for (int tries = 0; tries < kTries; ++tries) {
    std::vector<Term> inputs = with_empty_contexts(calculus(), store_, check, {&unknown, 1});
    const std::size_t subject = calculus().subject_of(check);
    if (polyr_) {
      const Term typed = polyr_->program(size);
      inputs[subject] = typed == nullptr ? nullptr : polyr_->syntax.erased(typed);
    } else if (exists_ && tries < kTries / 2) {
      inputs[subject] = exists_->program(size, false);
    } else if (tuned_ && tries < kTries / 2) {
      inputs[subject] = tuned_->terms.program(size * 3 / 4);
    } else {
      inputs = backward_.inputs_for(
          check, {inputs, size, random_.chance(50) ? aim_at(program_targets_) : nullptr});
    }
    if (!inputs.empty() && inputs[subject] != nullptr &&
        solver_.first(solver_.goal(check, inputs, 1)) != nullptr) {
      return inputs[subject];
    }
  }
  return nullptr;
}

Term Workshop::near_miss(int size) {
  if (tuned_ && random_.chance(50)) {
    return tuned_->terms.near_miss(tuned_->build.make(tuned_->syntax.entry.empty), size);
  }
  const Term original = program(size);
  if (polyr_ && original != nullptr && random_.chance(60)) {
    return polyr_->relabelled(original);
  }
  return original == nullptr
             ? nullptr
             : sampler_.mutate(original, store_.production(original).sort, {}, {original});
}

Term Workshop::polyr_case(int size) {
  const Term term = polyr_->any(2 * size);
  if (term == nullptr || random_.chance(70)) {
    return term;
  }
  return random_.chance(70) ? polyr_->relabelled(term)
                            : sampler_.mutate(term, store_.production(term).sort, {}, {term});
}

std::vector<Term> Workshop::case_for(const Proposition& proposition, int size) {
  if (polyr_ && proposition.variables.size() == 1 &&
      proposition.variables[0].sort == polyr_->syntax.production(ml::Form::Var).sort &&
      random_.chance(95)) {
    return {polyr_case(size)};
  }
  if (exists_ && proposition.variables.size() == 1 &&
      proposition.variables[0].sort == calculus().judgments[*calculus().check].inputs.back() &&
      random_.chance(70)) {
    return {exists_->program(size, random_.chance(20))};
  }
  auto [entry, is_new] = targets_.try_emplace(&proposition);
  if (is_new) {
    entry->second = targets_among(graph_.rules_from(spec::judgments_asked(*proposition.lines)));
  }
  Backward::Request request{.size = random_.between(1, size)};
  request.aim = random_.chance(70) ? aim_at(entry->second) : nullptr;
  std::vector<Term> values;
  switch (random_.weighted(std::array{tuned_ ? 12 : 0, 6, 1})) {
    case 0:
      values = random_.chance(25) ? from_first_premise(proposition, request)
                                  : std::vector<Term>(proposition.variables.size());
      fill_from_tuned(proposition, size, values);
      request.known = values;
      if (std::ranges::count(values, nullptr) > 0) {
        values = backward_.inputs_for(proposition, request);
      }
      break;
    case 1:
      values = backward_.inputs_for(proposition, request);
      break;
    default:
      values = from_grammar(proposition, size);
  }
  if (!values.empty() && random_.chance(25)) {
    mutate(proposition, values);
  }
  return values;
}

std::vector<Term> Workshop::from_grammar(const Proposition& proposition, int size) {
  Scope scope = vocabulary_.free_scope(free_names_of(calculus(), proposition));
  std::vector<Term> values;
  for (const Proposition::Variable& variable : proposition.variables) {
    if (variable.is_declared) {
      scope.push_back({variable.sort, vocabulary_.new_name(variable.sort, scope)});
    }
    values.push_back(variable.is_declared
                         ? scope.back().name
                         : sampler_.term(variable.sort, scope, random_.between(1, size / 2)));
    if (values.back() == nullptr) {
      return {};
    }
  }
  return values;
}

// Values that meet the first premise that relates terms, and null for the other variables.
std::vector<Term> Workshop::from_first_premise(const Proposition& proposition,
                                               const Backward::Request& request) {
  std::vector<Term> values(proposition.variables.size());
  const auto is_variable = [&](const spec::Schema& input) {
    return input.kind == spec::Schema::Kind::Metavariable && input.index < values.size();
  };
  for (const spec::Formula& premise : proposition.premises()) {
    if (premise.kind == spec::Formula::Kind::Judge && !premise.negated &&
        !backward_.is_mere_check(premise.judgment) &&
        std::ranges::all_of(premise.inputs, is_variable)) {
      const std::vector<Term> inputs = backward_.inputs_for(premise.judgment, request);
      for (std::size_t place = 0; place < inputs.size(); ++place) {
        values[premise.inputs[place].index] = inputs[place];
      }
      break;
    }
  }
  return values;
}

// Fills in what it can of `values`. What stays null is left to the rules.
void Workshop::fill_from_tuned(const Proposition& proposition, int size,
                               std::vector<Term>& values) {
  const FandSyntax& syntax = tuned_->syntax;
  const std::vector<Proposition::Variable>& variables = proposition.variables;
  const auto has = [&](SortId sort) {
    return std::ranges::count(variables, sort, &Proposition::Variable::sort) > 0;
  };
  const bool is_open = has(syntax.contexts) || free_names_of(calculus(), proposition) > 0;
  tuned_->types.inhabited = has(syntax.terms);
  const int entries = is_open ? random_.between(0, std::min(size / 2, 4)) : 0;
  const Term context =
      has(syntax.contexts) && values[0] != nullptr
          ? values[0]
          : tuned_->types.context(entries, has(syntax.terms) || random_.chance(10));
  RelatedTypes related(tuned_->build, tuned_->types, random_, context);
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

Term Workshop::term_for_case(Term context, bool is_open, int size) {
  TermGenerator& terms = tuned_->terms;
  if (!program_targets_.edited.empty() && random_.chance(30)) {
    if (const Term aimed = rare_term(context, nullptr)) {
      return terms.flesh_out(context, aimed, size);
    }
  }
  const Term term = is_open ? terms.any(context, size) : terms.program(size);
  const Term surprise = terms.surprise(context);
  return surprise != nullptr && (term == nullptr || random_.chance(50)) ? surprise : term;
}

void Workshop::mutate(const Proposition& proposition, std::vector<Term>& values) {
  const std::size_t chosen = random_.below(values.size());
  const Proposition::Variable& variable = proposition.variables[chosen];
  Scope scope;
  for (std::size_t i = 0; i < chosen; ++i) {
    if (vocabulary_.is_context(proposition.variables[i].sort)) {
      vocabulary_.add_declared(values[i], scope);
    } else if (proposition.variables[i].is_declared) {
      scope.push_back({proposition.variables[i].sort, values[i]});
    }
  }
  if (!variable.is_declared) {
    values[chosen] = sampler_.mutate(values[chosen], variable.sort, scope, values);
  }
}

}  // namespace fand
