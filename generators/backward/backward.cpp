#include "generators/backward/backward.h"

#include <algorithm>
#include <array>
#include <ranges>
#include <utility>

#include "checker/terms/binding.h"

namespace fand {
namespace {

using spec::Formula;
using spec::Schema;

bool may_match(const std::vector<Schema>& schemas, const std::vector<Partial*>& partials) {
  return std::ranges::equal(schemas, partials, [](const Schema& schema, Partial* partial) {
    return partial == nullptr || schema.kind != Schema::Kind::Constructor ||
           Unifier::may_have(partial, schema.index);
  });
}

PlaceSet demand_for(const std::vector<Partial*>& outputs) {
  PlaceSet demand = 0;
  for (std::size_t place = 0; place < outputs.size(); ++place) {
    demand |= outputs[place] == nullptr ? 0 : 1U << place;
  }
  return demand;
}

// An output that nobody demands, such as an elaboration, is left out.
std::vector<int> count_mentions(const spec::Rule& rule, PlaceSet demand) {
  std::vector<int> mentions(rule.metavariables.size());
  const auto count = [&](const Schema& part) {
    if (part.kind == Schema::Kind::Metavariable) {
      ++mentions[part.index];
    }
  };
  for (const Formula& premise : rule.premises) {
    spec::for_each_schema(premise, count);
  }
  for (const Schema& input : rule.conclusion.inputs) {
    for_each_part(input, count);
  }
  for (std::size_t place = 0; place < rule.conclusion.outputs.size(); ++place) {
    if (has_place(demand, place)) {
      for_each_part(rule.conclusion.outputs[place], count);
    }
  }
  return mentions;
}

// Whether it stands for any term, and nothing looks at that term.
bool is_ignored(const Schema& schema, const std::vector<int>& mentions) {
  return schema.kind == Schema::Kind::Wildcard ||
         (schema.kind == Schema::Kind::Metavariable && mentions[schema.index] == 1);
}

// A substitution that is run backwards is taken to change nothing.
const Schema& unsubstituted(const Schema& schema) {
  return schema.kind == Schema::Kind::Substitution ? schema.children[2] : schema;
}

}  // namespace

Backward::Partials Backward::start(const Request& request, const std::vector<SortId>& sorts) {
  constexpr int kEffortPerRule = 8;
  unifier_.reset();
  aim_ = request.aim;
  effort_ = kEffortPerRule * (request.size + 6);
  Partials partials;
  for (std::size_t i = 0; i < sorts.size(); ++i) {
    const Term known = i < request.known.size() ? request.known[i] : nullptr;
    partials.push_back(known == nullptr ? unifier_.unknown(sorts[i])
                                        : unifier_.whole(known, sorts[i]));
  }
  return partials;
}

std::vector<Term> Backward::finish(const Partials& inputs) {
  Scope scope;
  std::vector<Term> terms;
  for (Partial* input : inputs) {
    terms.push_back(unifier_.complete(input, scope));
    if (terms.back() == nullptr) {
      return {};
    }
  }
  return terms;
}

std::vector<Term> Backward::inputs_for(JudgmentId id, const Request& request) {
  const Judgment& judgment = calculus_.judgments[id];
  const Partials inputs = start(request, judgment.inputs);
  Partials outputs(judgment.outputs.size());
  for (std::size_t i = inputs.size(); i < request.known.size(); ++i) {
    const std::size_t place = i - inputs.size();
    outputs[place] = unifier_.whole(request.known[i], judgment.outputs[place]);
  }
  return derive(id, inputs, outputs, request.size) ? finish(inputs) : std::vector<Term>();
}

std::vector<Term> Backward::inputs_for(const Proposition& theorem, const Request& request) {
  std::vector<SortId> sorts;
  sorts.reserve(theorem.variables.size());
  for (const Proposition::Variable& variable : theorem.variables) {
    sorts.push_back(variable.sort);
  }
  const Partials inputs = start(request, sorts);
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (theorem.variables[i].is_declared) {
      choose_new_name(inputs[i]);
    }
  }
  Use use = use_of(*theorem.lines, 0);
  std::ranges::copy(inputs, use.values.begin());
  return satisfy_premises(use, theorem.premises(), request.size) ? finish(inputs)
                                                                 : std::vector<Term>();
}

bool Backward::derive(JudgmentId id, const Partials& inputs, const Partials& outputs, int size) {
  constexpr int kRulesTried = 3;
  std::vector<Term> known;
  known.reserve(inputs.size());
  for (Partial* input : inputs) {
    known.push_back(unifier_.known(input));
  }
  const Judgment& judgment = calculus_.judgments[id];
  if (!inputs.empty() && std::ranges::count(known, nullptr) == 0) {
    return ask_engine(id, known, outputs);
  }
  if (judgment.rules.empty()) {
    return !judgment.has_rules();
  }
  std::vector<int> weights = weigh_rules(judgment, inputs, outputs, size);
  for (int tries = 0;
       tries < kRulesTried && --effort_ > 0 && std::ranges::count(weights, 0) < std::ssize(weights);
       ++tries) {
    const std::size_t chosen = random_.weighted(weights);
    const Rule& rule = judgment.rules[chosen];
    const std::size_t mark = unifier_.mark();
    const Rule* const aim = aim_;
    aim_ = &rule == aim ? nullptr : aim;
    if (apply(*rule.written, inputs, outputs, size)) {
      return true;
    }
    unifier_.undo(mark);
    aim_ = aim;
    weights[chosen] = 0;
  }
  return false;
}

bool Backward::ask_engine(JudgmentId judgment, Terms inputs, const Partials& outputs) {
  constexpr int kAnswersTried = 4;
  const Answer* answer = solver_.first(solver_.goal(judgment, inputs, demand_for(outputs)));
  for (int tries = 0; answer != nullptr && tries < kAnswersTried; ++tries) {
    const std::size_t mark = unifier_.mark();
    const auto agrees = [&](std::size_t place) {
      Partial* wanted = outputs[place];
      return wanted == nullptr ||
             unifier_.unify(wanted, unifier_.whole(answer->output(place), wanted->sort));
    };
    if (std::ranges::all_of(std::views::iota(std::size_t{0}, outputs.size()), agrees)) {
      return true;
    }
    unifier_.undo(mark);
    answer = solver_.next(*answer);
  }
  return false;
}

// While there is size to spend, rules with premises are preferred; after that, the lowest are.
// Rules that lead to the aim come before all that.
std::vector<int> Backward::weigh_rules(const Judgment& judgment, const Partials& inputs,
                                       const Partials& outputs, int size) {
  constexpr int kMostOverrun = 4;
  std::vector<int> weights;
  weights.reserve(judgment.rules.size());
  for (const Rule& rule : judgment.rules) {
    const spec::Rule& written = *rule.written;
    if (!may_match(written.conclusion.inputs, inputs) ||
        !may_match(written.conclusion.outputs, outputs)) {
      weights.push_back(0);
      continue;
    }
    const int height = graph_.known_height(rule);
    const bool looks_up =
        !written.premises.empty() && written.premises[0].kind == Formula::Kind::Lookup;
    int weight = height == 0 ? (looks_up ? 48 : 16) : 1;
    if (size > 1) {
      weight = height == 0 ? (looks_up ? 8 : 3) : 12;
    }
    if (&rule == aim_) {
      weight = size > 4 ? 200 : 2000;
    } else if (aim_ != nullptr && rule.judgment != aim_->judgment &&
               graph_.distance(rule, aim_->judgment) <
                   graph_.distance(rule.judgment, aim_->judgment)) {
      weight = 200;
    }
    weights.push_back(height == 0 || size > -kMostOverrun ? weight : 0);
  }
  return weights;
}

Backward::Use Backward::use_of(const spec::Rule& rule, PlaceSet demand) {
  const auto [entry, is_new] = mentions_.try_emplace({&rule, demand});
  if (is_new) {
    entry->second = count_mentions(rule, demand);
  }
  return {rule, entry->second, Partials(rule.metavariables.size())};
}

bool Backward::apply(const spec::Rule& rule, const Partials& inputs, const Partials& outputs,
                     int size) {
  Use use = use_of(rule, demand_for(outputs));
  const auto fits = [&](const Schema& schema, Partial* partial) {
    return partial == nullptr || unifier_.unify(partial, instantiate(use, schema));
  };
  // A substitution whose result is still unknown waits for the premises.
  const auto guess = [&](const Schema& schema, Partial* output) {
    return output == nullptr || schema.kind != Schema::Kind::Substitution ||
           Unifier::resolve(output)->is_unknown() || fits(unsubstituted(schema), output);
  };
  const auto settle = [&](const Schema& schema, Partial* output) {
    return output == nullptr || compute(use, schema, size - 1);
  };
  const Formula& conclusion = rule.conclusion;
  return std::ranges::equal(conclusion.inputs, inputs, fits) &&
         std::ranges::equal(conclusion.outputs, outputs, fits) &&
         std::ranges::equal(conclusion.outputs, outputs, guess) &&
         satisfy_premises(use, rule.premises, size - 1) &&
         std::ranges::equal(conclusion.outputs, outputs, settle);
}

// Premises that relate terms go first, since they shape them. A check on one term would otherwise
// fix it at random, and leave nothing for the others to choose.
int Backward::lateness(const Formula& premise) const {
  if (premise.negated || premise.kind == Formula::Kind::Occurs) {
    return 3;
  }
  if (premise.kind != Formula::Kind::Judge) {
    return premise.kind == Formula::Kind::Fresh ? 0 : 1;
  }
  return is_mere_check(premise.judgment) ? 2 : 1;
}

bool Backward::is_mere_check(JudgmentId id) const {
  const Judgment& judgment = calculus_.judgments[id];
  const auto is_proper = [&](SortId sort) { return !vocabulary_.is_context(sort); };
  return judgment.outputs.empty() && std::ranges::count_if(judgment.inputs, is_proper) <= 1;
}

bool Backward::satisfy_premises(Use& use, std::span<const Formula> premises, int size) {
  std::vector<const Formula*> order;
  order.reserve(premises.size());
  int sharing = 0;
  for (const Formula& premise : premises) {
    order.push_back(&premise);
    sharing += premise.kind == Formula::Kind::Judge && !premise.negated ? 1 : 0;
  }
  if (random_.chance(20)) {
    random_.shuffle(order);
  }
  std::ranges::stable_sort(order, {}, [&](const Formula* premise) { return lateness(*premise); });
  return std::ranges::all_of(order, [&](const Formula* premise) {
    const int share = size <= 0 ? size : random_.between(1, 2 * size / std::max(sharing, 1) - 1);
    return satisfy(use, *premise, std::min(share, size));
  });
}

bool Backward::satisfy(Use& use, const Formula& premise, int size) {
  const auto is_computed = [&](const Schema& schema) { return compute(use, schema, size); };
  if (premise.kind == Formula::Kind::Match && !premise.negated) {
    const Schema& input = unsubstituted(premise.inputs[0]);
    return unifier_.unify(instantiate(use, premise.outputs[0]), instantiate(use, input)) &&
           is_computed(input) && is_computed(premise.outputs[0]);
  }
  if (!std::ranges::all_of(premise.inputs, is_computed) ||
      !std::ranges::all_of(premise.outputs, is_computed)) {
    return false;
  }
  if (premise.negated || premise.kind == Formula::Kind::Occurs) {
    return holds_if_known(use, premise);
  }
  if (premise.kind == Formula::Kind::Fresh) {
    return choose_new_name(instantiate(use, premise.outputs[0]));
  }
  if (premise.kind == Formula::Kind::Lookup) {
    return look_up(instantiate(use, premise.inputs[0]), instantiate(use, premise.outputs[0]));
  }
  Partials outputs;
  outputs.reserve(premise.outputs.size());
  for (const Schema& output : premise.outputs) {
    outputs.push_back(is_ignored(output, use.mentions) ? nullptr : instantiate(use, output));
  }
  return judge(use, premise.judgment, premise.inputs, outputs, size);
}

// A recursive function is run forwards only, so its inputs are chosen first.
bool Backward::judge(Use& use, JudgmentId id, const Schemas& inputs, const Partials& outputs,
                     int size) {
  const Judgment& judgment = calculus_.judgments[id];
  // The links of a group are added when the term is whole.
  if (judgment.helper_key.starts_with("open") || judgment.helper_key.starts_with("close:")) {
    return outputs[0] == nullptr || opened(instantiate(use, inputs.back()), outputs[0]);
  }
  const bool only_forward =
      judgment.is_function && (graph_.is_recursive(id) || judgment.rules.empty());
  Partials arguments;
  arguments.reserve(inputs.size());
  for (const Schema& input : inputs) {
    arguments.push_back(instantiate(use, input));
    if (only_forward && force(use, arguments.back()) == nullptr) {
      return false;
    }
  }
  return derive(id, arguments, outputs, size);
}

bool Backward::opened(Partial* term, Partial* bare) {
  while (!Unifier::resolve(term)->is_unknown() &&
         vocabulary_.grammar().productions[Unifier::resolve(term)->constructor].is_link) {
    term = unifier_.child(term, 1);
  }
  return unifier_.unify(term, bare);
}

// Picks an entry that fits. If the context's start is still unknown, it may add one there.
bool Backward::look_up(Partial* context, Partial* wanted) {
  Partials entries;
  for (; unifier_.child(context, 0) != nullptr; context = unifier_.child(context, 0)) {
    entries.push_back(context);
  }
  random_.shuffle(entries);
  if (Unifier::resolve(context)->is_unknown()) {
    entries.insert(random_.chance(25) ? entries.begin() : entries.end(), context);
  }
  for (Partial* entry : entries) {
    const std::size_t mark = unifier_.mark();
    Partial* key = unifier_.child(wanted, 1);
    if (unifier_.unify(entry, wanted) &&
        (!vocabulary_.is_name(key->sort) || choose_new_name(key))) {
      return true;
    }
    unifier_.undo(mark);
  }
  return false;
}

bool Backward::holds_if_known(Use& use, const Formula& premise) {
  std::vector<Term> inputs;
  inputs.reserve(premise.inputs.size());
  for (const Schema& input : premise.inputs) {
    inputs.push_back(unifier_.known(instantiate(use, input)));
  }
  bool is_known = std::ranges::count(inputs, nullptr) == 0;
  Partials outputs;
  outputs.reserve(premise.outputs.size());
  for (const Schema& output : premise.outputs) {
    outputs.push_back(instantiate(use, output));
    for_each_part(output, [&](const Schema& part) {
      is_known = is_known && (!part.children.empty() || is_ignored(part, use.mentions) ||
                              unifier_.known(instantiate(use, part)) != nullptr);
    });
  }
  if (!is_known) {
    return true;
  }
  const auto gives = [&](Term output) {
    return output != nullptr &&
           unifier_.unify(outputs[0], unifier_.whole(output, outputs[0]->sort));
  };
  const std::size_t mark = unifier_.mark();
  bool holds = false;
  switch (premise.kind) {
    case Formula::Kind::Occurs:
      holds = occurs_free(solver_.store(), inputs[0]->level(), inputs[1]);
      break;
    case Formula::Kind::Lookup:
      holds = gives(newest_entry(solver_.store(), inputs[0], inputs[1]));
      break;
    case Formula::Kind::Match:
      holds = gives(inputs[0]);
      break;
    default:
      holds = ask_engine(premise.judgment, inputs, outputs);
  }
  unifier_.undo(mark);
  return holds != premise.negated;
}

Partial* Backward::instantiate(Use& use, const Schema& schema) {
  switch (schema.kind) {
    case Schema::Kind::Metavariable: {
      Partial*& value = use.values[schema.index];
      return value = value == nullptr ? unifier_.unknown(schema.sort) : value;
    }
    case Schema::Kind::Wildcard:
      return unifier_.unknown(schema.sort);
    case Schema::Kind::Literal:
      return unifier_.whole(
          solver_.store().leaf(static_cast<Leaf>(schema.index), schema.number, schema.text),
          schema.sort);
    case Schema::Kind::Constructor: {
      Partials children;
      children.reserve(schema.children.size());
      for (const Schema& child : schema.children) {
        children.push_back(instantiate(use, child));
      }
      return unifier_.node(schema.index, std::move(children));
    }
    default:
      return result_of(use, schema).value;
  }
}

Backward::Use::Result& Backward::result_of(Use& use, const Schema& schema) {
  const auto found = std::ranges::find_if(
      use.results, [&](const Use::Result& result) { return *result.schema == schema; });
  return found != use.results.end()
             ? *found
             : use.results.emplace_back(Use::Result{&schema, unifier_.unknown(schema.sort)});
}

// Gives values to the calls, substitutions and invented binders in a schema, innermost first.
bool Backward::compute(Use& use, const Schema& schema, int size) {
  if (schema.kind == Schema::Kind::Metavariable) {
    return !use.rule.metavariables[schema.index].is_invented ||
           choose_new_name(instantiate(use, schema));
  }
  if (!std::ranges::all_of(schema.children,
                           [&](const Schema& child) { return compute(use, child, size); })) {
    return false;
  }
  if (!schema.is_computed() || std::exchange(result_of(use, schema).is_computed, true)) {
    return true;
  }
  Partial* const result = instantiate(use, schema);
  if (schema.kind == Schema::Kind::Call) {
    return judge(use, schema.index, schema.children, {result}, size);
  }
  std::array<Term, 3> parts{};
  std::ranges::transform(schema.children, parts.begin(),
                         [&](const Schema& child) { return force(use, instantiate(use, child)); });
  const auto [replacement, name, body] = parts;
  return std::ranges::count(parts, nullptr) == 0 &&
         unifier_.unify(
             result, unifier_.whole(substitute(solver_.store(), replacement, name->level(), body),
                                    schema.sort));
}

// Unless it has been chosen already.
bool Backward::choose_new_name(Partial* name) {
  return !Unifier::resolve(name)->is_unknown() ||
         unifier_.unify(name, unifier_.new_name(name->sort));
}

// Chooses what is still unknown, from the names that the rule's contexts declare.
Term Backward::force(Use& use, Partial* partial) {
  Scope scope;
  for (Partial* value : use.values) {
    if (value != nullptr && vocabulary_.is_context(value->sort) && value != partial) {
      unifier_.add_declared(value, scope);
    }
  }
  return unifier_.complete(partial, scope);
}

}  // namespace fand
