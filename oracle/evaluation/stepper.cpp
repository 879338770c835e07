#include "oracle/evaluation/stepper.h"

#include <algorithm>
#include <memory>

#include "checker/programs/reader.h"

namespace fand {
namespace {

// Terms are never freed one by one. So once the steps have left enough garbage, the state is
// copied to a store of the stepper's own, and the one before is dropped.
class Stepper {
 public:
  Stepper(const Calculus& calculus, Store& home, const SearchOptions& options, const Tracer& trace)
      : calculus_(calculus), home_(home), options_(options), trace_(trace), store_(&home) {
    options_.record = trace != nullptr;
    solver_ = std::make_unique<Solver>(calculus_, home_, options_);
    collect_at_ = home.bytes_used() + kGarbageBytes;
  }

  Outcome run(const Semantics& semantics, Term state, const Console& console) {
    if (semantics.start) {
      const Answer* loaded = ask(*semantics.start, state);
      if (loaded == nullptr) {
        return {Outcome::Kind::Stuck, state, {}};
      }
      state = loaded->outputs()[0];
    }
    if (trace_) {
      trace_({}, state);
    }
    while (const Answer* step = semantics.step ? ask(*semantics.step, state) : nullptr) {
      state = step->outputs()[0];
      if (trace_) {
        trace_(rules_of(*step), state);
      }
      if (const Term text = effect(*step, "Prints")) {
        console.write_line(text->text());
      }
      if (const Term text = effect(*step, "Fails")) {
        return {Outcome::Kind::Failed, nullptr, std::string(text->text())};
      }
      if (++steps_ + solver_->steps() > options_.steps) {
        return {.kind = Outcome::Kind::OutOfSteps};
      }
      if (store_->bytes_used() + solver_->steps() * kBytesPerGoal > collect_at_) {
        state = collect(state);
      }
    }
    const Answer* result = ask(semantics.result, state);
    if (result == nullptr && !semantics.step && solver_->has_met_cycle()) {
      throw Error(Diagnostic(Code::StepLimit, "evaluation never ends: it needs its own result"));
    }
    const Terms outputs = result == nullptr ? Terms() : result->outputs();
    const Term last = outputs.empty() ? state : outputs[0];
    const bool is_home = store_ == &home_;
    return {.kind = result == nullptr ? Outcome::Kind::Stuck : Outcome::Kind::Value,
            .value = is_home ? last : home_.import(last),
            .world = is_home && outputs.size() > 1 ? outputs[1] : nullptr};
  }

 private:
  static constexpr std::size_t kGarbageBytes = std::size_t{8} << 20;
  static constexpr std::size_t kBytesPerGoal = 64;

  static std::vector<std::string> rules_of(const Answer& step) {
    std::vector<std::string> rules;
    for (const Answer* inner = &step; inner != nullptr;) {
      rules.push_back(inner->rule->name);
      const auto premises = inner->premises();
      const auto next = std::ranges::find_if(premises, [&](const Answer* premise) {
        return premise != nullptr && premise->goal->judgment == step.goal->judgment;
      });
      inner = next == premises.end() ? nullptr : *next;
    }
    return rules;
  }

  const Answer* ask(JudgmentId judgment, Term state) {
    return solver_->solve(judgment, with_empty_contexts(calculus_, *store_, judgment, {&state, 1}));
  }

  [[nodiscard]] Term effect(const Answer& step, std::string_view constructor) const {
    const Term label = step.outputs().size() > 1 ? step.outputs()[1] : nullptr;
    const bool matches = label != nullptr && !label->is_leaf() && label->arity == 1 &&
                         label->child(0)->constructor == kString &&
                         store_->production(label).name == constructor;
    return matches ? label->child(0) : nullptr;
  }

  Term collect(Term state) {
    auto next = std::make_unique<Store>(calculus_.grammar, Limits{.steps = options_.steps});
    const Term copy = next->import(state);
    steps_ += solver_->steps();
    solver_ = std::make_unique<Solver>(calculus_, *next, options_);
    own_ = std::move(next);
    store_ = own_.get();
    collect_at_ = 4 * store_->bytes_used() + kGarbageBytes;
    return copy;
  }

  const Calculus& calculus_;
  Store& home_;
  SearchOptions options_;
  const Tracer& trace_;
  Store* store_;
  std::unique_ptr<Store> own_;
  std::unique_ptr<Solver> solver_;
  std::size_t collect_at_ = 0;
  std::uint64_t steps_ = 0;  // All but those of the present solver.
};

}  // namespace

Outcome run_by_rules(const Calculus& calculus, Store& store, const Semantics& semantics,
                     Term program, const Console& console, const SearchOptions& options,
                     const Tracer& trace) {
  return Stepper(calculus, store, options, trace).run(semantics, program, console);
}

}  // namespace fand
