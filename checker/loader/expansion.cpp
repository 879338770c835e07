#include "checker/loader/expansion.h"

#include <algorithm>

#include <fmt/core.h>

#include "checker/loader/body.h"

namespace fand {
namespace {

bool is_plain(const Grammar& grammar, const Clause& clause) {
  const StatementTree& statement = clause.statement;
  bool plain = clause.kind == Clause::Kind::Plain;
  for_each_tree(clause, [&](const Tree& part) {
    plain = plain && part.kind < Tree::Kind::Range && !binds_group(grammar, part) &&
            (part.sort == kNoSort || (!grammar.holds_map(part.sort) &&
                                      (part.kind != Tree::Kind::Metavariable ||
                                       grammar.subsort_of({part.text, part.sort}) == nullptr)));
  });
  return plain && (statement.kind != spec::Formula::Kind::Occurs ||
                   (grammar.sorts[statement.inputs[0]->sort].leaf == kName));
}

ParsedLines as_lines(std::span<const Clause> clauses) {
  ParsedLines lines;
  for (const Clause& clause : clauses) {
    lines.push_back({clause.line, clause.statement});
  }
  return lines;
}

std::set<std::string> binders_in(const Grammar& grammar, std::span<const Clause> clauses) {
  std::set<std::string> binders;
  for (const Clause& clause : clauses) {
    for_each_tree(clause, [&](const Tree& part) {
      for (std::size_t place = 0; part.kind == Tree::Kind::Node && place < part.children.size();
           ++place) {
        if (grammar.productions[part.index].binds_at(place)) {
          binders.insert(part.children[place]->text);
        }
      }
    });
  }
  return binders;
}

// Whether a declarative rule makes sure that a binder which it only builds is new: by putting it in
// a context, or by keeping it out of each input that could have it. Otherwise it is any name, so
// that generalisation without its side condition is as unsound as it is on paper.
bool is_kept_new(const Grammar& grammar, const Tree& binder, std::span<const Clause> premises,
                 const StatementTree& conclusion) {
  bool is_declared = false;
  std::set<std::string> avoided;
  for (const Clause& premise : premises) {
    for_each_tree(premise, [&](const Tree& part) {
      is_declared =
          is_declared || (part.kind == Tree::Kind::Node && grammar.is_context(part.sort) &&
                          part.children.size() > 1 && part.children[1]->text == binder.text);
    });
    const StatementTree& statement = premise.statement;
    if (statement.kind == spec::Formula::Kind::Occurs && statement.negated &&
        statement.inputs[0]->text == binder.text) {
      for_each_tree(statement.inputs[1], [&](const Tree& part) { avoided.insert(part.text); });
    }
  }
  bool is_kept_out = true;
  for (const Tree* input : conclusion.inputs) {
    for_each_tree(input, [&](const Tree& part) {
      is_kept_out =
          is_kept_out && (part.kind != Tree::Kind::Metavariable || avoided.contains(part.text) ||
                          std::ranges::count(grammar.sorts_within(part.sort), binder.sort) == 0);
    });
  }
  return is_declared || is_kept_out;
}

// Those that may be invented. Only the binders of a conclusion's outputs can capture anything.
std::set<std::string> new_binders(const Grammar& grammar, std::span<const Clause> all,
                                  bool is_declarative) {
  std::set<std::string> binders = binders_in(grammar, all);
  const StatementTree& conclusion = all.back().statement;
  for (const Tree* output : is_declarative ? conclusion.outputs : Trees()) {
    for_each_tree(output, [&](const Tree& part) {
      if (part.kind == Tree::Kind::Metavariable && binders.contains(part.text) &&
          !is_kept_new(grammar, part, all.first(all.size() - 1), conclusion)) {
        binders.erase(part.text);
      }
    });
  }
  return binders;
}

bool is_computed_part(const Tree& part) {
  return part.kind == Tree::Kind::Call || part.kind == Tree::Kind::Substitution ||
         part.kind == Tree::Kind::Simultaneous;
}

bool computes_an_input(const StatementTree& conclusion) {
  bool found = false;
  for_each_tree(StatementTree{.inputs = conclusion.inputs},
                [&](const Tree& part) { found = found || is_computed_part(part); });
  return found;
}

// The conclusion's inputs, with a metavariable for each call or substitution. A premise says what
// that is.
Trees without_computed_parts(Helpers& helpers, const ParsedLine& conclusion,
                             std::vector<Clause>& premises) {
  const auto named = [&](const Tree& part) -> const Tree* {
    if (!is_computed_part(part)) {
      return nullptr;
    }
    const Tree* value = helpers.unnamed(part.sort);
    premises.push_back({.line = conclusion.line,
                        .statement = {.kind = spec::Formula::Kind::Match, .inputs = {value, &part}},
                        .is_implicit = true});
    return value;
  };
  Trees inputs = conclusion.statement.inputs;
  std::ranges::transform(inputs, inputs.begin(),
                         [&](const Tree* input) { return changed(helpers.forest, input, named); });
  return inputs;
}

[[noreturn]] void fail_unbound(const SourcePtr& file, const Tree& metavariable) {
  fail_at(file, file->slice(metavariable.span), Code::UnboundInput,
          fmt::format("nothing has bound `{}` yet", spelling(metavariable.text)),
          "a metavariable gets its value from an input of the conclusion, or from an output of "
          "another premise; in a judgment that is `declarative`, it needs neither");
}

// Those that one alternative of an `or` binds are of no use after it.
void refuse_partly_bound(const Helpers& helpers, std::span<const Clause> clauses,
                         const Tree& lacking) {
  for (const Clause& clause : clauses) {
    const Span span = helpers.file->span_of(clause.line->text);
    if (clause.kind == Clause::Kind::Or && span.end < lacking.span.begin) {
      for_each_tree(clause, [&](const Tree& part) {
        if (part.text == lacking.text) {
          fail_at(helpers.file, helpers.file->slice(lacking.span), Code::UnboundInput,
                  fmt::format("only some of the alternatives above bind `{}`", part.text));
        }
      });
    }
  }
}

}  // namespace

spec::Rule expand_rule(Helpers& helpers, std::span<const Clause> premises,
                       const ParsedLine& conclusion) {
  std::vector<Clause> all(premises.begin(), premises.end());
  all.push_back({.line = conclusion.line, .statement = conclusion.statement});
  const bool is_declarative =
      helpers.calculus.judgments[conclusion.statement.judgment].is_declarative;
  if (!is_declarative && std::ranges::all_of(all, [&](const Clause& each) {
        return is_plain(helpers.grammar, each);
      })) {
    try {
      return RuleReader(helpers.calculus, helpers.file).rule(as_lines(premises), conclusion);
    } catch (const Error& error) {
      if (error.diagnostic.code != Code::UnboundInput || computes_an_input(conclusion.statement)) {
        throw;
      }
    }
  }
  helpers.line = conclusion.line;
  Families families(helpers);
  std::ranges::for_each(all, [&](const Clause& each) { families.add(each); });
  const Expanding rule{helpers,
                       families,
                       std::to_string(conclusion.statement.judgment),
                       new_binders(helpers.grammar, all, is_declarative),
                       false,
                       premises,
                       is_declarative};
  try {
    Body body(rule);
    ParsedLine plain = conclusion;
    std::vector<Clause> clauses(premises.begin(), premises.end());
    const Trees patterns = rule.is_declarative
                               ? without_computed_parts(helpers, conclusion, clauses)
                               : conclusion.statement.inputs;
    body.choosing([&] {
      plain.statement.inputs = body.match_all(patterns);
      body.settle();
    });
    body.add_all(clauses);
    helpers.line = conclusion.line;
    body.choosing([&] {
      plain.statement.outputs = body.build_all(conclusion.statement.outputs);
      body.finish();
    });
    return RuleReader(helpers.calculus, helpers.file).rule(body.lines, plain);
  } catch (const Unbound& lack) {
    fail_unbound(helpers.file, *lack.metavariable);
  }
}

// Each metavariable that turns out to be needed is a variable, and the work starts again.
spec::Proposition expand_proposition(Helpers& helpers, std::span<const Clause> premises,
                                     std::span<const Clause> conclusions) {
  std::vector<Clause> all(premises.begin(), premises.end());
  all.insert(all.end(), conclusions.begin(), conclusions.end());
  const Grammar& grammar = helpers.grammar;
  if (grammar.subsorts.empty() &&
      std::ranges::all_of(all, [&](const Clause& each) { return is_plain(grammar, each); })) {
    return RuleReader(helpers.calculus, helpers.file).proposition(as_lines(all), premises.size());
  }
  helpers.line = helpers.without_wording(*all.front().line);
  const Line* const first = helpers.line;
  Families families(helpers);
  std::ranges::for_each(all, [&](const Clause& each) { families.add(each); });
  const Expanding theorem{helpers, families,
                          fmt::format("theorem {}", helpers.calculus.judgments.size()),
                          binders_in(grammar, all), true};
  for (Trees variables;;) {
    try {
      Body body(theorem);
      helpers.line = first;
      std::ranges::for_each(variables, [&](const Tree* variable) { body.restrict(variable); });
      body.add_all(premises);
      const std::size_t premise_count = body.lines.size();
      body.allows_witnesses = true;
      body.add_all(conclusions);
      body.finish();
      return RuleReader(helpers.calculus, helpers.file).proposition(body.lines, premise_count);
    } catch (const Unbound& lack) {
      if (std::ranges::count(variables, lack.metavariable->text, &Tree::text) > 0) {
        fail_unbound(helpers.file, *lack.metavariable);
      }
      refuse_partly_bound(helpers, all, *lack.metavariable);
      variables.push_back(lack.metavariable);
    }
  }
}

}  // namespace fand
