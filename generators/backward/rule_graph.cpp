#include "generators/backward/rule_graph.h"

#include <algorithm>

namespace fand {

using spec::Formula;

RuleGraph::RuleGraph(const Calculus& calculus) : calculus_(calculus) {
  const std::size_t count = calculus.judgments.size();
  distances_.assign(count, std::vector<int>(count, kUnreachable));
  for (std::size_t from = 0; from < count; ++from) {
    for (const Rule& rule : calculus.judgments[from].rules) {
      for (const JudgmentId to : spec::judgments_asked(*rule.written)) {
        distances_[from][to] = 1;
      }
      spec::Rule positive = *rule.written;
      std::erase_if(positive.premises, [](const Formula& premise) { return premise.negated; });
      needed_.push_back(spec::judgments_asked(positive));
    }
  }
  for (std::size_t via = 0; via < count; ++via) {
    for (std::vector<int>& row : distances_) {
      for (std::size_t to = 0; row[via] < kUnreachable && to < count; ++to) {
        row[to] = std::min(row[to], row[via] + distances_[via][to]);
      }
    }
  }
  for (std::size_t id = 0; id < count; ++id) {
    recursive_.push_back(distances_[id][id] < kUnreachable);
    distances_[id][id] = 0;
  }

  heights_.assign(count, kUnreachable);
  for (std::vector<int> before; before != heights_;) {
    before = heights_;
    for (std::size_t id = 0; id < count; ++id) {
      heights_[id] = calculus.judgments[id].rules.empty() ? 0 : heights_[id];
      for (const Rule& rule : calculus.judgments[id].rules) {
        heights_[id] = std::min(heights_[id], height(rule));
      }
    }
  }
  for (const Judgment& judgment : calculus.judgments) {
    for (const Rule& rule : judgment.rules) {
      rule_heights_.push_back(height(rule));
    }
  }
}

int RuleGraph::distance(const Rule& rule, JudgmentId to) const {
  int nearest = kUnreachable;
  for (const JudgmentId next : needed_[rule.serial]) {
    nearest = std::min(nearest, distances_[next][to]);
  }
  return nearest;
}

int RuleGraph::height(const Rule& rule) const {
  int tallest = 0;
  for (const Formula& premise : rule.written->premises) {
    if (premise.kind == Formula::Kind::Judge && !premise.negated) {
      tallest = std::max(tallest, heights_[premise.judgment] + 1);
    }
  }
  return std::min(tallest, kUnreachable);
}

std::vector<const Rule*> RuleGraph::rules_below(const Rule& rule, std::size_t steps) const {
  spec::Rule start = *rule.written;
  if (steps < rule.steps.size()) {
    start.premises.resize(rule.steps[steps].premise);
    start.conclusion = {};
  }
  return rules_from(spec::judgments_asked(start));
}

std::vector<const Rule*> RuleGraph::rules_from(JudgmentId judgment) const {
  return rules_from(std::vector{judgment});
}

std::vector<const Rule*> RuleGraph::rules_from(const std::vector<JudgmentId>& judgments) const {
  std::vector<const Rule*> rules;
  for (std::size_t id = 0; id < distances_.size(); ++id) {
    const auto leads_there = [&](JudgmentId from) {
      return leads_to(from, static_cast<JudgmentId>(id));
    };
    if (std::ranges::any_of(judgments, leads_there)) {
      for (const Rule& each : calculus_.judgments[id].rules) {
        rules.push_back(&each);
      }
    }
  }
  return rules;
}

std::vector<bool> suspect_rules(const Calculus& calculus) {
  std::vector<bool> suspects;
  for (const Judgment& judgment : calculus.judgments) {
    for (const Rule& rule : judgment.rules) {
      suspects.push_back(rule.edited && rule.conclusion.file == calculus.last_file);
    }
  }
  const bool are_few = 3 * std::ranges::count(suspects, true) < std::ssize(suspects);
  return are_few ? suspects : std::vector<bool>(suspects.size());
}

}  // namespace fand
