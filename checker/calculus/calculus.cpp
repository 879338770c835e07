#include "checker/calculus/calculus.h"

#include <algorithm>

namespace fand {

std::vector<Term> spec::Signature::in_written_order(Terms input_terms, Terms output_terms) const {
  std::vector<Term> terms;
  auto input = input_terms.begin();
  auto output = output_terms.begin();
  for (std::size_t place = 0; place < input_terms.size() + output_terms.size(); ++place) {
    const bool is_output = has_place(output_places, place) || input == input_terms.end();
    terms.push_back(is_output ? *output++ : *input++);
  }
  return terms;
}

std::vector<JudgmentId> judgments_of(const spec::Calculus& calculus,
                                     const std::vector<std::string>& calculi) {
  std::vector<JudgmentId> found;
  for (const std::string& name : calculi) {
    for (std::size_t id = 0; id < calculus.judgments.size(); ++id) {
      if (calculus.judgments[id].calculus == name) {
        found.push_back(static_cast<JudgmentId>(id));
      }
    }
  }
  return found;
}

std::vector<JudgmentId> spec::Calculus::visible_judgments() const {
  std::vector<std::string> calculi{name};
  calculi.insert(calculi.end(), used.begin(), used.end());
  return judgments_of(*this, calculi);
}

std::optional<JudgmentId> spec::Calculus::find_judgment(std::string_view judgment) const {
  for (const JudgmentId id : visible_judgments()) {
    if (judgments[id].name == judgment) {
      return id;
    }
  }
  return std::nullopt;
}

std::optional<JudgmentId> spec::Calculus::equality_of(SortId sort) const {
  const auto found = std::ranges::find_if(
      judgments, [&](const Judgment& each) { return each.is_equality && each.inputs[0] == sort; });
  return found == judgments.end()
             ? std::nullopt
             : std::optional(static_cast<JudgmentId>(found - judgments.begin()));
}

bool spec::Calculus::has_default(const Signature& judgment, std::size_t input) const {
  const Sort& sort = grammar.sorts[judgment.inputs[input]];
  return sort.empty || (input + judgment.shared >= judgment.inputs.size() && sort.leaf == kName);
}

std::size_t spec::Calculus::subject_of(JudgmentId judgment) const {
  const std::vector<SortId>& inputs = judgments[judgment].inputs;
  const auto is_context = [&](SortId sort) { return grammar.is_context(sort); };
  return static_cast<std::size_t>(std::ranges::find_if_not(inputs, is_context) - inputs.begin());
}

std::vector<JudgmentId> spec::judgments_asked(const Rule& rule) {
  std::vector<JudgmentId> asked;
  for (const Formula& premise : rule.premises) {
    if (premise.kind == Formula::Kind::Judge) {
      asked.push_back(premise.judgment);
    }
  }
  for_each_schema(rule, [&](const Schema& schema) {
    if (schema.kind == Schema::Kind::Call) {
      asked.push_back(schema.index);
    }
  });
  return asked;
}

std::vector<bool> spec::judgments_below(const Calculus& calculus, const Rule& rule) {
  std::vector<bool> reached(calculus.judgments.size());
  std::vector<const Rule*> pending{&rule};
  while (!pending.empty()) {
    const Rule& next = *pending.back();
    pending.pop_back();
    for (const JudgmentId id : judgments_asked(next)) {
      if (!reached[id]) {
        reached[id] = true;
        for (const RulePtr& below : calculus.judgments[id].rules) {
          pending.push_back(below.get());
        }
      }
    }
  }
  return reached;
}

}  // namespace fand
