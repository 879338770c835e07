#include "checker/output/abridgement.h"

namespace fand {
namespace {

Term top_of(Store& store, Term term, std::size_t levels, bool& is_cut) {
  if (term->is_leaf()) {
    return term;
  }
  if (levels == 0 && term->arity > 0) {
    is_cut = true;
    return store.hole(kCutMark);
  }
  std::vector<Term> parts;
  for (const Term part : term->children()) {
    parts.push_back(top_of(store, part, levels - 1, is_cut));
  }
  return store.make(term->constructor, parts);
}

}  // namespace

std::optional<Statement> abridged(Store& store, Statement statement, std::size_t most_nodes) {
  // An entry is written without the context before it.
  if (statement.kind == Step::Kind::Lookup && !statement.outputs[0]->is_leaf()) {
    const Term entry = statement.outputs[0];
    std::vector<Term> parts(entry->children().begin(), entry->children().end());
    parts[0] = store.hole("_");
    statement.outputs[0] = store.make(entry->constructor, parts);
  }
  bool is_cut = false;
  const auto parts_of = [](Term term) { return term->children(); };
  for (std::vector<Term>* terms : {&statement.inputs, &statement.outputs}) {
    for (Term& term : *terms) {
      term = top_of(store, term, levels_shown(term, most_nodes, parts_of), is_cut);
    }
  }
  return is_cut ? std::optional(std::move(statement)) : std::nullopt;
}

std::string abridged_text(const Calculus& calculus, const Statement& statement, Printer& printer) {
  const StatementLine line = line_of(calculus, statement);
  return (line.is_negated ? "not " : "") + printer.print(line.notation, line.terms, {});
}

}  // namespace fand
