#include "generators/core/vocabulary.h"

#include <algorithm>

#include "checker/base/diagnostic.h"

namespace fand {
namespace {

constexpr int kImpossible = 1000;

}  // namespace

Vocabulary::Vocabulary(const Calculus& calculus, Store& store) : store_(store) {
  for (const Sort& sort : calculus.grammar.sorts) {
    std::vector<ConstructorId>& usable = constructors_.emplace_back(sort.productions);
    std::erase_if(usable, [&](ConstructorId id) {
      const Production& production = calculus.grammar.productions[id];
      return production.removed || production.internal || production.expansion;
    });
    const auto is_other_empty = [&](ConstructorId id) {
      return id != sort.empty && calculus.grammar.productions[id].places.empty();
    };
    if (sort.empty && std::ranges::any_of(usable, is_other_empty)) {
      throw Error(Diagnostic(Code::Unsupported, "the generators need the context `" + sort.name +
                                                    "` to have just one form without entries"));
    }
    std::vector<Literal>& literals = literals_.emplace_back();
    if (sort.leaf == kInteger) {
      literals = {{0}, {1}, {2}, {3}, {7}, {-1}, {100}, {(std::int64_t{1} << 62) - 1}};
    } else if (sort.leaf == kCharacter) {
      literals = {{'c'}, {'d'}};
    } else if (sort.leaf == kString) {
      literals = {{0, "s"}, {0, "t"}, {0, ""}};
    } else if (sort.leaf == kLabel) {
      literals = {{0, "a"}, {0, "b"}, {0, "c"}};
    }
    spellings_.push_back(sort.metavariables);
  }
  for (const Production& production : calculus.grammar.productions) {
    if (production.capitalises) {
      spellings_[production.places[0]] = {"X", "Y", "Z"};
    }
  }
  add_mentioned_literals(calculus);
  find_least_sizes();
}

void Vocabulary::add_mentioned_literals(const Calculus& calculus) {
  const auto add = [&](const spec::Schema& part) {
    if (part.kind == spec::Schema::Kind::Literal) {
      const Literal literal{part.number, part.text};
      if (std::ranges::count(literals_[part.sort], literal) == 0) {
        literals_[part.sort].push_back(literal);
      }
    }
  };
  for (const spec::Judgment& judgment : calculus.written().judgments) {
    for (const spec::RulePtr& rule : judgment.rules) {
      for (const spec::Schema& input : rule->conclusion.inputs) {
        if (grammar().sorts[input.sort].leaf == kLabel) {
          add(input);
        }
        for (const spec::Schema& child : input.children) {
          for_each_part(child, add);
        }
      }
    }
  }
}

void Vocabulary::find_least_sizes() {
  const Grammar& grammar = store_.grammar();
  least_sizes_.assign(grammar.productions.size(), kImpossible);
  const auto least_of = [&](SortId sort) {
    int least = grammar.sorts[sort].leaf ? 0 : kImpossible;
    for (const ConstructorId id : constructors_[sort]) {
      least = std::min(least, least_sizes_[id]);
    }
    return least;
  };
  for (std::vector<int> before; before != least_sizes_;) {
    before = least_sizes_;
    for (std::size_t id = kLeafCount; id < least_sizes_.size(); ++id) {
      int size = 1;
      for (const SortId place : grammar.productions[id].places) {
        size += least_of(place);
      }
      least_sizes_[id] = std::min(size, kImpossible);
    }
  }
}

Term Vocabulary::literal(SortId sort, std::size_t index) const {
  const Literal& chosen = literals_[sort][index];
  return store_.leaf(grammar().sorts[sort].leaf.value_or(kHole), chosen.number, chosen.text);
}

std::size_t Vocabulary::enumerated_literal_count(SortId sort) const {
  const std::optional<Leaf> kind = grammar().sorts[sort].leaf;
  return kind == kInteger || kind == kLabel ? 2 : 1;
}

Term Vocabulary::name(SortId sort, Level level, std::size_t spelling) const {
  return store_.name(level, spellings_[sort][spelling % spellings_[sort].size()]);
}

Term Vocabulary::new_name(SortId sort, const Scope& scope) const {
  Level highest = 0;
  for (const ScopedName& other : scope) {
    highest = std::max(highest, other.name->level());
  }
  return name(sort, highest + 1, std::ranges::count(scope, sort, &ScopedName::sort));
}

Scope Vocabulary::free_scope(std::size_t count) const {
  Scope scope;
  for (std::size_t sort = 0; sort < grammar().sorts.size(); ++sort) {
    const auto id = static_cast<SortId>(sort);
    for (std::size_t i = 0; is_name(id) && i < count; ++i) {
      scope.push_back({id, new_name(id, scope)});
    }
  }
  return scope;
}

void Vocabulary::add_declared(Term context, Scope& scope) const {
  if (context->arity == 0) {
    return;
  }
  add_declared(context->child(0), scope);
  if (context->child(1)->constructor == kName) {
    scope.push_back({store_.production(context).places[1], context->child(1)});
  }
}

std::vector<SortId> sorts_of(const spec::Proposition& proposition) {
  std::vector<SortId> sorts(proposition.variables.size());
  std::ranges::transform(proposition.variables, sorts.begin(), &spec::Proposition::Variable::sort);
  return sorts;
}

std::size_t node_count(Term term) {
  std::size_t count = term->is_leaf() ? 0 : 1;
  for (const Term child : term->children()) {
    count += node_count(child);
  }
  return count;
}

}  // namespace fand
