#include "tests/laws/random_terms.h"

#include <algorithm>

#include "checker/kernel/bridge.h"

namespace fand::test {

// Each sort has levels of its own.
Term RandomTerms::name(SortId sort) {
  const std::vector<Sort>& sorts = store_.grammar().sorts;
  const std::size_t number = random_.below(3);
  const std::vector<std::string>& spellings = sorts[sort].metavariables;
  return store_.name(1 + sort + number * 2,
                     number < spellings.size() ? spellings[number] : odd_spelling_);
}

Term RandomTerms::term(SortId sort, int depth) {
  const Grammar& grammar = store_.grammar();
  if (const std::optional<Leaf> leaf = grammar.sorts[sort].leaf) {
    if (leaf == kName) {
      return name(sort);
    }
    return leaf == kLabel ? store_.label(random_.pick({"a", "b", "c"}))
                          : store_.integer(random_.between(-1, 1));
  }
  std::vector<ConstructorId> choices = grammar.sorts[sort].productions;
  std::erase_if(choices, [&](ConstructorId id) {
    return depth <= 0 && std::ranges::any_of(grammar.productions[id].places, [&](SortId place) {
             return !grammar.sorts[place].leaf;
           });
  });
  const ConstructorId id = random_.pick(choices);
  const Production& production = grammar.productions[id];
  std::vector<Term> children;
  for (const SortId place : production.places) {
    children.push_back(term(place, depth - 1));
    if (production.binds_at(children.size() - 1) && random_.chance(15)) {
      children.back() =
          store_.name(children.back()->level(), random_.pick({"o", "O", "s", "in", "a", "x"}));
    }
  }
  return store_.make(id, children);
}

Term RandomTerms::instance(const spec::Schema& schema, std::vector<Term>& values) {
  if (schema.kind == spec::Schema::Kind::Metavariable) {
    Term& value = values[schema.index];
    return value = value != nullptr && random_.chance(80)
                       ? value
                       : term(schema.sort, random_.between(0, 2));
  }
  if (schema.kind == spec::Schema::Kind::Literal) {
    return store_.leaf(static_cast<Leaf>(schema.index), schema.number, schema.text);
  }
  if (schema.kind != spec::Schema::Kind::Constructor) {
    return term(schema.sort, 1);
  }
  std::vector<Term> children(schema.children.size());
  std::ranges::transform(schema.children, children.begin(),
                         [&](const spec::Schema& child) { return instance(child, values); });
  return store_.make(schema.index, children);
}

std::vector<Term> RandomTerms::inputs_for(const spec::Rule& rule) {
  std::vector<Term> values(rule.metavariables.size());
  std::vector<Term> inputs(rule.conclusion.inputs.size());
  std::ranges::transform(rule.conclusion.inputs, inputs.begin(),
                         [&](const spec::Schema& input) { return instance(input, values); });
  return inputs;
}

// Out of the kernel, each binder has a level that is above all that went in.
Term RandomTerms::with_binders_renamed(Term term) {
  constexpr Level kAboveAll = 20;
  kernel::Universe universe(store_.grammar(), {});
  kernel::Bridge bridge(universe, store_);
  bridge.to_kernel(store_.name(kAboveAll + random_.below(3), "x"));
  return bridge.to_store(bridge.to_kernel(term));
}

}  // namespace fand::test
