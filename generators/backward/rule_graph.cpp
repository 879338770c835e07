#include "generators/backward/rule_graph.h"

#include <algorithm>

namespace fand {

RuleGraph::RuleGraph(const Calculus& calculus) : calculus_(calculus) {
  const std::size_t count = calculus.judgments.size();
  distances_.assign(count, std::vector<int>(count, kUnreachable));
  for (std::size_t from = 0; from < count; ++from) {
    for (const Rule& rule : calculus.judgments[from].rules) {
      for (const Step& step : rule.steps) {
        if (step.asks_judgment()) {
          distances_[from][step.judgment] = 1;
        }
      }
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
  for (const Step& step : rule.steps) {
    if (step.asks_judgment() && !step.negated) {
      nearest = std::min(nearest, distances_[step.judgment][to]);
    }
  }
  return nearest;
}

int RuleGraph::height(const Rule& rule) const {
  int tallest = 0;
  for (const Step& step : rule.steps) {
    if (step.kind == Step::Kind::Judge && !step.negated) {
      tallest = std::max(tallest, heights_[step.judgment] + 1);
    }
  }
  return std::min(tallest, kUnreachable);
}

std::vector<const Rule*> RuleGraph::rules_below(const Rule& rule, std::size_t steps) const {
  std::vector<const Rule*> rules;
  for (std::size_t id = 0; id < distances_.size(); ++id) {
    const auto leads_there = [&](const Step& step) {
      return step.asks_judgment() && leads_to(step.judgment, static_cast<JudgmentId>(id));
    };
    if (std::ranges::any_of(std::span(rule.steps).first(steps), leads_there)) {
      for (const Rule& each : calculus_.judgments[id].rules) {
        rules.push_back(&each);
      }
    }
  }
  return rules;
}

std::vector<const Rule*> RuleGraph::rules_from(JudgmentId judgment) const {
  return rules_below({.steps = {{.judgment = judgment}}}, 1);
}

}  // namespace fand
