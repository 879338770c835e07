#include "oracle/evaluation/state.h"

#include <algorithm>
#include <utility>

#include "checker/programs/reader.h"
#include "checker/terms/binding.h"
#include "checker/terms/free_names.h"

namespace fand {
namespace {

std::size_t count_before(const std::vector<SortId>& sorts, std::size_t place) {
  return std::ranges::count(std::span(sorts).first(place), sorts[place]);
}

}  // namespace

std::optional<std::size_t> State::find(SortId sort, std::size_t earlier) const {
  for (std::size_t number = 0; number < parts_.size(); ++number) {
    if (parts_[number].sort == sort && earlier-- == 0) {
      return number;
    }
  }
  return std::nullopt;
}

std::vector<Term> State::inputs_for(JudgmentId id, Store& store) {
  const Judgment& judgment = calculus_.judgments[id];
  std::vector<Term> inputs;
  std::vector<Term> proper;
  for (std::size_t place = 0; place < judgment.inputs.size(); ++place) {
    const auto part = find(judgment.inputs[place], count_before(judgment.inputs, place));
    inputs.push_back(part ? parts_[*part].term : nullptr);
    if (!calculus_.has_default(judgment, place)) {
      proper.push_back(inputs.back());
    }
  }
  for (std::size_t place = 0; place < inputs.size(); ++place) {
    if (inputs[place] == nullptr) {
      inputs[place] = with_empty_contexts(calculus_, store, id, proper)[place];
      parts_.push_back({judgment.inputs[place], inputs[place]});
    }
  }
  return inputs;
}

void State::start(JudgmentId id, Terms outputs) {
  const std::vector<SortId>& sorts = calculus_.judgments[id].outputs;
  std::vector<Part> parts;
  parts.reserve(outputs.size());
  for (std::size_t place = 0; place < outputs.size(); ++place) {
    parts.push_back({sorts[place], outputs[place]});
  }
  std::ranges::copy_if(parts_, std::back_inserter(parts), [&](const Part& part) {
    return calculus_.grammar.sorts[part.sort].leaf == kName;
  });
  parts_ = std::move(parts);
}

// Where there are more inputs of a sort than outputs, the first ones stay.
void State::prepare_for(JudgmentId step, Store& store) {
  const Judgment& judgment = calculus_.judgments[step];
  inputs_ = inputs_for(step, store);
  for (const SortId sort : judgment.inputs) {
    taken_.push_back(find(sort, count_before(judgment.inputs, taken_.size())).value_or(0));
  }
  for (const SortId sort : judgment.outputs) {
    const auto inputs = static_cast<std::size_t>(std::ranges::count(judgment.inputs, sort));
    const auto outputs = static_cast<std::size_t>(std::ranges::count(judgment.outputs, sort));
    const std::size_t number =
        count_before(judgment.outputs, replaced_.size()) + inputs - std::min(inputs, outputs);
    replaced_.push_back(number < inputs ? find(sort, number) : std::nullopt);
  }
}

Terms State::step_inputs() {
  std::ranges::transform(taken_, inputs_.begin(),
                         [&](std::size_t part) { return parts_[part].term; });
  return inputs_;
}

Term State::step(Terms outputs) {
  Term effect = nullptr;
  const auto* output = outputs.data();
  for (const std::optional<std::size_t> part : replaced_) {
    if (part) {
      parts_[*part].term = *output;
    } else if (effect == nullptr) {
      effect = *output;
    }
    ++output;
  }
  return effect;
}

Term State::main_part() const {
  const auto found = std::ranges::find_if(
      parts_, [&](const Part& part) { return !calculus_.grammar.is_context(part.sort); });
  return (found == parts_.end() ? parts_.front() : *found).term;
}

std::pair<Notation, std::vector<Term>> State::written(JudgmentId step) const {
  const Judgment& judgment = calculus_.judgments[step];
  Notation notation;
  Notation between;  // The tokens since the last place.
  std::vector<Term> terms;
  std::size_t place = 0;
  auto part = replaced_.begin();
  bool follows_part = false;
  for (const Piece& piece : judgment.notation) {
    if (!piece.is_place()) {
      between.push_back(piece);
      continue;
    }
    const auto shown = has_place(judgment.output_places, place++) ? *part++ : std::nullopt;
    if (shown) {
      const Notation separator = follows_part ? between : Notation{{";"}};
      notation.insert(notation.end(), separator.begin(),
                      terms.empty() ? separator.begin() : separator.end());
      notation.push_back(piece);
      terms.push_back(parts_[*shown].term);
    }
    follows_part = shown.has_value();
    between.clear();
  }
  return terms.size() > 1 ? std::pair(notation, terms)
                          : std::pair(Notation(), terms.empty() ? std::vector{main_part()} : terms);
}

void State::steady_names(Store& store) {
  std::vector<Term> terms(parts_.size());
  std::ranges::transform(parts_, terms.begin(), &Part::term);
  const std::vector<Level> older = std::exchange(named_, {});
  for (const Term name : free_names(calculus_.grammar, terms)) {
    named_.push_back(name->level());
    if (std::ranges::count(older, name->level()) > 0) {
      continue;
    }
    std::string spelling(name->text());
    for (int number = 1; !spellings_.insert(spelling).second; ++number) {
      spelling = std::string(name->text()) + std::to_string(number);
    }
    for (Part& part : parts_) {
      part.term = substitute(store, store.name(name->level(), spelling), name->level(), part.term);
    }
  }
}

void State::move_to(Store& store) {
  for (Part& part : parts_) {
    part.term = store.import(part.term);
  }
}

}  // namespace fand
