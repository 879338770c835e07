#include "oracle/evaluation/stepper.h"

#include <algorithm>
#include <memory>

#include "checker/unification/host.h"
#include "oracle/evaluation/state.h"

namespace fand {
namespace {

// Terms are never freed one by one. So once the steps have left enough garbage, the state is
// copied to a store of the stepper's own, and the one before is dropped.
class Stepper {
 public:
  Stepper(const Calculus& calculus, Store& home, const SearchOptions& options,
          const StateTracer& trace)
      : calculus_(calculus), home_(home), options_(options), trace_(trace), store_(&home) {
    options_.record = trace != nullptr || (options.watcher != nullptr && *options.watcher);
    solver_ = std::make_unique<Solver>(calculus_, home_, options_);
    collect_at_ = home.bytes_used() + kGarbageBytes;
  }

  void pay_for_size() { pays_for_size_ = true; }

  Outcome run(const Semantics& semantics, Term program, const Console& console) {
    const JudgmentId first = semantics.start.value_or(semantics.step.value_or(semantics.result));
    State state(calculus_,
                {calculus_.judgments[first].inputs[calculus_.subject_of(first)], program});
    if (semantics.start) {
      const Answer* loaded = ask(*semantics.start, state);
      if (loaded == nullptr) {
        return {Outcome::Kind::Stuck, program, {}};
      }
      state.start(*semantics.start, loaded->outputs());
    }
    if (semantics.step) {
      state.prepare_for(*semantics.step, *store_);
    }
    if (trace_ && semantics.step) {
      show({}, state, *semantics.step);
    }
    const std::optional<JudgmentId> stepping =
        semantics.quick_step ? semantics.quick_step : semantics.step;
    while (const Answer* step =
               stepping ? solver_->solve(*stepping, state.step_inputs()) : nullptr) {
      const Term label = state.step(step->outputs());
      if (trace_) {
        show(rules_of(*step), state, *semantics.step);
      }
      if (const Term text = effect(label, "Prints")) {
        console.write_line(text->text());
      }
      if (const Term text = effect(label, "Fails")) {
        return {Outcome::Kind::Failed, nullptr, std::string(text->text())};
      }
      steps_ += 1 + (pays_for_size_ ? state.main_part()->size / kNodesPerStep : 0);
      if (steps_ + solver_->steps() > options_.steps) {
        return {.kind = Outcome::Kind::OutOfSteps};
      }
      if (store_->bytes_used() + solver_->steps() * kBytesPerGoal > collect_at_) {
        collect(state);
      }
    }
    const Answer* result = ask(semantics.result, state);
    if (result == nullptr && !semantics.step && solver_->has_met_cycle()) {
      throw Error(Diagnostic(Code::StepLimit, "evaluation never ends: it needs its own result"));
    }
    const Terms outputs = result == nullptr ? Terms() : result->outputs();
    const Term last = outputs.empty() ? state.main_part() : outputs[0];
    const bool is_home = store_ == &home_;
    return {.kind = result == nullptr ? Outcome::Kind::Stuck : Outcome::Kind::Value,
            .value = is_home ? last : home_.import(last),
            .world = is_home && outputs.size() > 1 ? outputs[1] : nullptr};
  }

 private:
  static constexpr std::size_t kGarbageBytes = std::size_t{8} << 20;
  static constexpr std::size_t kBytesPerGoal = 64;
  static constexpr std::size_t kNodesPerStep = 16;

  void show(const std::vector<std::string>& rules, State& state, JudgmentId step) {
    state.steady_names(*store_);
    const auto [notation, parts] = state.written(step);
    trace_(rules, notation, parts);
  }

  // A rule with a hole hands over to whichever judgment reduces what is in it.
  [[nodiscard]] bool goes_on_in(const Rule& rule, JudgmentId judgment) const {
    const Judgment& inner = calculus_.judgments[judgment];
    const bool is_local = calculus_.judgments[rule.judgment].helper_key == "step";
    const auto is_frame = [&](const Frames& frames) {
      return (is_local || std::ranges::count(rule.slots, frames.sort, &Slot::sort) > 0) &&
             std::ranges::count(inner.inputs, frames.hole) > 0 &&
             std::ranges::count(inner.outputs, frames.hole) > 0;
    };
    return judgment == rule.judgment || inner.helper_key == "step" ||
           (inner.helper == spec::Helper::None && !inner.is_function && inner.has_rules() &&
            std::ranges::any_of(calculus_.grammar.frames, is_frame));
  }

  [[nodiscard]] std::vector<std::string> rules_of(const Answer& step) const {
    std::vector<std::string> rules;
    for (const unification::Proof* inner = solver_->proof_of(step);
         inner != nullptr && inner->rule != nullptr;) {
      rules.push_back(inner->rule->name);
      const auto next =
          std::ranges::find_if(inner->premises, [&](const unification::Proof* premise) {
            return premise->rule != nullptr && goes_on_in(*inner->rule, premise->judgment);
          });
      inner = next == inner->premises.end() ? nullptr : *next;
    }
    for (const Answer* inner = &step; inner != nullptr && inner->rule != nullptr;) {
      rules.push_back(inner->rule->name);
      const auto premises = inner->premises();
      const auto next = std::ranges::find_if(premises, [&](const Answer* premise) {
        return premise != nullptr && goes_on_in(*inner->rule, premise->goal->judgment);
      });
      inner = next == premises.end() ? nullptr : *next;
    }
    std::erase(rules, "");
    return rules;
  }

  const Answer* ask(JudgmentId judgment, State& state) {
    return solver_->solve(judgment, state.inputs_for(judgment, *store_));
  }

  [[nodiscard]] Term effect(Term label, std::string_view constructor) const {
    const bool matches = label != nullptr && !label->is_leaf() && label->arity == 1 &&
                         label->child(0)->constructor == kString &&
                         store_->production(label).name == constructor;
    return matches ? label->child(0) : nullptr;
  }

  void collect(State& state) {
    auto next = std::make_unique<Store>(calculus_.grammar, Limits{.steps = options_.steps});
    state.move_to(*next);
    steps_ += solver_->steps();
    solver_ = std::make_unique<Solver>(calculus_, *next, options_);
    own_ = std::move(next);
    store_ = own_.get();
    collect_at_ = 4 * store_->bytes_used() + kGarbageBytes;
  }

  const Calculus& calculus_;
  Store& home_;
  SearchOptions options_;
  const StateTracer& trace_;
  Store* store_;
  std::unique_ptr<Store> own_;
  std::unique_ptr<Solver> solver_;
  std::size_t collect_at_ = 0;
  std::uint64_t steps_ = 0;  // All but those of the present solver.
  bool pays_for_size_ = false;
};

}  // namespace

Outcome try_by_rules(const Calculus& calculus, Store& store, const Semantics& semantics,
                     Term program, const Console& console, const SearchOptions& options) {
  const StateTracer none;
  Stepper stepper(calculus, store, options, none);
  stepper.pay_for_size();
  return stepper.run(semantics, program, console);
}

Outcome run_by_rules(const Calculus& calculus, Store& store, const Semantics& semantics,
                     Term program, const Console& console, const SearchOptions& options,
                     const Tracer& trace) {
  const StateTracer first_part = [&](const std::vector<std::string>& rules,
                                     const Notation& /*notation*/,
                                     Terms parts) { trace(rules, parts[0]); };
  return trace_by_rules(calculus, store, semantics, program, console, options,
                        trace ? first_part : nullptr);
}

Outcome trace_by_rules(const Calculus& calculus, Store& store, const Semantics& semantics,
                       Term program, const Console& console, const SearchOptions& options,
                       const StateTracer& trace) {
  return Stepper(calculus, store, options, trace).run(semantics, program, console);
}

}  // namespace fand
