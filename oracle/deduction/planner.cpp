#include "oracle/deduction/planner.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "oracle/deduction/cases.h"

namespace fand::deduction {
namespace {

std::vector<std::size_t> joined(std::vector<std::size_t> first,
                                const std::vector<std::size_t>& second) {
  logic::append(first, second);
  return first;
}

}  // namespace

std::size_t Plan::open() const {
  return arguments[0].open();
}

std::size_t Planner::add(Lemma lemma, bool is_routine) {
  routine_.resize(routine_.size() + (is_routine ? 1 : 0), setting.lemmas.size());
  setting.lemmas.push_back(std::move(lemma));
  return setting.lemmas.size() - 1;
}

// It stops once more cases than `most_open` have failed.
bool Planner::attempt(Argument& argument, std::size_t most_open) {
  std::size_t open = 0;
  for (Case& each : argument.cases) {
    if (!each.script && open <= most_open) {
      CaseSearch search(setting);
      each.script = search.prove(each.statement);
      each.stuck = each.script ? Goal() : std::move(search.stuck);
      open += each.script ? 0 : 1;
    }
  }
  return open == 0;
}

// A derivation about variables alone is the likeliest, since nothing is lost of it.
std::vector<Argument> Planner::inductions_for(const Clause& statement,
                                              const std::vector<std::string>& subjects) {
  const auto is_hinted = [&](const Expr& term) {
    return term->is_variable() && std::ranges::count(subjects, term->text) > 0;
  };
  std::vector<std::pair<std::pair<bool, bool>, Argument>> ranked;
  for (std::size_t place = 0; place < statement.premises.facts.size(); ++place) {
    const Fact& premise = statement.premises.facts[place];
    if (premise.kind == Fact::Kind::Holds &&
        std::ranges::any_of(
            setting.theory.relations[premise.relation].rules, [&](const Clause& rule) {
              return std::ranges::any_of(rule.premises.facts, [&](const Fact& fact) {
                return fact.core().asks(premise.relation);
              });
            })) {
      ranked.emplace_back(std::pair(!logic::has(premise, is_hinted),
                                    !std::ranges::all_of(premise.terms, &logic::Node::is_variable)),
                          on_derivation(setting.theory, statement, place));
    }
  }
  const bool has_derivation = !ranked.empty();
  for (const Expr& variable : statement.premises.variables) {
    if (variable->sort != kNoSort && !setting.theory.calculus.grammar.sorts[variable->sort].leaf &&
        (!has_derivation || is_hinted(variable))) {
      ranked.emplace_back(std::pair(!is_hinted(variable), true),
                          on_variable(setting.theory, statement, variable));
    }
  }
  std::ranges::stable_sort(ranked, {}, [](const auto& entry) { return entry.first; });
  std::vector<Argument> all;
  std::ranges::transform(ranked, std::back_inserter(all),
                         [](auto& entry) { return std::move(entry.second); });
  return all;
}

std::optional<std::size_t> Planner::guess(const Clause& statement, Lemma::Use use,
                                          const std::vector<std::size_t>& helps, Kind kind) {
  const auto [entry, is_new] = guessed_.try_emplace(statement.name);
  if (!is_new || (kind == Kind::Doubtful && is_refuted_(statement))) {
    return entry->second;
  }
  setting.usable = joined(routine_, helps);
  std::vector<Argument> tries =
      kind == Kind::ByLastPremise ? std::vector{on_derivation(setting.theory, statement,
                                                              statement.premises.facts.size() - 1)}
                                  : inductions_for(statement, {});
  std::erase_if(tries, [](const Argument& argument) { return !argument.premise; });
  tries.push_back(without_induction(statement));
  for (Argument& argument : tries) {
    if (attempt(argument, 0)) {
      entry->second = add({statement, use}, false);
      arguments[*entry->second] = std::move(argument);
      break;
    }
  }
  return entry->second;
}

void Planner::prepare_frames(const Clause& statement) {
  for (const Inside& inside : insides) {
    const auto asks_it = [&](const Fact& fact) { return fact.asks(inside.judgment); };
    if (std::ranges::any_of(statement.premises.facts, asks_it)) {
      if (const std::optional<std::size_t> plugging =
              guess(inside.plugging, Lemma::Use::Backwards, {}, Kind::Inductive)) {
        guess(inside.inclusion, Lemma::Use::Forwards, {*plugging}, Kind::Inductive);
      }
    }
    if (logic::has_fact(logic::negation(with_negations_moved(statement).conclusion), asks_it)) {
      for (const Clause& congruence : inside.congruences) {
        guess(congruence, Lemma::Use::Backwards, {}, Kind::ByLastPremise);
      }
    }
  }
}

Clause Planner::inside_form(Clause statement, std::vector<std::size_t>& bridges) const {
  for (const Inside& inside : insides) {
    const auto inclusion = guessed_.find(inside.inclusion.name);
    for (Fact& premise : statement.premises.facts) {
      if (premise.asks(inside.judgment) && inclusion != guessed_.end() && inclusion->second) {
        premise.relation = inside.relation;
        bridges.push_back(inclusion->second.value());
      }
    }
  }
  return statement;
}

std::vector<std::size_t> Planner::guesses_for(const Clause& statement) {
  std::vector<Clause> clauses;
  for (const Fact& premise : statement.premises.facts) {
    logic::append(clauses, premise.kind == Fact::Kind::Holds
                               ? values_are_final(setting.theory, premise.relation)
                               : std::vector<Clause>());
  }
  logic::append(clauses, holes_are_checked(setting.theory));
  std::vector<std::size_t> proved;
  for (Clause& clause : clauses) {
    clause.name += fmt::format(" {}", clause.premises.facts[0].relation);
    if (const std::optional<std::size_t> lemma =
            guess(clause, Lemma::Use::Forwards, {}, Kind::Doubtful)) {
      proved.push_back(*lemma);
    }
  }
  return proved;
}

// The statement must follow from the argument's own with no induction.
std::optional<Plan> Planner::through(Argument argument, const Clause& statement,
                                     const std::vector<std::size_t>& bridges) {
  if (argument.statement.name == statement.name) {
    return Plan{{std::move(argument)}};
  }
  const std::size_t stronger = add({argument.statement, Lemma::Use::Forwards}, false);
  const std::vector<std::size_t> usable =
      std::exchange(setting.usable, joined(bridges, {stronger}));
  Argument last = without_induction(statement);
  const bool follows = attempt(last, 0);
  setting.usable = usable;
  return follows ? std::optional(Plan{{std::move(argument), std::move(last)}, stronger})
                 : std::nullopt;
}

Plan Planner::plan(const Clause& statement, const std::vector<std::size_t>& hints,
                   const std::vector<std::string>& subjects) {
  constexpr std::size_t kMostOpen = 2;
  constexpr std::uint64_t kWorkPerStatement = 3'000'000;
  setting.hurry_from = setting.work + kWorkPerStatement;
  prepare_frames(statement);
  setting.hurry_from = setting.work + kWorkPerStatement;
  std::vector<std::size_t> usable = joined(routine_, hints);
  for (const Inside& inside : insides) {
    for (const Clause& congruence : inside.congruences) {
      if (const auto found = guessed_.find(congruence.name);
          found != guessed_.end() && found->second) {
        usable.push_back(found->second.value());
      }
    }
  }
  std::vector<std::size_t> bridges;
  Clause stronger = inside_form(with_negations_moved(statement), bridges);
  const bool is_other =
      !bridges.empty() || stronger.premises.facts.size() < statement.premises.facts.size();
  stronger.name += is_other ? " strongly" : "";
  Clause general = with_any_contexts(setting.theory, stronger);
  general.name += " anywhere";

  setting.usable = usable;
  Plan best{{without_induction(statement)}};
  if (attempt(best.arguments[0], 0)) {
    return best;
  }
  std::size_t most_closed = 0;
  const auto try_all = [&](const Clause& form) {
    for (Argument& argument : inductions_for(form, subjects)) {
      const bool is_proved = attempt(argument, kMostOpen);
      const std::size_t closed = argument.cases.size() - argument.open();
      const std::size_t score = is_proved ? SIZE_MAX : 1000 * closed / argument.cases.size();
      if (std::optional<Plan> plan = score > most_closed
                                         ? through(std::move(argument), statement, bridges)
                                         : std::nullopt) {
        best = std::move(*plan);
        most_closed = score;
      }
      if (most_closed == SIZE_MAX) {
        break;
      }
    }
    return most_closed == SIZE_MAX;
  };
  if (try_all(stronger)) {
    return best;
  }
  const std::vector<std::size_t> guesses = guesses_for(stronger);
  setting.usable = joined(usable, guesses);
  const bool is_general = general.premises.variables.size() > stronger.premises.variables.size();
  if ((!guesses.empty() && try_all(stronger)) || (is_other && try_all(statement)) ||
      (is_general && !is_refuted_(general) && try_all(general))) {
    return best;
  }
  attempt(best.arguments[0], SIZE_MAX);
  return best;
}

}  // namespace fand::deduction
