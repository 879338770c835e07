#include "checker/engine/derivation.h"

#include <algorithm>
#include <unordered_set>

#include "checker/base/deep_stack.h"
#include "checker/engine/patterns.h"
#include "checker/terms/free_names.h"
#include "checker/unification/host.h"

namespace fand {
namespace {

Piece token(std::string text) {
  return {std::move(text), kNoSort, true};
}

Piece sign(const spec::Calculus& calculus, const char* ascii, const char* symbol) {
  return token(calculus.symbols.contains(symbol) ? symbol : ascii);
}

// A leaf does not say which sort it is of, but all of one kind are read alike.
Piece place_for(const Grammar& grammar, Term term) {
  if (!term->is_leaf()) {
    return {"", grammar.productions[term->constructor].sort, true};
  }
  const auto sort = std::ranges::find_if(
      grammar.sorts, [&](const Sort& each) { return each.leaf == term->constructor; });
  return {"", static_cast<SortId>(sort == grammar.sorts.end() ? 0 : sort - grammar.sorts.begin()),
          true};
}

StatementLine lookup_line(const spec::Calculus& calculus, const Statement& statement) {
  const Grammar& grammar = calculus.grammar;
  const Term entry = statement.outputs[0];
  StatementLine line{grammar.productions[entry->constructor].entry_notation(),
                     {entry->children().begin() + 1, entry->children().end()}};
  line.notation.push_back(sign(calculus, "in", "∈"));
  if (std::ranges::count(calculus.shared, statement.context_name, &Piece::text) > 0) {
    line.notation.push_back(token(std::string(statement.context_name)));
    return line;
  }
  line.notation.push_back(place_for(grammar, entry));
  line.terms.push_back(statement.inputs[0]);
  return line;
}

// It shows the inputs, but for positions in sequences, which have no notation.
StatementLine helper_line(const Grammar& grammar, const spec::Judgment& helper,
                          const Statement& statement) {
  StatementLine line;
  auto input = statement.inputs.begin();
  for (const Piece& piece : helper.notation) {
    const auto& sequence = piece.is_place() ? grammar.sorts[piece.sort].sequence : std::nullopt;
    if (!sequence || grammar.productions[sequence->more].places.size() > 1) {
      line.notation.push_back(piece);
      line.terms.insert(line.terms.end(), input, input + (piece.is_place() ? 1 : 0));
    } else if (line.notation.back().text == "," || line.notation.back().text == "for") {
      line.notation.pop_back();
    }
    input += piece.is_place() ? 1 : 0;
  }
  return line;
}

StatementLine judgment_line(const Grammar& grammar, const spec::Judgment& judgment,
                            const Statement& statement) {
  if (judgment.helper != spec::Helper::None) {
    return helper_line(grammar, judgment, statement);
  }
  StatementLine line{judgment.notation,
                     judgment.in_written_order(statement.inputs, statement.outputs)};
  auto& [notation, terms, is_negated] = line;
  const std::size_t first_shared = terms.size() - judgment.shared - (judgment.is_function ? 1 : 0);
  if (!statement.shows_shared) {
    notation = judgment.own_notation();
    const auto first = terms.begin() + static_cast<std::ptrdiff_t>(first_shared);
    terms.erase(first, first + static_cast<std::ptrdiff_t>(judgment.shared));
  }
  if (judgment.is_function) {
    notation.insert(notation.end(), {token("="), {"", judgment.outputs[0], true}});
  }
  // Outputs that the rule leaves out are left out here too.
  while (notation.size() > 3 && notation.back().is_place() && !notation.end()[-2].is_place() &&
         terms.back()->constructor == kHole && terms.back()->text() == "_") {
    notation.resize(notation.size() - 2);
    terms.pop_back();
  }
  return line;
}

bool is_transparent(const Calculus& calculus, JudgmentId judgment) {
  return calculus.judgments[judgment].helper == spec::Helper::Transparent;
}

}  // namespace

Statement statement_of(Store& store, const Step& step, Terms slots) {
  Statement statement{step.kind, step.negated, step.judgment, {}, {}};
  statement.context_name =
      step.kind == Step::Kind::Lookup ? std::string_view(step.inputs[0].text) : "";
  for (const Pattern& input : step.inputs) {
    statement.inputs.push_back(build(store, input, slots.data()));
  }
  for (std::size_t place = 0; place < step.outputs.size(); ++place) {
    const std::size_t slot = step.first_slot + place;
    const bool is_known = !step.negated && slot < slots.size();
    statement.outputs.push_back(
        is_known ? slots[slot] : sketch(store, step.outputs[place], slots.first(step.first_slot)));
  }
  return statement;
}

Statement statement_of(Store& store, const Goal& goal) {
  return {.judgment = goal.judgment,
          .inputs = {goal.inputs().begin(), goal.inputs().end()},
          .outputs = std::vector<Term>(goal.output_count, store.hole("?"))};
}

Statement statement_of(const Answer& answer) {
  return {.judgment = answer.goal->judgment,
          .inputs = {answer.goal->inputs().begin(), answer.goal->inputs().end()},
          .outputs = {answer.outputs().begin(), answer.outputs().end()}};
}

StatementLine line_of(const spec::Calculus& calculus, const Statement& statement) {
  const Grammar& grammar = calculus.grammar;
  if (statement.kind == Step::Kind::Match) {
    const Piece side = place_for(grammar, statement.inputs[0]);
    return {{side, statement.negated ? sign(calculus, "!=", "≠") : token("="), side},
            {statement.inputs[0], statement.outputs[0]}};
  }
  const bool is_occurrence = statement.kind == Step::Kind::Occurs;
  StatementLine line;
  if (is_occurrence) {
    line = {{place_for(grammar, statement.inputs[0]), sign(calculus, "notin", "∉"),
             place_for(grammar, statement.inputs[1])},
            statement.inputs};
  } else {
    line = statement.kind == Step::Kind::Lookup
               ? lookup_line(calculus, statement)
               : judgment_line(grammar, calculus.judgments[statement.judgment], statement);
  }
  line.is_negated = statement.negated != is_occurrence;
  return line;
}

std::string print(const Calculus& calculus, const Statement& statement, Printer& printer) {
  const StatementLine line = line_of(calculus, statement);
  return (line.is_negated ? "not " : "") + printer.print(line.notation, line.terms);
}

std::vector<const Answer*> steps_of(const Answer& root) {
  std::vector<const Answer*> steps;
  std::unordered_set<const Answer*> seen{nullptr};
  for (std::vector<const Answer*> pending{&root}; !pending.empty();) {
    const Answer* answer = pending.back();
    pending.pop_back();
    if (seen.insert(answer).second) {
      steps.push_back(answer);
      pending.insert(pending.end(), answer->premises().begin(), answer->premises().end());
    }
  }
  return steps;
}

Derivations::NodeId Derivations::add(Node node) {
  nodes_.push_back(std::move(node));
  return nodes_.size() - 1;
}

Derivations::NodeId Derivations::add(const Answer& answer) {
  if (const auto found = known_.find(&answer); found != known_.end()) {
    return found->second;
  }
  if (const unification::Proof* proof = solver_.proof_of(answer)) {
    return add(*proof);
  }
  check_stack();
  Node node{.statement = statement_of(answer)};
  if (answer.rule != nullptr &&
      (!answer.rule->name.empty() || is_transparent(calculus(), answer.goal->judgment))) {
    node.rule = answer.rule;
    node.premises = add_premises(*answer.rule, answer.premises(), solver_.instance(answer));
  }
  const NodeId id = add(std::move(node));
  return known_[&answer] = id;
}

Derivations::NodeId Derivations::add(const unification::Proof& proof) {
  if (const auto found = known_proofs_.find(&proof); found != known_proofs_.end()) {
    return found->second;
  }
  check_stack();
  if (proof.is_the_hosts) {
    const Answer* answer = solver_.first(solver_.goal(proof.judgment, proof.inputs, kAllOutputs));
    while (!agree_but_for_new_names(store(), proof.inputs, answer->outputs(), proof.outputs,
                                    (1U << proof.outputs.size()) - 1)) {
      answer = solver_.next(*answer);
    }
    return add(*answer);
  }
  Node node{.statement = {proof.kind, proof.negated, proof.judgment, proof.inputs, proof.outputs}};
  if (proof.rule != nullptr &&
      (!proof.rule->name.empty() || is_transparent(calculus(), proof.judgment))) {
    node.rule = proof.rule;
    for (const unification::Proof* premise : proof.premises) {
      append(node.premises, add(*premise));
    }
  }
  const NodeId id = add(std::move(node));
  return known_proofs_[&proof] = id;
}

std::vector<Derivations::NodeId> Derivations::add_premises(const Rule& rule,
                                                           std::span<const Answer* const> answers,
                                                           Terms slots) {
  std::vector<NodeId> premises;
  for (std::size_t index = 0; index < answers.size(); ++index) {
    const Step& step = rule.steps[index];
    if (rule.shows(step)) {
      append(premises, answers[index] != nullptr
                           ? add_premise(step, *answers[index], slots)
                           : add(Node{.statement = statement_of(solver_.store(), step, slots)}));
    }
  }
  return premises;
}

void Derivations::append(std::vector<NodeId>& premises, NodeId id) const {
  const Node& node = nodes_[id];
  if (node.rule != nullptr && is_transparent(calculus(), node.statement.judgment)) {
    premises.insert(premises.end(), node.premises.begin(), node.premises.end());
  } else {
    premises.push_back(id);
  }
}

// The rule may have taken the answer's new names under other names, and then shows them so.
Derivations::NodeId Derivations::add_premise(const Step& step, const Answer& answer, Terms slots) {
  NodeId id = add(answer);
  if (!step.takes_new_names) {
    return id;
  }
  Store& store = solver_.store();
  const Terms inputs = answer.goal->inputs();
  const std::vector<Term> own = new_names(store, inputs, answer.outputs());
  const std::vector<Term> taken =
      new_names(store, inputs, slots.subspan(step.first_slot, step.outputs.size()));
  for (std::size_t name = 0; name < own.size(); ++name) {
    if (std::unordered_map<NodeId, NodeId> done; own[name]->level() != taken[name]->level()) {
      id = add_swapped(id, own[name], taken[name], done);
    }
  }
  return id;
}

Derivations::NodeId Derivations::add_swapped(NodeId id, Term one, Term other,
                                             std::unordered_map<NodeId, NodeId>& done) {
  if (const auto found = done.find(id); found != done.end()) {
    return found->second;
  }
  check_stack();
  Node node = nodes_[id];
  for (std::vector<Term>* terms : {&node.statement.inputs, &node.statement.outputs}) {
    for (Term& term : *terms) {
      term = swap_names(solver_.store(), one, other, term);
    }
  }
  for (NodeId& premise : node.premises) {
    premise = add_swapped(premise, one, other, done);
  }
  const Node& old = nodes_[id];
  const bool is_same = node.premises == old.premises &&
                       node.statement.inputs == old.statement.inputs &&
                       node.statement.outputs == old.statement.outputs;
  return done[id] = is_same ? id : add(std::move(node));
}

Derivations::NodeId Derivations::add_failed_premise(const FailedGoal& failed,
                                                    const Attempt& attempt) {
  Node node{.outcome = Outcome::Fails,
            .statement = statement_of(solver_.store(), *failed.step(), attempt.slots)};
  if (failed.found != nullptr) {
    node.premises.push_back(add(*failed.found));
  }
  return add(std::move(node));
}

Derivations::NodeId Derivations::add(const Failure& failure) {
  std::optional<NodeId> cause;
  for (auto failed = failure.rbegin(); failed != failure.rend(); ++failed) {
    Node node{.outcome = Outcome::Fails, .statement = statement_of(solver_.store(), *failed->goal)};
    if (const std::optional<Attempt>& attempt = failed->attempt) {
      const Rule& rule = *attempt->rule;
      node.outcome = Outcome::Blocked;
      node.rule = &rule;
      node.premises = add_premises(rule, attempt->premises, attempt->slots);
      append(node.premises, cause ? *cause : add_failed_premise(*failed, *attempt));
      const std::size_t next = failed->step()->premise + (failed->step()->is_written() ? 1 : 0);
      for (std::size_t premise = next; premise < rule.premises.size(); ++premise) {
        const std::string_view written = rule.premises[premise].origin.text();
        if (!rule.written->premises[premise].is_implicit &&
            !is_transparent(calculus(), rule.judgment)) {
          node.premises.push_back(add(Node{.outcome = Outcome::Untried, .written = written}));
        }
      }
    }
    cause = add(std::move(node));
  }
  return cause.value_or(0);
}

}  // namespace fand
