// From a rule and a goal to the tasks that remain.

#include <algorithm>

#include "generators/backward/backward.h"

namespace fand {
namespace {

using spec::Formula;
using spec::Schema;

// Whether it stands for any term, and nothing looks at that term.
bool is_ignored(const Schema& schema, const std::vector<int>& mentions) {
  return schema.kind == Schema::Kind::Wildcard ||
         (schema.kind == Schema::Kind::Metavariable && mentions[schema.index] == 1);
}

bool has_call(const Schema& schema) {
  return schema.kind == Schema::Kind::Call || std::ranges::any_of(schema.children, has_call);
}

}  // namespace

bool Backward::takes_size(const Formula& premise, const Rule& rule) const {
  if (premise.kind != Formula::Kind::Judge || premise.negated) {
    return false;
  }
  const Judgment& asked = calculus_.judgments[premise.judgment];
  const Role role = role_of(premise.judgment);
  if (facts_.rules[rule.serial].branches > 0) {
    return asked.group == calculus_.judgments[rule.judgment].group;
  }
  return role_of(rule.judgment) == Role::Check
             ? role == Role::Check || role == Role::Shaping
             : role == Role::Shaping && asked.helper != spec::Helper::Opaque &&
                   !facts_.judgments[premise.judgment].reflexive;
}

// A rule that is forced spends none of the size.
bool Backward::apply(const Rule& rule, const Task& goal, bool is_forced) {
  const spec::Rule& written = *rule.written;
  const Formula& conclusion = written.conclusion;
  Use use{written, drafts_.allocate<Draft>(written.metavariables.size())};
  posting_for_ = is_forced ? goal.choice : choices_;
  aim_ = &rule == aim_ ? nullptr : aim_;
  mentions_ = facts_.rules[rule.serial].mentions;
  if (!std::ranges::equal(conclusion.inputs, goal.inputs, [&](const Schema& schema, Draft input) {
        return match(use, schema, input);
      })) {
    return false;
  }
  const auto count_mention = [&](const Schema& part) {
    if (part.kind == Schema::Kind::Metavariable) {
      ++mentions_[part.index];
    }
  };
  for (std::size_t place = 0; place < goal.outputs.size(); ++place) {
    // An output that nobody wants matters only if a function may have no value for it.
    const Schema& output = conclusion.outputs[place];
    if (!goal.outputs[place] &&
        (has_place(calculus_.judgments[goal.judgment].deferred, place) || !has_call(output))) {
      continue;
    }
    for_each_part(output, count_mention);
    if (!match(use, output,
               goal.outputs[place] ? goal.outputs[place] : drafts_.unknown(output.sort))) {
      return false;
    }
  }
  size_left_ -= is_forced || !facts_.rules[rule.serial].recurs ? 0 : 1;
  int left = goal.size - 1;
  auto sharers = static_cast<int>(std::ranges::count_if(
      written.premises, [&](const Formula& premise) { return takes_size(premise, rule); }));
  const std::size_t older = agenda_.size();
  for (const Formula& premise : written.premises) {
    Task task{.is_eager = goal.is_eager, .jumps_queue = random_.chance(10)};
    if (!takes_size(premise, rule)) {
      task.size = random_.between(1, 4);
    } else if (is_forced) {
      task.size = goal.size;
    } else {
      task.size =
          --sharers == 0 || left <= 0 ? left : random_.between(1, 2 * left / (sharers + 1) - 1);
      left = left > 0 ? std::max(left - task.size, 1) : left;
    }
    if (!post(use, premise, mentions_, task)) {
      return false;
    }
  }
  std::reverse(agenda_.begin() + static_cast<std::ptrdiff_t>(older), agenda_.end());
  return true;
}

bool Backward::post_lines(const Proposition& theorem, const Request& request) {
  const spec::Rule& rule = *theorem.lines;
  const std::span<const Formula> lines =
      request.meets_conclusions ? std::span(rule.premises) : theorem.premises();
  Use use{rule, drafts_.allocate<Draft>(rule.metavariables.size())};
  std::ranges::copy(roots_, use.values.begin());
  const std::vector<int> mentions = count_mentions(rule, lines);
  bool has_shaped = false;
  for (const Formula& line : lines) {
    const bool asks = line.kind == Formula::Kind::Judge;
    const bool is_conclusion = &line >= theorem.conclusions().data();
    const bool computes =
        asks && !line.negated && role_of(line.judgment) == Role::Shaping && !line.outputs.empty();
    if (computes && has_shaped && !is_conclusion && habits_[kLeavesLaterPremises]) {
      continue;
    }
    has_shaped = has_shaped || (asks && !line.negated && role_of(line.judgment) == Role::Shaping);
    Task task{.is_eager = habits_[kChecksFirst] && asks && role_of(line.judgment) == Role::Check,
              .size = random_.between(request.size / 2, request.size)};
    task.negated = is_conclusion && asks && line.negated;
    if (!post(use, line, mentions, task)) {
      return false;
    }
  }
  std::ranges::reverse(agenda_);
  if (habits_[kShufflesPremises]) {
    random_.shuffle(agenda_);
  }
  return true;
}

// A task that is negated already stands for the opposite of the premise.
bool Backward::post(Use& use, const Formula& premise, const std::vector<int>& mentions, Task task) {
  if (premise.kind == Formula::Kind::Fresh) {
    const Draft name = build(use, premise.outputs[0], true).resolved();
    return !name.is_unknown() || drafts_.choose(name.cell, drafts_.new_name(name.cell->sort));
  }
  task.negated = task.negated != premise.negated;
  task.judgment = premise.judgment;
  task.inputs = build_all(use, premise.inputs);
  if (premise.kind == Formula::Kind::Match && !task.negated) {
    return match(use, premise.outputs[0], task.inputs[0]);
  }
  use.is_in_negation = task.negated;
  task.outputs = drafts_.allocate<Draft>(premise.outputs.size());
  for (std::size_t place = 0; place < task.outputs.size(); ++place) {
    const Schema& output = premise.outputs[place];
    const bool is_roots = output.kind == Schema::Kind::Metavariable && use.values[output.index];
    if (premise.kind != Formula::Kind::Judge || is_roots || !is_ignored(output, mentions)) {
      task.outputs[place] = build(use, output);
    }
  }
  use.is_in_negation = false;
  if (premise.kind == Formula::Kind::Judge) {
    return post_goal(task);
  }
  task.kind =
      premise.kind == Formula::Kind::Lookup
          ? Task::Kind::Lookup
          : (premise.kind == Formula::Kind::Match ? Task::Kind::Differs : Task::Kind::Absent);
  post(task);
  return true;
}

bool Backward::post_goal(Task task) {
  const Role role = task.negated ? Role::Shaping : role_of(task.judgment);
  if (role == Role::Equality) {
    return drafts_.unify(task.inputs[0], task.inputs[1]);
  }
  if (role == Role::Identity || role == Role::Entry) {
    return !task.outputs[0] ||
           drafts_.unify(task.outputs[0], build_call(task.judgment, task.inputs));
  }
  const auto is_the_same = [&](const Task* other) {
    return other->judgment == task.judgment &&
           std::ranges::equal(other->inputs, task.inputs, {}, &Draft::resolved, &Draft::resolved);
  };
  if (role == Role::Needless ||
      (role == Role::Check && std::ranges::any_of(checks_, is_the_same))) {
    return true;
  }
  post(task);
  if (role == Role::Check) {
    checks_.push_back(agenda_.back().task);
  }
  return true;
}

void Backward::post(const Task& task) {
  Task* const kept = drafts_.allocate<Task>(1).data();
  *kept = task;
  kept->choice = posting_for_;
  agenda_.push_back({kept});
}

bool Backward::match(Use& use, const Schema& schema, Draft draft) {
  if (schema.kind == Schema::Kind::Wildcard) {
    return true;
  }
  if (schema.kind == Schema::Kind::Metavariable && !use.values[schema.index]) {
    use.values[schema.index] = draft;
    return true;
  }
  const Draft node = drafts_.opened(draft);
  if (schema.kind != Schema::Kind::Constructor || node.is_unknown()) {
    return drafts_.unify(build(use, schema), draft);
  }
  if (node.constructor() != schema.index) {
    return false;
  }
  // A binder keeps its name, unless the rule has one for it.
  const Production& production = calculus_.grammar.productions[schema.index];
  for (std::size_t place = 0; (production.binders >> place) != 0; ++place) {
    const Schema& binder = schema.children[place];
    if (production.binds_at(place) && binder.kind == Schema::Kind::Metavariable &&
        use.values[binder.index]) {
      return drafts_.unify(build(use, schema), draft);
    }
  }
  for (std::size_t place = 0; place < schema.children.size(); ++place) {
    if (!match(use, schema.children[place], node.child(place))) {
      return false;
    }
  }
  return true;
}

std::span<Draft> Backward::build_all(Use& use, const Schemas& schemas) {
  const std::span<Draft> drafts = drafts_.allocate<Draft>(schemas.size());
  std::ranges::transform(schemas, drafts.begin(),
                         [&](const Schema& schema) { return build(use, schema); });
  return drafts;
}

Draft Backward::build(Use& use, const Schema& schema, bool binds) {
  const auto anything = [&](bool is_new_name) {
    const Draft made = is_new_name ? drafts_.new_name(schema.sort) : drafts_.unknown(schema.sort);
    if (made.cell != nullptr) {
      made.cell->is_local = use.is_in_negation;
    }
    return made;
  };
  switch (schema.kind) {
    case Schema::Kind::Metavariable: {
      Draft& value = use.values[schema.index];
      return value = value ? value
                           : anything(binds || use.rule.metavariables[schema.index].is_invented);
    }
    case Schema::Kind::Wildcard:
      return anything(binds);
    case Schema::Kind::Literal:
      return {
          vocabulary_.store().leaf(static_cast<Leaf>(schema.index), schema.number, schema.text)};
    case Schema::Kind::Call:
      return build_call(schema.index, build_all(use, schema.children));
    case Schema::Kind::Substitution: {
      const std::span<Draft> parts = build_all(use, schema.children);
      return substitution(parts[0], parts[1], parts[2]);
    }
    default:
      break;
  }
  const Production& production = calculus_.grammar.productions[schema.index];
  const std::span<Draft> children = drafts_.allocate<Draft>(schema.children.size());
  for (std::size_t place = 0; place < children.size(); ++place) {
    children[place] = build(use, schema.children[place], production.binds_at(place));
  }
  return drafts_.node(schema.index, children);
}

Draft Backward::build_call(JudgmentId function, std::span<Draft> arguments) {
  const JudgmentFacts& facts = facts_.judgments[function];
  if (facts.role == Role::Identity || facts.role == Role::Entry) {
    return facts.role == Role::Entry ? drafts_.node(facts.constructor, arguments)
                                     : arguments.back();
  }
  const Draft value = drafts_.unknown(calculus_.judgments[function].outputs[0]);
  post({.judgment = function,
        .size = random_.between(1, 4),
        .inputs = arguments,
        .outputs = listed({value})});
  return value;
}

Draft Backward::substitution(Draft replacement, Draft name, Draft body) {
  body = body.resolved();
  if (body.term != nullptr && body.term->is_leaf()) {
    return body;
  }
  const Draft result = drafts_.unknown(
      body.term != nullptr ? vocabulary_.store().production(body.term).sort : body.cell->sort);
  post({.kind = Task::Kind::Substitution,
        .jumps_queue = random_.chance(25),
        .inputs = listed({replacement, name, body}),
        .outputs = listed({result})});
  return result;
}

std::span<Draft> Backward::listed(std::initializer_list<Draft> drafts) {
  const std::span<Draft> kept = drafts_.allocate<Draft>(drafts.size());
  std::ranges::copy(drafts, kept.begin());
  return kept;
}

}  // namespace fand
