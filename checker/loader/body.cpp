// A body's clauses, and their order.

#include "checker/loader/body.h"

#include <algorithm>
#include <utility>

namespace fand {
namespace {

using FormulaKind = spec::Formula::Kind;

std::set<std::string> names_in(const auto& whole) {
  std::set<std::string> names;
  for_each_tree(whole, [&](const Tree& part) {
    if (part.kind == Tree::Kind::Metavariable) {
      names.insert(part.text);
    }
  });
  return names;
}

bool binds_nothing(const Clause& clause) {
  return clause.statement.negated ||
         (clause.kind != Clause::Kind::Plain && clause.kind != Clause::Kind::Range &&
          clause.kind != Clause::Kind::Exists);
}

}  // namespace

bool Body::knows(const Tree* metavariable) {
  if (known_.contains(metavariable->text)) {
    return true;
  }
  if (outer_ == nullptr || !outer_->knows(metavariable)) {
    return false;
  }
  captured.push_back(metavariable);
  bind(metavariable);
  return true;
}

void Body::add_all(std::span<const Clause> clauses) {
  std::vector<std::pair<const Clause*, std::set<std::string>>> waiting;
  std::set<std::string> earlier;
  for (const auto& [name, tree] : known_) {
    earlier.insert(name);
  }
  for (const Clause& clause : clauses) {
    waiting.emplace_back(&clause, earlier);
    earlier.merge(binds_nothing(clause) ? std::set<std::string>() : names_in(clause));
  }
  while (!waiting.empty()) {
    std::optional<Unbound> first_lack;
    const auto can_be_added = [&](const auto& entry) {
      const Body before = *this;
      const Line* const line = helpers_->line;
      try {
        add_in_turn(*entry.first, entry.second);
        return true;
      } catch (const Unbound& lack) {
        if (rule_->is_theorem) {
          throw;
        }
        first_lack = first_lack.value_or(lack);
        *this = before;
        helpers_->line = line;
        return false;
      }
    };
    const auto added = std::ranges::find_if(waiting, can_be_added);
    if (added != waiting.end()) {
      waiting.erase(added);
      may_ask_first_item_ = false;
    } else if (const Unbound lack = first_lack.value(); may_choose(lack)) {
      choose(lack.metavariable);
    } else if (std::exchange(may_ask_first_item_, true)) {
      throw lack;
    }
  }
}

bool Body::may_choose(const Unbound& lack) {
  return rule_->is_declarative && outer_ == nullptr && !knows(lack.metavariable);
}

void Body::choosing(const std::function<void()>& work) {
  const Body before = *this;
  try {
    work();
  } catch (const Unbound& lack) {
    *this = before;
    if (!may_choose(lack)) {
      throw;
    }
    choose(lack.metavariable);
    choosing(work);
  }
}

void Body::choose(const Tree* metavariable) {
  const Line* const written = helpers_->line;
  helpers_->line = helpers_->without_wording(*written);
  lines.push_back(helpers_->ask(helpers_->choice(metavariable->sort), {}, {metavariable}));
  bind(metavariable);
  check_values(metavariable);
  helpers_->line = written;
}

void Body::add_witnesses(const Clause& clause) {
  if (!allows_witnesses) {
    fail_at(helpers_->file, clause.line->text, Code::RuleSyntax,
            "`exists` goes among the conclusions of a theorem, or in a declarative rule");
  }
  for (const Tree* item : clause.statement.inputs) {
    const Tree* witness =
        item->kind == Tree::Kind::Range ? rule_->families.of(*item->children[1])->list : item;
    if (knows(witness)) {
      fail_at(helpers_->file, helpers_->file->slice(item->span), Code::Redeclared,
              "this is used before `exists` introduces it");
    }
    choose(witness);
  }
}

// What is local to a negation or a `for all` depends on the lines that are written before it, and
// not on those that have run.
void Body::add_in_turn(const Clause& clause, const std::set<std::string>& earlier) {
  if (!binds_nothing(clause)) {
    add(clause);
    return;
  }
  for_each_tree(clause, [&](const Tree& part) {
    if (earlier.contains(part.text) && rule_->families.of(part) == nullptr && !knows(&part)) {
      throw Unbound{&part};
    }
  });
  Clause local = clause;
  StatementTree& statement = local.statement;
  const bool is_equation = statement.kind == FormulaKind::Match;
  const std::set<std::string> inputs = names_in(
      StatementTree{.inputs = is_equation ? Trees{statement.inputs[0]} : statement.inputs});
  const auto apart = [&](const Tree& part) {
    const bool is_bound_later = part.kind == Tree::Kind::Metavariable &&
                                known_.contains(part.text) && !earlier.contains(part.text) &&
                                !inputs.contains(part.text) &&
                                std::ranges::count(captured, part.text, &Tree::text) == 0 &&
                                rule_->families.of(part) == nullptr;
    return is_bound_later ? helpers_->variable(part.text + "#local", part.sort, part.span)
                          : nullptr;
  };
  if (clause.kind == Clause::Kind::Plain && !rule_->is_theorem) {
    for (const Tree*& pattern :
         is_equation ? std::span(statement.inputs).subspan(1) : std::span(statement.outputs)) {
      pattern = changed(helpers_->forest, pattern, apart);
    }
  }
  add(local);
}

void Body::add(const Clause& clause) {
  const Line* const outer_line = std::exchange(helpers_->line, clause.line);
  switch (clause.kind) {
    case Clause::Kind::Plain:
      add_statement(clause.statement);
      lines.back().is_implicit = lines.back().is_implicit || clause.is_implicit;
      break;
    case Clause::Kind::Exists:
      add_witnesses(clause);
      break;
    case Clause::Kind::Range:
      add_range(clause);
      break;
    case Clause::Kind::Distinct:
      add_distinct(clause);
      break;
    case Clause::Kind::ForAll:
      add_for_all(clause);
      break;
    case Clause::Kind::ForAllPositions:
      add_for_all_positions(clause);
      break;
    case Clause::Kind::Or:
      add_alternatives(clause);
  }
  settle();
  helpers_->line = outer_line;
}

void Body::add_statement(const StatementTree& statement) {
  const Grammar& grammar = helpers_->grammar;
  const bool asks_for_no_entry =
      statement.kind == FormulaKind::Occurs &&
      grammar.has_keys(statement.inputs[1]->sort, statement.inputs[0]->sort) &&
      (grammar.sorts[statement.inputs[1]->sort].is_map ||
       grammar.sorts[statement.inputs[0]->sort].leaf != kName);
  if (asks_for_no_entry) {
    const Trees sides = build_all(statement.inputs);
    ParsedLine line =
        Helpers::shown(helpers_->ask(helpers_->lacks_key(sides[1]->sort, sides[0]->sort), sides));
    line.statement.negated = !statement.negated;
    lines.push_back(std::move(line));
  } else if (statement.kind == FormulaKind::Match) {
    add_equation(statement);
  } else if (statement.negated && !std::ranges::all_of(statement.outputs, [&](const Tree* output) {
               return is_plain_pattern(output) &&
                      (statement.kind != FormulaKind::Lookup || is_ready(output->children[1]));
             })) {
    add_negation(statement);
  } else if (statement.kind == FormulaKind::Lookup) {
    add_lookup(statement);
  } else {
    StatementTree plain = statement;
    plain.inputs = build_all(statement.inputs);
    const auto known = known_;
    plain.outputs = match_all(statement.outputs);
    known_ = statement.negated ? known : known_;
    lines.push_back({helpers_->line, std::move(plain)});
  }
}

void Body::add_equation(const StatementTree& statement) {
  const bool is_flipped =
      !is_ready(statement.inputs[0]) &&
      (is_ready(statement.inputs[1]) || (!statement.negated && is_selectable(statement.inputs[1]) &&
                                         !is_selectable(statement.inputs[0])));
  const Tree* pattern = statement.inputs[is_flipped ? 0 : 1];
  const bool are_maps = pattern->sort != kNoSort && helpers_->grammar.holds_map(pattern->sort);
  if (statement.negated && !is_ready(pattern) && !is_plain_pattern(pattern)) {
    add_negation(statement);
    return;
  }
  StatementTree plain = statement;
  plain.inputs = {build(statement.inputs[is_flipped ? 1 : 0]), pattern};
  const auto known = known_;
  if (is_ready(pattern) && are_maps) {
    plain = {.negated = plain.negated,
             .judgment = helpers_->equality(pattern->sort),
             .inputs = {plain.inputs[0], build(pattern)}};
  } else if (is_ready(pattern)) {
    plain.inputs[1] = build(pattern);
  } else {
    plain.inputs[1] = match(pattern);
    known_ = statement.negated ? known : known_;
  }
  lines.push_back({helpers_->line, std::move(plain)});
}

// With no key to go by, it tries each that the context has.
void Body::add_lookup(const StatementTree& statement) {
  const Tree* context = build(statement.inputs[0]);
  Tree entry = *statement.outputs[0];
  const Tree* key = entry.children[1];
  if (is_ready(key)) {
    key = build(key);
  } else {
    const Tree* found = helpers_->unnamed(helpers_->grammar.productions[entry.index].places[1]);
    lines.push_back(helpers_->ask(helpers_->keys(context->sort, found->sort), {context}, {found}));
    bind(found);
    lines.push_back(helpers_->equate(found, match(key)));
    key = found;
  }
  const auto known = known_;
  entry.children[1] = key;
  for (const Tree*& part : std::span(entry.children).subspan(2)) {
    part = match(part);
  }
  known_ = statement.negated ? known : known_;
  ParsedLine line = Helpers::shown(helpers_->look_up(context, &entry));
  line.statement.negated = statement.negated;
  lines.push_back(std::move(line));
}

// One whose pattern takes several premises to match.
void Body::add_negation(const StatementTree& statement) {
  Body inner(*rule_, this);
  StatementTree positive = statement;
  positive.negated = false;
  inner.add_statement(positive);
  inner.finish();
  const JudgmentId holds = as_helper(inner, "not");
  Body negation(*rule_, this);
  negation.captured = inner.captured;
  negation.lines = {Helpers::negated(helpers_->ask(holds, inner.captured))};
  lines.push_back(Helpers::shown(helpers_->ask(as_helper(negation, "not"), inner.captured)));
}

// There is no way to meet the first premise in which the others fail.
void Body::add_for_all(const Clause& clause) {
  if (add_for_all_entries(clause)) {
    return;
  }
  Body exception(*rule_, this);
  exception.add_statement(clause.statement);
  exception.finish();
  Body consequence(*rule_, &exception);
  consequence.add_all(clause.bodies[0]);
  consequence.finish();
  exception.lines.push_back(
      Helpers::negated(helpers_->ask(as_helper(consequence, "then"), consequence.captured)));
  Body whole(*rule_, this);
  whole.captured = exception.captured;
  whole.lines = {
      Helpers::negated(helpers_->ask(as_helper(exception, "exception"), whole.captured))};
  lines.push_back(Helpers::shown(helpers_->ask(as_helper(whole, "for all"), whole.captured)));
}

// Over the entries of a context it is a walk, which a derivation can show and unification can run.
// False if it ranges over something else, or if an entry can match in several ways.
bool Body::add_for_all_entries(const Clause& clause) {
  const StatementTree& domain = clause.statement;
  if (domain.kind != FormulaKind::Lookup || domain.negated ||
      is_ready(domain.outputs[0]->children[1])) {
    return false;
  }
  const Tree& pattern = *domain.outputs[0];
  const Tree* entry = helpers_->any_node(pattern.index);
  const Tree* key = entry->children[1];
  const Tree* whole = helpers_->unnamed(pattern.sort);
  Body inner(*rule_, this);
  Tree matched = pattern;
  for (const Tree*& part : std::span(matched.children).subspan(1)) {
    part = inner.match(part);
  }
  if (!inner.lines.empty() || !inner.postponed_.empty() || !inner.unplaced_.empty()) {
    return false;
  }
  inner.lines = {helpers_->equate(key, matched.children[1]),
                 helpers_->look_up(whole, helpers_->forest.with_child(matched, 1, key))};
  inner.settle();
  const ParsedLines fits = inner.lines;
  inner.add_all(clause.bodies[0]);
  inner.finish();

  const Tree* context = build(domain.inputs[0]);
  const Trees shared = Trees{whole} + inner.captured;
  const Trees about = Trees{key} + shared;
  const JudgmentId one = helpers_->declare(spec::Helper::Transparent, "for all", about, {});
  helpers_->add_rule(one, about, {}, inner.lines);
  const JudgmentId applies = helpers_->declare(spec::Helper::Opaque, "for all", about, {});
  helpers_->add_rule(applies, about, {}, fits);
  helpers_->add_rule(one, about, {}, {Helpers::negated(helpers_->ask(applies, about))});

  const Tree* rest = entry->children[0];
  const JudgmentId walk =
      helpers_->declare(spec::Helper::Transparent, "for all", Trees{rest} + shared, {});
  helpers_->calculus.judgments[walk].helper_key = "entries:" + std::to_string(walk);
  helpers_->add_rule(
      walk, Trees{helpers_->node(helpers_->grammar.sorts[pattern.sort].empty.value())} + shared,
      {});
  helpers_->add_rule(walk, Trees{entry} + shared, {},
                     {Helpers::shown(helpers_->ask(walk, Trees{rest} + shared)),
                      Helpers::shown(helpers_->ask(one, about))});
  helpers_->skip_other_entries(walk);
  lines.push_back(Helpers::shown(helpers_->ask(walk, Trees{context, context} + inner.captured)));
  return true;
}

// What every alternative binds is bound afterwards.
void Body::add_alternatives(const Clause& clause) {
  std::vector<Body> bodies(clause.bodies.size(), Body(*rule_, this));
  std::map<std::string, const Tree*> needed;
  for (std::size_t number = 0; number < bodies.size(); ++number) {
    bodies[number].add_all(clause.bodies[number]);
    bodies[number].finish();
    for (const Tree* each : bodies[number].captured) {
      needed[each->text] = each;
    }
  }
  Trees inputs;
  Trees outputs;
  for (const auto& [name, tree] : needed) {
    inputs.push_back(tree);
  }
  for (const auto& entry : bodies[0].known_) {
    const auto binds_it = [&](const Body& body) { return body.known_.contains(entry.first); };
    if (!needed.contains(entry.first) && !spelling(entry.first).empty() &&
        std::ranges::all_of(bodies, binds_it)) {
      outputs.push_back(entry.second);
      bind(entry.second);
    }
  }
  const JudgmentId id = helpers_->declare(
      rule_->is_theorem ? spec::Helper::Opaque : spec::Helper::Transparent, "or", inputs, outputs);
  for (const Body& body : bodies) {
    helpers_->add_rule(id, inputs, outputs, body.lines);
  }
  lines.push_back(Helpers::shown(helpers_->ask(id, inputs, outputs)));
  std::set<std::string> own;
  for (const Body& body : bodies) {
    for (const auto& [name, tree] : body.known_) {
      if (!known_.contains(name) && name.find('#') == std::string::npos) {
        own.insert(name);
      }
    }
  }
  lines.back().witnesses = {own.begin(), own.end()};
}

JudgmentId Body::as_helper(const Body& inner, std::string name) {
  const JudgmentId id =
      helpers_->declare(spec::Helper::Opaque, std::move(name), inner.captured, {});
  helpers_->add_rule(id, inner.captured, {}, inner.lines);
  return id;
}

// Whether it can be built with nothing left to choose.
bool Body::is_ready(const Tree* tree) {
  if (tree->kind == Tree::Kind::Metavariable || tree->kind == Tree::Kind::Name) {
    const Family* family = rule_->families.of(*tree);
    const bool is_last = family != nullptr && family->element->text == tree->text;
    return knows(tree) || (is_last && knows(family->list));
  }
  bool is_whole = tree->kind != Tree::Kind::Wildcard;
  if (tree->kind != Tree::Kind::Range) {
    return is_whole &&
           std::ranges::all_of(tree->children, [&](const Tree* child) { return is_ready(child); });
  }
  for_each_tree(tree->children[1], [&](const Tree& part) {
    is_whole = is_whole && (part.kind != Tree::Kind::Metavariable || is_ready(&part));
  });
  return is_whole && (tree->children[2] == tree->children[0] || is_ready(tree->children[2]));
}

// Whether it can be built once positions are chosen for elements such as `ej`.
bool Body::is_selectable(const Tree* tree) {
  bool is_whole = true;
  for_each_tree(tree, [&](const Tree& part) {
    const Family* family = rule_->families.of(part);
    is_whole = is_whole && (part.kind != Tree::Kind::Metavariable ||
                            knows(family == nullptr ? &part : family->list));
  });
  return is_whole;
}

// Whether matching it takes no further premise.
bool Body::is_plain_pattern(const Tree* tree) {
  if (tree == nullptr) {
    return true;
  }
  Body trial(*rule_, this);
  trial.match(tree->kind == Tree::Kind::Node && is_map_entry(*tree) &&
                      tree->children[0]->kind == Tree::Kind::Wildcard
                  ? tree->children.back()
                  : tree);
  return trial.lines.empty() && trial.unchecked_.empty() && trial.postponed_.empty() &&
         trial.unplaced_.empty();
}

}  // namespace fand
