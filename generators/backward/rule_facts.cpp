#include "generators/backward/rule_facts.h"

#include <algorithm>

#include "checker/engine/solver.h"
#include "checker/terms/normal_form.h"
#include "generators/core/sampler.h"

namespace fand {
namespace {

using spec::Formula;
using spec::Schema;
using Role = JudgmentFacts::Role;

Role role_of(const Grammar& grammar, const Judgment& judgment) {
  const std::string& key = judgment.helper_key;
  if (key.starts_with("open") || key.starts_with("close:")) {
    return Role::Identity;
  }
  if (judgment.is_choice || key.starts_with("keys:")) {
    return Role::Needless;
  }
  if (judgment.is_equality || key.starts_with("with:")) {
    return judgment.is_equality ? Role::Equality : Role::Entry;
  }
  if (judgment.is_function || !judgment.has_rules()) {
    return judgment.has_rules() ? Role::Function : Role::Opaque;
  }
  const auto is_proper = [&](SortId sort) {
    return !grammar.is_context(sort) && !grammar.sorts[sort].leaf;
  };
  const bool is_check = judgment.outputs.empty() && judgment.helper != spec::Helper::Transparent &&
                        std::ranges::count_if(judgment.inputs, is_proper) <= 1;
  return is_check ? Role::Check : Role::Shaping;
}

// Tries the judgment on a few small terms, with its contexts empty.
bool tends_to_be_reflexive(const Calculus& calculus, const Vocabulary& vocabulary, JudgmentId id,
                           std::size_t second) {
  constexpr int kSamples = 12;
  Store& store = vocabulary.store();
  Random random(0);
  Sampler sampler(vocabulary, random);
  Solver solver(calculus, store, {.steps = 2000});
  const std::vector<SortId>& sorts = calculus.judgments[id].inputs;
  int held = 0;
  for (int sample = 0; sample < kSamples; ++sample) {
    std::vector<Term> inputs;
    for (const SortId sort : sorts) {
      Scope scope = vocabulary.free_scope(vocabulary.is_name(sort) ? 1 : 0);
      inputs.push_back(
          inputs.size() == second
              ? inputs.back()
              : normalised(store, sampler.term(sort, scope,
                                               vocabulary.is_context(sort) ? 0 : 1 + sample / 3)));
    }
    try {
      solver.clear();
      held +=
          std::ranges::count(inputs, nullptr) == 0 && solver.solve(id, inputs) != nullptr ? 1 : 0;
    } catch (const Error&) {
      return false;
    }
  }
  return 2 * held >= kSamples;
}

JudgmentFacts facts_of(const Calculus& calculus, const Vocabulary& vocabulary, JudgmentId id) {
  const Judgment& judgment = calculus.judgments[id];
  JudgmentFacts facts{.role = role_of(calculus.grammar, judgment),
                      .subject = calculus.subject_of(id)};
  if (facts.role == Role::Entry) {
    facts.constructor = std::stoi(judgment.helper_key.substr(judgment.helper_key.find(':') + 1));
  }
  const bool relates = facts.role == Role::Shaping && judgment.helper == spec::Helper::None;
  for (std::size_t place = 1; relates && place < judgment.inputs.size(); ++place) {
    if (judgment.inputs[place] == judgment.inputs[place - 1] &&
        !vocabulary.is_context(judgment.inputs[place]) &&
        tends_to_be_reflexive(calculus, vocabulary, id, place)) {
      facts.reflexive = {place - 1, place};
    }
  }
  return facts;
}

// A pattern that binds a group is matched by a premise.
std::vector<Schema> heads_of(const spec::Rule& rule, const std::vector<JudgmentFacts>& judgments) {
  std::vector<Schema> heads = rule.conclusion.inputs;
  for (const Formula& premise : rule.premises) {
    if (premise.kind != Formula::Kind::Match || premise.negated ||
        premise.inputs[0].kind != Schema::Kind::Call ||
        judgments[premise.inputs[0].index].role != Role::Identity) {
      continue;
    }
    for (Schema& head : heads) {
      for_each_part(head, [&](Schema& part) {
        part = part == premise.inputs[0].children.back() ? premise.outputs[0] : part;
      });
    }
  }
  return heads;
}

// Whether a term of the constructor can have another of its sort inside.
bool nests(const Grammar& grammar, const Schema& node) {
  return std::ranges::any_of(node.children, [&](const Schema& child) {
    return std::ranges::count(grammar.sorts_within(child.sort), node.sort) > 0;
  });
}

RuleFacts facts_of(const Calculus& calculus, const RuleGraph& graph, const Rule& rule,
                   const std::vector<JudgmentFacts>& judgments) {
  const spec::Rule& written = *rule.written;
  RuleFacts facts{.heads = heads_of(written, judgments),
                  .mentions = count_mentions(written, written.premises),
                  .recurs = graph.distance(rule, rule.judgment) == 0};
  const bool leads_back = graph.distance(rule, rule.judgment) < RuleGraph::kUnreachable;
  std::vector<bool> seen(written.metavariables.size());
  const auto note_repeats = [&](const Schema& part) {
    if (part.kind == Schema::Kind::Metavariable) {
      facts.is_linear = facts.is_linear && !seen[part.index];
      seen[part.index] = true;
    }
  };
  for (const Schema& head : facts.heads) {
    for_each_part(head, [&](const Schema& part) {
      note_repeats(part);
      if (part.kind == Schema::Kind::Metavariable) {
        ++facts.mentions[part.index];
      } else if (part.kind == Schema::Kind::Constructor) {
        facts.recurs = facts.recurs || (leads_back && nests(calculus.grammar, part));
        facts.is_internal = facts.is_internal || calculus.grammar.productions[part.index].internal;
        facts.is_removed = facts.is_removed || calculus.grammar.productions[part.index].removed;
      }
    });
  }
  for (const Schema& output : written.conclusion.outputs) {
    for_each_part(output, note_repeats);
  }
  if (const std::size_t subject = judgments[rule.judgment].subject;
      subject < facts.heads.size() && facts.heads[subject].kind == Schema::Kind::Constructor) {
    facts.subject = facts.heads[subject].index;
  }
  for (const Formula& premise : written.premises) {
    facts.branches += premise.kind == Formula::Kind::Judge && !premise.negated &&
                              calculus.judgments[premise.judgment].group ==
                                  calculus.judgments[rule.judgment].group
                          ? 1
                          : 0;
  }
  facts.is_risky =
      facts.recurs && std::ranges::any_of(written.premises, [&](const Formula& premise) {
        const JudgmentFacts& asked = judgments[premise.judgment];
        return premise.negated || (premise.kind == Formula::Kind::Judge && !premise.is_implicit &&
                                   asked.role != Role::Check && !asked.reflexive &&
                                   calculus.judgments[premise.judgment].group !=
                                       calculus.judgments[rule.judgment].group);
      });
  return facts;
}

}  // namespace

std::vector<int> count_mentions(const spec::Rule& rule, std::span<const Formula> lines) {
  std::vector<int> mentions(rule.metavariables.size());
  for (const Formula& line : lines) {
    spec::for_each_schema(line, [&](const Schema& part) {
      if (part.kind == Schema::Kind::Metavariable) {
        ++mentions[part.index];
      }
    });
  }
  return mentions;
}

CalculusFacts::CalculusFacts(const Calculus& calculus, const Vocabulary& vocabulary,
                             const RuleGraph& graph) {
  for (std::size_t id = 0; id < calculus.judgments.size(); ++id) {
    judgments.push_back(facts_of(calculus, vocabulary, static_cast<JudgmentId>(id)));
  }
  for (const Judgment& judgment : calculus.judgments) {
    for (const Rule& rule : judgment.rules) {
      rules.push_back(facts_of(calculus, graph, rule, judgments));
    }
  }
}

}  // namespace fand
