// The workshop's programs.

#include <algorithm>
#include <utility>

#include "checker/programs/reader.h"
#include "checker/terms/normal_form.h"
#include "generators/backward/forward.h"
#include "generators/workshop/workshop.h"

namespace fand {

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

// Running the rules backwards reaches rare shapes, but with many side conditions it is slow. So the
// more work it takes for each node, the more programs are assembled. This is measured once, with a
// seed of its own.
void Workshop::prepare() {
  constexpr int kTries = 24;
  constexpr int kRules = 8;
  constexpr double kCheapWork = 2;
  constexpr std::uint64_t kSteps = 1'000'000;
  if (std::exchange(is_prepared_, true) || !calculus().check) {
    return;
  }
  const JudgmentId check = checking_judgment(calculus());
  const Term unknown = nullptr;
  const std::vector<Term> inputs = with_empty_contexts(calculus(), store_, check, {&unknown, 1});
  const Random random = std::exchange(random_, Random(0));
  const std::uint64_t before = backward_.work();
  within_steps(kSteps, [&] {
    Assembler assembler(solver_, vocabulary_, random_, check);
    if (!assembler.practise(inputs)) {
      return std::vector<Term>();
    }
    assembler_.emplace(std::move(assembler));
    double nodes = 1;
    for (int tries = 0; tries < kTries; ++tries) {
      const std::vector<Term> made = backward_.inputs_for(check, {inputs, kRules});
      nodes +=
          accepts(made) ? static_cast<double>(node_count(made[calculus().subject_of(check)])) : 0;
    }
    const double ease = kCheapWork * nodes / static_cast<double>(backward_.work() - before + 1);
    assembled_share_ = 100 - std::clamp(static_cast<int>(100 * ease * ease), 1, 100);
    return std::vector<Term>();
  });
  solver_.clear();
  random_ = random;
}

std::vector<Term> Workshop::assembled_for(const Proposition& proposition, int size) {
  const std::optional<JudgmentId> check = calculus().check;
  const auto checks_a_variable = [&](const spec::Formula& premise) {
    if (premise.kind != spec::Formula::Kind::Judge || premise.negated ||
        premise.judgment != check) {
      return false;
    }
    const spec::Schema& subject = premise.inputs[calculus().subject_of(*check)];
    return subject.kind == spec::Schema::Kind::Metavariable &&
           subject.index < proposition.variables.size();
  };
  const auto premises = proposition.premises();
  const auto premise = std::ranges::find_if(premises, checks_a_variable);
  if (!check || !assembler_ || premise == premises.end()) {
    return {};
  }
  const Term unknown = nullptr;
  const std::vector<Term> inputs = with_empty_contexts(calculus(), store_, *check, {&unknown, 1});
  std::vector<Term> values(proposition.variables.size());
  values[premise->inputs[calculus().subject_of(*check)].index] =
      assembler_->program(inputs, size, a_suspect());
  return values;
}

// Null if this try fails.
Term Workshop::untuned_program(std::vector<Term> inputs, int size) {
  const JudgmentId check = checking_judgment(calculus());
  const std::size_t subject = calculus().subject_of(check);
  prepare();
  if (assembler_ && random_.chance(assembled_share_)) {
    return assembler_->program(inputs, size);
  }
  if (calculus().judgments[check].unifies) {
    inputs[subject] = derived_program(inputs, size);
  } else {
    inputs = backward_.inputs_for(check, {inputs, random_.between(1, size / 2),
                                          random_.chance(30) ? aim_at(program_targets_) : nullptr});
  }
  for (Term& input : inputs) {
    input = normalised(store_, input);
  }
  return accepts(inputs) ? grown(inputs, size) : nullptr;
}

Term Workshop::program(int size) {
  constexpr int kTries = 200;
  constexpr int kMostSmall = 6;
  Term largest = nullptr;
  int small = 0;
  const JudgmentId check = checking_judgment(calculus());
  const Term unknown = nullptr;
  for (int tries = 0; tries < kTries; ++tries) {
    std::vector<Term> inputs = with_empty_contexts(calculus(), store_, check, {&unknown, 1});
    if (language_ && tries < kTries / 2) {
      const Term tuned = inputs[calculus().subject_of(check)] =
          normalised(store_, language_->program(size));
      if (accepts(inputs)) {
        return tuned;
      }
    } else if (const Term made = untuned_program(std::move(inputs), size)) {
      largest = largest == nullptr || node_count(made) > node_count(largest) ? made : largest;
      if (2 * static_cast<int>(node_count(largest)) >= size || ++small == kMostSmall) {
        break;
      }
    }
  }
  return largest;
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

}  // namespace fand
