#include "checker/plan/indexing.h"

#include <algorithm>
#include <bit>
#include <map>

namespace fand {
namespace {

bool is_shallow(const Calculus& calculus, const Rule& rule, const std::vector<bool>& shallow) {
  return std::ranges::all_of(rule.steps, [&](const Step& step) {
    return !calculus.asks_rules(step) || shallow[step.judgment];
  });
}

// The judgments from which no recursion can be reached.
std::vector<bool> shallow_judgments(const Calculus& calculus) {
  std::vector<bool> shallow(calculus.judgments.size());
  for (std::vector<bool> before; before != shallow;) {
    before = shallow;
    for (std::size_t id = 0; id < shallow.size(); ++id) {
      shallow[id] = std::ranges::all_of(calculus.judgments[id].rules, [&](const Rule& rule) {
        return is_shallow(calculus, rule, shallow);
      });
    }
  }
  return shallow;
}

bool repeats_metavariable(const Pattern& pattern) {
  return pattern.kind == Pattern::Kind::Slot ||
         std::ranges::any_of(pattern.children, repeats_metavariable);
}

std::size_t words_for(const Judgment& judgment) {
  return (judgment.rules.size() + 63) / 64;
}

// Such as `A != B1 & B2`, where A is a whole input.
bool rules_out_a_constructor(const Rule& rule, const Step& step) {
  return step.kind == Step::Kind::Match && step.negated &&
         step.inputs[0].kind == Pattern::Kind::Slot && step.inputs[0].index < rule.inputs.size() &&
         step.outputs[0].kind == Pattern::Kind::Node &&
         std::ranges::all_of(step.outputs[0].children, &Pattern::matches_anything);
}

void add_to_index(Judgment& judgment, std::size_t number, std::size_t constructors) {
  Rule& rule = judgment.rules[number];
  const std::uint64_t bit = std::uint64_t{1} << (number % 64);
  const auto word = [&](std::size_t place, std::size_t constructor) -> std::uint64_t& {
    return judgment
        .index[(place * constructors + constructor) * judgment.index_words + number / 64];
  };
  for (std::size_t place = 0; place < rule.inputs.size(); ++place) {
    const Pattern& pattern = rule.inputs[place];
    if (pattern.kind == Pattern::Kind::Node) {
      word(place, pattern.index) |= bit;
      continue;
    }
    for (std::size_t constructor = 0; constructor < constructors; ++constructor) {
      word(place, constructor) |= bit;
    }
  }
  for (Step& step : rule.steps) {
    if (!rules_out_a_constructor(rule, step)) {
      break;
    }
    step.is_indexed = true;
    word(step.inputs[0].index, step.outputs[0].index) &= ~bit;
  }
}

// The constructors that a rule's inputs must have, with 0 for any.
using Heads = std::vector<ConstructorId>;

Heads heads_of(const Rule& rule) {
  Heads heads(rule.inputs.size());
  std::ranges::transform(rule.inputs, heads.begin(), [](const Pattern& input) {
    return input.kind == Pattern::Kind::Node ? input.index : ConstructorId{0};
  });
  return heads;
}

bool may_share_a_goal(const Heads& heads, const Heads& others) {
  return std::ranges::equal(heads, others, [](ConstructorId own, ConstructorId other) {
    return own == 0 || other == 0 || own == other;
  });
}

void look_at_later_rules(const Calculus& calculus, Judgment& judgment,
                         const std::vector<bool>& shallow) {
  // For the heads of later rules, whether any such rule leads to recursion.
  std::map<Heads, bool> definite;
  std::map<Heads, bool> open;
  for (auto rule = judgment.rules.rbegin(); rule != judgment.rules.rend(); ++rule) {
    const Heads heads = heads_of(*rule);
    const bool is_deep = !is_shallow(calculus, *rule, shallow);
    const bool is_open = std::ranges::count(heads, 0) > 0;
    rule->is_last = true;
    rule->is_tabled = is_deep;
    const auto compare = [&](const std::pair<const Heads, bool>& later) {
      if (may_share_a_goal(heads, later.first)) {
        rule->is_last = false;
        rule->is_tabled = rule->is_tabled || later.second;
      }
    };
    const auto [first, last] =
        is_open ? std::pair(definite.begin(), definite.end()) : definite.equal_range(heads);
    std::for_each(first, last, compare);
    std::ranges::for_each(open, compare);
    (is_open ? open : definite)[heads] |= is_deep;
  }
}

bool has_only_metavariables_inside(const Pattern& pattern) {
  for (std::size_t child = 0; child < pattern.children.size(); ++child) {
    const Pattern& part = pattern.children[child];
    const bool is_binder = has_place(pattern.binders, child);
    if (!part.matches_anything() && (part.kind != Pattern::Kind::Slot || is_binder)) {
      return false;
    }
  }
  return pattern.kind == Pattern::Kind::Node && std::popcount(pattern.binders) <= 1;
}

// Binders are opened before their scopes are matched.
void add_moves_for_children(const Pattern& pattern, std::uint8_t place, std::vector<Move>& moves) {
  for (const bool binders : {true, false}) {
    for (std::size_t child = 0; child < pattern.children.size(); ++child) {
      const Pattern& part = pattern.children[child];
      if (part.kind == Pattern::Kind::Any || has_place(pattern.binders, child) != binders) {
        continue;
      }
      const Move::Kind taking = binders ? Move::Kind::Open : Move::Kind::Bind;
      moves.push_back({part.kind == Pattern::Kind::Slot ? Move::Kind::Compare : taking, place,
                       static_cast<std::uint8_t>(child), part.index});
    }
  }
}

std::vector<Move> moves_for(const std::vector<Pattern>& patterns) {
  std::vector<Move> moves;
  std::uint8_t place = 0;
  for (const Pattern& pattern : patterns) {
    if (has_only_metavariables_inside(pattern)) {
      moves.push_back({Move::Kind::Constructor, place, 0, pattern.index});
      add_moves_for_children(pattern, place, moves);
    } else if (pattern.kind != Pattern::Kind::Any) {
      moves.push_back({Move::Kind::Walk, place});
    }
    ++place;
  }
  return moves;
}

void add_moves(Rule& rule) {
  rule.compares_inputs = std::ranges::any_of(rule.inputs, repeats_metavariable);
  rule.moves = moves_for(rule.inputs);
  std::erase_if(rule.moves, [](const Move& move) { return move.kind == Move::Kind::Constructor; });
  for (Step& step : rule.steps) {
    step.moves = moves_for(step.outputs);
  }
}

}  // namespace

void index_rules(Calculus& calculus) {
  const std::vector<bool> shallow = shallow_judgments(calculus);
  const std::size_t constructors = calculus.grammar.productions.size();
  for (Judgment& judgment : calculus.judgments) {
    judgment.index_words = words_for(judgment);
    judgment.index.assign(judgment.inputs.size() * constructors * judgment.index_words, 0);
    judgment.frame_size = judgment.inputs.size();
    for (std::size_t number = 0; number < judgment.rules.size(); ++number) {
      Rule& rule = judgment.rules[number];
      add_to_index(judgment, number, constructors);
      add_moves(rule);
      judgment.frame_size = std::max(judgment.frame_size, rule.frame_size);
      judgment.most_steps = std::max(judgment.most_steps, rule.steps.size());
    }
    look_at_later_rules(calculus, judgment, shallow);
    for (Explanation& explanation : judgment.explanations) {
      add_moves(explanation.pattern);
    }
  }
  for (Theorem& theorem : calculus.theorems) {
    for (Proposition& part : theorem.parts) {
      add_moves(part.rule);
      if (part.given_premises) {
        add_moves(part.given_premises->rule);
      }
    }
  }
}

}  // namespace fand
