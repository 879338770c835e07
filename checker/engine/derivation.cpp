#include "checker/engine/derivation.h"

#include <unordered_set>

#include "checker/base/deep_stack.h"
#include "checker/engine/patterns.h"

namespace fand {
namespace {

Piece token(std::string text) {
  return {std::move(text), kNoSort, true};
}

std::string print_lookup(const Grammar& grammar, const Statement& statement, Printer& printer) {
  const Term entry = statement.outputs[0];
  const Notation& extension = grammar.productions[entry->constructor].notation;
  Notation notation(extension.begin() + 2, extension.end());
  notation.insert(notation.end(), {token("in"), {"", 0, true}});
  std::vector<Term> terms(entry->children().begin() + 1, entry->children().end());
  terms.push_back(statement.inputs[0]);
  return printer.print(notation, terms);
}

}  // namespace

Statement statement_of(Store& store, const Step& step, Terms slots) {
  Statement statement{step.kind, step.negated, step.judgment, {}, {}};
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

std::string print(const Calculus& calculus, const Statement& statement, Printer& printer) {
  const Piece place{"", 0, true};
  const std::string negation = statement.negated ? "not " : "";
  switch (statement.kind) {
    case Step::Kind::Match:
      return printer.print({place, token(statement.negated ? "!=" : "="), place},
                           std::array{statement.inputs[0], statement.outputs[0]});
    case Step::Kind::Occurs:
      return (statement.negated ? "" : "not ") +
             printer.print({place, token("notin"), place}, statement.inputs);
    case Step::Kind::Lookup:
      return negation + print_lookup(calculus.grammar, statement, printer);
    default:
      break;
  }
  const Judgment& judgment = calculus.judgments[statement.judgment];
  Notation notation = judgment.notation;
  if (judgment.is_function) {
    notation.insert(notation.end(), {token("="), place});
  }
  std::vector<Term> terms = judgment.in_written_order(statement.inputs, statement.outputs);
  // Outputs that the rule leaves out are left out here too.
  while (notation.size() > 3 && notation.back().is_place() && !notation.end()[-2].is_place() &&
         terms.back()->constructor == kHole && terms.back()->text() == "_") {
    notation.resize(notation.size() - 2);
    terms.pop_back();
  }
  return negation + printer.print(notation, terms);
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
  check_stack();
  Node node{.statement = statement_of(answer)};
  if (answer.rule != nullptr && !answer.rule->name.empty()) {
    node.rule = answer.rule;
    node.premises = add_premises(*answer.rule, answer.premises(), solver_.instance(answer));
  }
  const NodeId id = add(std::move(node));
  return known_[&answer] = id;
}

std::vector<Derivations::NodeId> Derivations::add_premises(const Rule& rule,
                                                           std::span<const Answer* const> answers,
                                                           Terms slots) {
  std::vector<NodeId> premises;
  for (std::size_t index = 0; index < answers.size(); ++index) {
    const Step& step = rule.steps[index];
    if (step.is_written()) {
      premises.push_back(answers[index] != nullptr
                             ? add(*answers[index])
                             : add(Node{.statement = statement_of(solver_.store(), step, slots)}));
    }
  }
  return premises;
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
      node.premises.push_back(cause ? *cause : add_failed_premise(*failed, *attempt));
      const std::size_t next = failed->step()->premise + (failed->step()->is_written() ? 1 : 0);
      for (std::size_t premise = next; premise < rule.premises.size(); ++premise) {
        const std::string_view written = rule.premises[premise].origin.text();
        node.premises.push_back(add(Node{.outcome = Outcome::Untried, .written = written}));
      }
    }
    cause = add(std::move(node));
  }
  return cause.value_or(0);
}

}  // namespace fand
