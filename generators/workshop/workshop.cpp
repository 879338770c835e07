#include "generators/workshop/workshop.h"

#include <algorithm>

#include "checker/terms/normal_form.h"
#include "generators/backward/forward.h"

namespace fand {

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
  for (Term& value : values) {
    value = normalised(store_, value);
  }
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
