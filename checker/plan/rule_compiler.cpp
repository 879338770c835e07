#include "checker/plan/rule_compiler.h"

#include <algorithm>
#include <bit>

#include "checker/notation/tree.h"

namespace fand {
namespace {

using spec::Schema;

Pattern constant(const Schema& literal) {
  return {.kind = Pattern::Kind::Constant,
          .index = literal.index,
          .number = literal.number,
          .text = literal.text};
}

Pattern in_slot(Pattern::Kind kind, SlotId slot, std::string_view name) {
  return {.kind = kind, .index = slot, .text = std::string(spelling(name))};
}

class StepBuilder {
 public:
  StepBuilder(const Calculus& calculus, const spec::RulePtr& rule)
      : calculus_(calculus), written_(*rule), slots_(rule->metavariables.size()) {
    rule_.written = rule;
    rule_.name = rule->name;
    rule_.judgment = rule->conclusion.judgment;
    rule_.conclusion = rule->conclusion.origin;
    rule_.edited = rule->edited;
  }

  Rule rule() {
    rule_.inputs = match_whole(written_.conclusion.inputs);
    std::ranges::for_each(written_.premises, [&](const auto& premise) { add_premise(premise); });
    for (const Schema& output : written_.conclusion.outputs) {
      rule_.outputs.push_back(build(output));
    }
    return std::move(rule_);
  }

  Proposition proposition(const spec::Proposition& written) {
    for (std::size_t variable = 0; variable < written.variables.size(); ++variable) {
      bind(variable);
    }
    std::ranges::for_each(written.premises(), [&](const auto& line) { add_premise(line); });
    const std::size_t premise_steps = rule_.steps.size();
    std::ranges::for_each(written.conclusions(), [&](const auto& line) { add_premise(line); });
    rule_.slot_of = slots_;
    return {written, std::move(rule_), premise_steps};
  }

  [[nodiscard]] Wording in_slots(Wording wording) const {
    wording.at = wording.at ? slots_[*wording.at] : std::nullopt;
    return wording;
  }

 private:
  void add_premise(const spec::Formula& premise) {
    Step step{.kind = premise.kind, .negated = premise.negated, .judgment = premise.judgment};
    for (const Schema& input : premise.inputs) {
      step.inputs.push_back(build(input));
    }
    add_step(std::move(step), premise.outputs);
    rule_.premises.push_back({premise.origin, in_slots(premise.wording)});
  }

  void add_step(Step step, const std::vector<Schema>& outputs) {
    for (const Schema& output : outputs) {
      prebuild_computed_parts(output);
    }
    step.first_slot = static_cast<SlotId>(rule_.slots.size());
    step.premise = static_cast<std::uint16_t>(rule_.premises.size());
    step.takes_new_names =
        step.asks_judgment() && calculus_.judgments[step.judgment].new_names != 0;
    const std::size_t wholes = wholes_.size();
    step.outputs = match_whole(outputs);
    if (step.negated) {
      rule_.slots.resize(step.first_slot);
      wholes_.resize(wholes);
    }
    rule_.steps.push_back(std::move(step));
  }

  // Each schema gets a slot for its whole value, before any of them is taken apart.
  std::vector<Pattern> match_whole(const std::vector<Schema>& schemas) {
    std::vector<std::optional<Pattern>> named(schemas.size());
    const std::size_t first = rule_.slots.size();
    for (std::size_t place = 0; place < schemas.size(); ++place) {
      const Schema& schema = schemas[place];
      if (schema.kind == Schema::Kind::Metavariable && !slots_[schema.index]) {
        named[place] = in_slot(Pattern::Kind::Any, bind(schema.index), name_of(schema));
      } else {
        new_slot("", schema.sort);
      }
    }
    std::vector<Pattern> patterns;
    for (std::size_t place = 0; place < schemas.size(); ++place) {
      patterns.push_back(named[place] ? *named[place] : match(schemas[place]));
      if (schemas[place].kind == Schema::Kind::Constructor) {
        remember(schemas[place], static_cast<SlotId>(first + place));
      }
    }
    return patterns;
  }

  Pattern match(const Schema& schema) {
    switch (schema.kind) {
      case Schema::Kind::Metavariable:
        return slots_[schema.index]
                   ? build(schema)
                   : in_slot(Pattern::Kind::Bind, bind(schema.index), name_of(schema));
      case Schema::Kind::Wildcard:
        return {};
      case Schema::Kind::Literal:
        return constant(schema);
      case Schema::Kind::Constructor:
        return match_node(schema);
      default:
        return std::ranges::find(prebuilt_, &schema, &Prebuilt::first)->second;
    }
  }

  // Binders are opened before their scopes are matched.
  Pattern match_node(const Schema& schema) {
    Pattern pattern = node(schema);
    for (const bool binders : {true, false}) {
      for (std::size_t place = 0; place < schema.children.size(); ++place) {
        const Schema& child = schema.children[place];
        if (has_place(pattern.binders, place) != binders) {
          continue;
        }
        const bool is_opened_unnamed = binders && child.kind == Schema::Kind::Wildcard &&
                                       (std::popcount(pattern.binders) > 1 || shows_names(schema));
        pattern.children[place] = is_opened_unnamed
                                      ? in_slot(Pattern::Kind::Bind, new_slot("", child.sort), "")
                                      : match(child);
      }
    }
    return pattern;
  }

  // Whether anything depends on the names in what a pattern matches. If not, a binder that is a
  // wildcard can be left as it is.
  [[nodiscard]] bool shows_names(const Schema& pattern) const {
    bool shows = false;
    for_each_part(pattern, [&](const Schema& part) {
      int uses = 0;
      if (part.kind == Schema::Kind::Metavariable) {
        spec::for_each_schema(written_,
                              [&](const Schema& other) { uses += other == part ? 1 : 0; });
      }
      shows = shows || part.is_computed() || uses > 1;
    });
    return shows;
  }

  void prebuild_computed_parts(const Schema& schema) {
    if (schema.is_computed()) {
      Pattern built = build(schema);
      prebuilt_.emplace_back(&schema, std::move(built));
      return;
    }
    for (const Schema& child : schema.children) {
      prebuild_computed_parts(child);
    }
  }

  Pattern build(const Schema& schema) {
    for (const auto& [whole, slot] : wholes_) {
      if (*whole == schema) {
        return in_slot(Pattern::Kind::Slot, slot, "");
      }
    }
    if (schema.kind == Schema::Kind::Metavariable) {
      if (!slots_[schema.index]) {
        add_step({.kind = Step::Kind::Fresh}, {schema});
      }
      return in_slot(Pattern::Kind::Slot, slots_[schema.index].value_or(0), name_of(schema));
    }
    if (schema.kind == Schema::Kind::Literal) {
      return constant(schema);
    }
    Pattern pattern = node(schema);
    std::ranges::transform(schema.children, pattern.children.begin(),
                           [&](const Schema& child) { return build(child); });
    if (schema.kind != Schema::Kind::Call) {
      return pattern;
    }
    add_step({.kind = Step::Kind::Call, .judgment = schema.index, .inputs = pattern.children},
             {{.sort = schema.sort}});
    remember(schema, rule_.steps.back().first_slot);
    return in_slot(Pattern::Kind::Slot, rule_.steps.back().first_slot, "");
  }

  // What is written again need not be built again, if it would come out the same.
  void remember(const Schema& schema, SlotId slot) {
    bool is_repeatable = true;
    for_each_part(schema, [&](const Schema& part) {
      const bool makes_names =
          part.kind == Schema::Kind::Call && calculus_.judgments[part.index].new_names != 0;
      is_repeatable = is_repeatable && !makes_names && part.kind != Schema::Kind::Wildcard;
    });
    if (is_repeatable) {
      wholes_.emplace_back(&schema, slot);
    }
  }

  [[nodiscard]] Pattern node(const Schema& schema) const {
    const bool is_node = schema.kind == Schema::Kind::Constructor;
    return {
        .kind = is_node ? Pattern::Kind::Node : Pattern::Kind::Substitute,
        .index = schema.index,
        .binders = is_node ? calculus_.grammar.productions[schema.index].binders : std::uint16_t{0},
        .children = std::vector<Pattern>(schema.children.size())};
  }

  [[nodiscard]] const std::string& name_of(const Schema& metavariable) const {
    return written_.metavariables[metavariable.index].name;
  }

  SlotId bind(std::uint16_t metavariable) {
    const spec::Metavariable& declared = written_.metavariables[metavariable];
    return slots_[metavariable].emplace(new_slot(declared.name, declared.sort));
  }

  SlotId new_slot(std::string name, SortId sort) {
    rule_.slots.push_back({std::move(name), sort});
    rule_.frame_size = std::max(rule_.frame_size, rule_.slots.size());
    return static_cast<SlotId>(rule_.slots.size() - 1);
  }

  using Prebuilt = std::pair<const Schema*, Pattern>;

  const Calculus& calculus_;
  const spec::Rule& written_;
  Rule rule_;
  std::vector<std::optional<SlotId>> slots_;              // By metavariable.
  std::vector<std::pair<const Schema*, SlotId>> wholes_;  // Schemas whose value a slot holds.
  std::vector<Prebuilt> prebuilt_;
};

}  // namespace

Rule compile_rule(const Calculus& calculus, const spec::RulePtr& rule) {
  return StepBuilder(calculus, rule).rule();
}

Proposition compile_proposition(const Calculus& calculus, const spec::Proposition& proposition) {
  return StepBuilder(calculus, proposition.lines).proposition(proposition);
}

Explanation compile_explanation(const Calculus& calculus, const spec::Explanation& explanation) {
  StepBuilder builder(calculus, explanation.rule);
  Rule pattern = builder.rule();
  return {std::move(pattern), builder.in_slots(explanation.wording)};
}

}  // namespace fand
