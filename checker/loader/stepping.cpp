#include "checker/loader/stepping.h"

#include <algorithm>
#include <map>

#include "checker/loader/expansion.h"
#include "checker/loader/families.h"
#include "checker/loader/forms.h"

namespace fand {
namespace {

using Rules = std::span<const spec::RulePtr>;

// The rules of one engine's step, with congruence rules in place of frames.
class QuickStep {
 public:
  QuickStep(Helpers& helpers, JudgmentId step)
      : helpers_(helpers), step_(helpers.calculus.judgments[step]) {}

  // Rules keep their order, but that neighbours with one kind of frame share a walk.
  JudgmentId make() {
    const auto are_apart = [](const spec::RulePtr& one, const spec::RulePtr& next) {
      return !one->local || !next->local || one->local->hole != next->local->hole;
    };
    std::vector<Rules> runs;
    for (auto begin = step_.rules.begin(); begin != step_.rules.end();) {
      auto end = std::adjacent_find(begin, step_.rules.end(), are_apart);
      end += end == step_.rules.end() ? 0 : 1;
      runs.emplace_back(std::exchange(begin, end), end);
    }
    if (runs.size() == 1) {
      return walk_for(runs[0]);
    }
    const JudgmentId whole = declare();
    for (const Rules run : runs) {
      if (run[0]->local) {
        const Trees inputs = any_of(step_.inputs);
        const Trees outputs = any_of(step_.outputs);
        helpers_.add_rule(whole, inputs, outputs, {helpers_.ask(walk_for(run), inputs, outputs)});
      } else {
        add(whole, *run[0]);
      }
    }
    return whole;
  }

 private:
  Trees any_of(const std::vector<SortId>& sorts) {
    Trees trees;
    std::ranges::transform(sorts, std::back_inserter(trees),
                           [&](SortId sort) { return helpers_.unnamed(sort); });
    return trees;
  }

  JudgmentId declare() {
    const JudgmentId id = helpers_.declare(spec::Helper::Opaque, step_.name, any_of(step_.inputs),
                                           any_of(step_.outputs));
    helpers_.calculus.judgments[id].helper_key = "step";
    return id;
  }

  void add(JudgmentId judgment, spec::Rule rule) {
    rule.conclusion.judgment = judgment;
    helpers_.calculus.judgments[judgment].rules.push_back(
        std::make_shared<spec::Rule>(std::move(rule)));
  }

  JudgmentId with_local_rules(Rules run) {
    const JudgmentId id = declare();
    for (const spec::RulePtr& rule : run) {
      add(id, *spec::renamed(*rule->local->rule, rule->name));
    }
    return id;
  }

  JudgmentId walk_for(Rules run) {
    walks_.clear();
    return walk(run, run[0]->local->hole.frames);
  }

  // With no frames, it is the hole itself.
  JudgmentId walk(Rules run, std::optional<SortId> frames) {
    if (const auto found = walks_.find(frames); found != walks_.end()) {
      return found->second;
    }
    const bool starts_at_hole = !frames || has_bare_hole(helpers_.calculus, *frames);
    const JudgmentId id = walks_[frames] = starts_at_hole ? with_local_rules(run) : declare();
    const spec::Local::Hole hole = run[0]->local->hole;
    const auto add_rule = [&](Helpers& helpers, const Congruence& form) {
      Trees inputs = any_of(step_.inputs);
      Trees outputs = any_of(step_.outputs);
      inputs[hole.input] = form.inside;
      outputs[hole.output] = form.result;
      ParsedLines premises = form.before;
      premises.push_back(helpers.ask(walk(run, form.inner_frames), inputs, outputs));
      premises.insert(premises.end(), form.after.begin(), form.after.end());
      inputs[hole.input] = form.matched;
      outputs[hole.output] = form.built;
      helpers.add_rule(id, inputs, outputs, premises);
    };
    if (frames) {
      for_each_congruence(helpers_, *frames, add_rule);
    }
    return id;
  }

  Helpers& helpers_;
  const spec::Judgment step_;
  std::map<std::optional<SortId>, JudgmentId> walks_;  // For one run of rules.
};

}  // namespace

void add_local_form(Helpers& helpers, std::span<const Clause> premises,
                    const ParsedLine& conclusion, spec::Rule& rule) {
  ParsedLine local = conclusion;
  Trees& inputs = local.statement.inputs;
  Trees& outputs = local.statement.outputs;
  const auto input = std::ranges::find(inputs, Tree::Kind::Plug, &Tree::kind);
  const auto output = std::ranges::find(outputs, Tree::Kind::Plug, &Tree::kind);
  if (input == inputs.end() || output == outputs.end()) {
    return;
  }
  const Tree& frame = *(*input)->children[0];
  int uses = 0;
  const auto count = [&](const Tree& part) { uses += part.text == frame.text ? 1 : 0; };
  for_each_tree(conclusion.statement, count);
  std::ranges::for_each(premises, [&](const Clause& premise) { for_each_tree(premise, count); });
  const spec::Judgment& judgment = helpers.calculus.judgments[conclusion.statement.judgment];
  const auto keeps_sort = [](const Frames& each) { return each.around == each.hole; };
  if (uses != 2 || (*output)->children[0]->text != frame.text || judgment.is_declarative ||
      judgment.is_function || !std::ranges::all_of(helpers.grammar.frames, keeps_sort)) {
    return;
  }
  *input = (*input)->children[1];
  *output = (*output)->children[1];
  rule.local = {{frame.sort, static_cast<std::size_t>(input - inputs.begin()),
                 static_cast<std::size_t>(output - outputs.begin())},
                std::make_shared<spec::Rule>(expand_rule(helpers, premises, local))};
}

void add_quick_steps(spec::Calculus& calculus) {
  for (auto& [name, engine] : calculus.engines) {
    engine.quick_step.reset();
    const auto is_local = [](const spec::RulePtr& rule) { return rule->local.has_value(); };
    if (engine.step && std::ranges::any_of(calculus.judgments[*engine.step].rules, is_local)) {
      const Origin origin = calculus.judgments[*engine.step].origin;
      const Line line{origin.text(), {}};
      Forest forest(calculus.grammar);
      Helpers helpers(calculus, forest, origin.file, false);
      helpers.line = &line;
      engine.quick_step = QuickStep(helpers, *engine.step).make();
    }
  }
}

}  // namespace fand
