#include "generators/workshop/workshop.h"

#include <algorithm>

#include "checker/programs/reader.h"
#include "checker/terms/normal_form.h"
#include "generators/backward/forward.h"

namespace fand {
namespace {

// A variant whose rules loop must not cost much for each sample.
constexpr std::uint64_t kStepsPerSample = 400'000;

void normalise(Store& store, std::vector<Term>& terms) {
  for (Term& term : terms) {
    term = normalised(store, term);
  }
}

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

Workshop::Workshop(const Calculus& calculus, const Externals* externals, bool is_tuned)
    : store_(calculus.grammar),
      solver_(calculus, store_, {.steps = kStepsPerSample, .externals = externals}),
      vocabulary_(calculus, store_),
      graph_(calculus),
      sampler_(vocabulary_, random_),
      backward_(solver_, vocabulary_, graph_, random_),
      sketcher_(calculus, vocabulary_, random_) {
  if (calculus.check) {
    program_targets_ = Targets(graph_.rules_from(*calculus.check));
  }
  const std::vector<bool> is_suspect = suspect_rules(calculus);
  for (const Judgment& judgment : calculus.judgments) {
    for (const Rule& rule : judgment.rules) {
      suspects_.resize(suspects_.size() + (is_suspect[rule.serial] ? 1 : 0), &rule);
    }
  }
  language_ = is_tuned ? tuned_generator_for(*this) : nullptr;
}

void Workshop::clear() {
  solver_.clear();
  store_.clear();
}

void Workshop::reseed(std::uint64_t seed) {
  solver_.clear();
  random_ = Random(seed);
  if (language_) {
    language_->begin_sample();
  }
}

Workshop::Targets::Targets(std::vector<const Rule*> rules) : all(std::move(rules)) {
  std::ranges::copy_if(all, std::back_inserter(edited), &Rule::edited);
}

// A fault is most likely in a rule that the user has just written.
const Rule* Workshop::aim_at(const Targets& targets) {
  if (targets.all.empty()) {
    return nullptr;
  }
  if (const Rule* suspect = a_suspect();
      std::ranges::count(targets.edited, suspect) > 0 && random_.chance(50)) {
    return suspect;
  }
  return random_.pick(!targets.edited.empty() && random_.chance(60) ? targets.edited : targets.all);
}

std::vector<Term> Workshop::instance_of(const Rule& rule, int size) {
  return backward_.inputs_for(rule.judgment, {.size = size, .aim = &rule});
}

// `inputs` are those of the checking judgment, with null for the program.
Term Workshop::derived_program(const std::vector<Term>& inputs, int size) {
  using spec::Schema;
  const JudgmentId check = checking_judgment(calculus());
  const Judgment& judgment = calculus().judgments[check];
  spec::Rule line{.premises = {{.judgment = check}}};
  spec::Proposition typed{.premise_count = 1};
  for (std::size_t place = 0; place < inputs.size(); ++place) {
    const SortId sort = judgment.inputs[place];
    if (vocabulary_.is_context(sort)) {
      line.premises[0].inputs.push_back(
          {Schema::Kind::Constructor, inputs[place]->constructor, sort});
      continue;
    }
    line.premises[0].inputs.push_back(
        {Schema::Kind::Metavariable, static_cast<std::uint16_t>(typed.variables.size()), sort});
    line.metavariables.push_back({"", sort});
    typed.variables.push_back({"", sort, inputs[place] != nullptr});
  }
  for (const SortId sort : judgment.outputs) {
    line.premises[0].outputs.push_back({.sort = sort});
  }
  typed.lines = std::make_shared<spec::Rule>(std::move(line));
  const auto way = random_way(solver_, graph_, random_, typed, size);
  return way ? way->values[0] : nullptr;
}

std::vector<Term> Workshop::within_steps(std::uint64_t steps,
                                         const std::function<std::vector<Term>()>& make) {
  std::vector<Term> made;
  solver_.limit_steps(steps);
  try {
    made = make();
  } catch (const Error& error) {
    if (error.diagnostic.status != Status::Undecided) {
      throw;
    }
  }
  solver_.limit_steps(kStepsPerSample);
  return made;
}

bool Workshop::accepts(const std::vector<Term>& inputs) {
  return !inputs.empty() && std::ranges::count(inputs, nullptr) == 0 &&
         solver_.first(solver_.goal(checking_judgment(calculus()), inputs, 1)) != nullptr;
}

// A large program is seldom made at one go, so a small one is added to.
Term Workshop::grown(std::vector<Term> inputs, int size) {
  const JudgmentId check = checking_judgment(calculus());
  const std::size_t subject = calculus().subject_of(check);
  const auto nodes_of = [&](const std::vector<Term>& terms) {
    return static_cast<int>(node_count(terms[subject]));
  };
  Sketcher::Plan plan{.is_fixed = std::vector(inputs.size(), true)};
  plan.is_fixed[subject] = false;
  for (int tries = 0; tries < 40 + 4 * size && 5 * nodes_of(inputs) < 4 * size; ++tries) {
    plan.edit =
        random_.pick({Sketcher::Edit::Wrap, Sketcher::Edit::Regrow, Sketcher::Edit::Reshape});
    plan.loosens = random_.chance(20);
    const Backward::Request request{
        .size = random_.between(1, std::min((size - nodes_of(inputs)) / 3, 8)),
        .sketch =
            [&](Drafts& drafts) {
              return sketcher_.sketch(drafts, inputs, calculus().judgments[check].inputs, plan);
            },
        .sketch_size = nodes_of(inputs)};
    solver_.clear();
    const std::vector<Term> larger = within_steps(kStepsPerSample / 20, [&] {
      std::vector<Term> made = backward_.inputs_for(check, request);
      const bool is_better = !made.empty() && nodes_of(made) >= nodes_of(inputs) &&
                             nodes_of(made) <= 2 * size && accepts(made);
      return is_better ? made : std::vector<Term>();
    });
    inputs = larger.empty() ? inputs : larger;
  }
  solver_.clear();
  return inputs[subject];
}

Term Workshop::program(int size) {
  constexpr int kTries = 200;
  const JudgmentId check = checking_judgment(calculus());
  const bool is_declarative = calculus().judgments[check].unifies;
  const Term unknown = nullptr;
  for (int tries = 0; tries < kTries; ++tries) {
    std::vector<Term> inputs = with_empty_contexts(calculus(), store_, check, {&unknown, 1});
    const std::size_t subject = calculus().subject_of(check);
    const bool is_tuned = language_ && tries < kTries / 2;
    if (is_tuned) {
      inputs[subject] = language_->program(size);
    } else if (is_declarative) {
      inputs[subject] = derived_program(inputs, size);
    } else {
      inputs =
          backward_.inputs_for(check, {inputs, random_.between(1, size / 2),
                                       random_.chance(30) ? aim_at(program_targets_) : nullptr});
    }
    normalise(store_, inputs);
    if (accepts(inputs)) {
      return is_tuned ? inputs[subject] : grown(inputs, size);
    }
  }
  return nullptr;
}

Term Workshop::workload(int size) {
  const std::optional<Term> tuned = language_ ? language_->workload(size) : std::nullopt;
  // A program may be a fifth short of its size, and a workload should not be.
  return tuned ? *tuned : program(language_ ? size : size + size / 3);
}

Term Workshop::near_miss(int size) {
  const std::optional<Term> tuned = language_ ? language_->near_miss(size) : std::nullopt;
  if (tuned) {
    return *tuned;
  }
  const Term accepted = program(size);
  if (accepted == nullptr || language_ || random_.chance(50)) {
    return mutated(accepted);
  }
  const JudgmentId check = checking_judgment(calculus());
  const std::vector<Term> inputs = with_empty_contexts(calculus(), store_, check, {&accepted, 1});
  const std::size_t subject = calculus().subject_of(check);
  Sketcher::Plan plan{.edit = random_.pick({Sketcher::Edit::Wrap, Sketcher::Edit::Reshape}),
                      .is_fixed = std::vector(inputs.size(), true)};
  plan.is_fixed[subject] = false;
  const auto sketch = [&](Drafts& drafts) {
    return sketcher_.sketch(drafts, inputs, calculus().judgments[check].inputs, plan);
  };
  const std::vector<Term> made =
      backward_.inputs_for(check, {.sketch = sketch, .uses_rules = false});
  return made.empty() ? nullptr : made[subject];
}

Term Workshop::mutated(Term term) {
  return term == nullptr
             ? nullptr
             : normalised(store_, sampler_.mutate(term, store_.production(term).sort, {}, {term}));
}

Backward::Request Workshop::request_for(const Proposition& proposition, int size) {
  auto [entry, is_new] = targets_.try_emplace(&proposition);
  if (is_new) {
    entry->second = Targets(graph_.rules_from(spec::judgments_asked(*proposition.lines)));
    entry->second.free_names = free_names_of(calculus(), proposition);
  }
  Backward::Request request{.size = random_.between(1, size)};
  request.aim = random_.chance(70) ? aim_at(entry->second) : nullptr;
  request.free_names = entry->second.free_names;
  return request;
}

std::vector<Term> Workshop::case_for(const Proposition& proposition, int size) {
  if (auto tuned = language_ ? language_->case_for(proposition, size) : std::nullopt) {
    return std::move(*tuned);
  }
  if (proposition.given_premises) {
    const auto way = random_way(solver_, graph_, random_, proposition, random_.between(1, size));
    return way ? std::vector(way->values.begin(),
                             way->values.begin() + std::ssize(proposition.variables))
               : std::vector<Term>();
  }
  std::vector<Term> values = random_.chance(86)
                                 ? backward_.inputs_for(proposition, request_for(proposition, size))
                                 : from_grammar(proposition, size);
  perturb(proposition, values);
  normalise(store_, values);
  return values;
}

std::vector<Term> Workshop::case_around(const Proposition& proposition,
                                        const std::vector<Term>& fixed, int size) {
  Backward::Request request = request_for(proposition, size);
  request.known = fixed;
  return within_steps(kStepsPerSample, [&] { return backward_.inputs_for(proposition, request); });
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

void Workshop::perturb(const Proposition& proposition, std::vector<Term>& values) {
  if (values.empty() || !random_.chance(25)) {
    return;
  }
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
