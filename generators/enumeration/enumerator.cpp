#include "generators/enumeration/enumerator.h"

#include <algorithm>

#include "generators/core/editing.h"

namespace fand {
namespace {

// No run gets past this size, and below it a scope has fewer than 16 names of a sort.
constexpr int kLargestSize = 13;
constexpr std::uint64_t kMany = std::uint64_t{1} << 62;

std::uint64_t plus(std::uint64_t left, std::uint64_t right) {
  return std::min(left + right, kMany);
}

std::uint64_t times(std::uint64_t left, std::uint64_t right) {
  return left != 0 && right > kMany / left ? kMany : left * right;
}

// Whether `index` lies among the next `count`. If not, it moves past them.
bool within(std::uint64_t& index, std::uint64_t count) {
  if (index < count) {
    return true;
  }
  index -= count;
  return false;
}

template <typename Memo, typename Compute>
std::uint64_t remembered(Memo& memo, const typename Memo::key_type& key, Compute compute) {
  if (const auto found = memo.find(key); found != memo.end()) {
    return found->second;
  }
  const std::uint64_t count = compute();
  return memo[key] = count;
}

}  // namespace

Enumerator::Enumerator(const Vocabulary& vocabulary, std::vector<Proposition::Variable> variables,
                       std::size_t free_names)
    : vocabulary_(vocabulary), variables_(std::move(variables)), free_names_(free_names) {
  int shift = 0;
  for (const Sort& sort : vocabulary.grammar().sorts) {
    shifts_.push_back(shift % 64);
    shift += sort.leaf == kName ? 4 : 0;
  }
}

Enumerator::Signature Enumerator::with_name(Signature scope, SortId sort) const {
  return scope + (Signature{1} << shifts_[sort]);
}

Enumerator::Signature Enumerator::signature_at(Places places, Signature scope) const {
  const Production& production = *places.production;
  for (std::size_t binder = 0; binder < production.places.size(); ++binder) {
    if (production.binds_in(binder, places.first)) {
      scope = with_name(scope, production.places[binder]);
    }
  }
  return scope;
}

Enumerator::Signature Enumerator::signature_of(const Scope& scope) const {
  Signature signature = 0;
  for (const ScopedName& name : scope) {
    signature = with_name(signature, name.sort);
  }
  return signature;
}

Enumerator::Places Enumerator::entry_places(ConstructorId entry) const {
  const Production& production = vocabulary_.grammar().productions[entry];
  return {&production, vocabulary_.is_name(production.places[1]) ? 2U : 1U};
}

Enumerator::Signature Enumerator::after_entry(ConstructorId entry, Signature scope) const {
  const Places places = entry_places(entry);
  return places.first == 2 ? with_name(scope, places.production->places[1]) : scope;
}

Scope Enumerator::initial_scope() const {
  return vocabulary_.free_scope(free_names_);
}

Enumerator::Count Enumerator::count_terms(SortId sort, Signature scope, int size) {
  if (vocabulary_.grammar().sorts[sort].leaf) {
    const Count names = (scope >> shifts_[sort]) & 15U;
    const Count leaves =
        vocabulary_.is_name(sort) ? names : vocabulary_.enumerated_literal_count(sort);
    return size == 0 ? leaves : 0;
  }
  return size == 0 ? 0 : remembered(terms_, {sort, scope, size}, [&] {
    Count count = 0;
    for (const ConstructorId id : vocabulary_.constructors(sort)) {
      count =
          plus(count, count_places({&vocabulary_.grammar().productions[id], 0}, scope, size - 1));
    }
    return count;
  });
}

Enumerator::Count Enumerator::count_places(Places places, Signature scope, int size) {
  const Production& production = *places.production;
  const Places rest{&production, places.first + 1};
  if (places.first == production.places.size()) {
    return size == 0 ? 1 : 0;
  }
  if (production.binds_at(places.first)) {
    return count_places(rest, scope, size);
  }
  return remembered(places_, {&production, places.first, scope, size}, [&] {
    const SortId sort = production.places[places.first];
    Count count = 0;
    for (int own = 0; own <= size; ++own) {
      const Count here = count_terms(sort, signature_at(places, scope), own);
      count = plus(count, here == 0 ? 0 : times(here, count_places(rest, scope, size - own)));
    }
    return count;
  });
}

// A context either ends, or has one more entry and goes on.
Enumerator::Count Enumerator::count_tuples(std::size_t first, Signature scope, int size) {
  if (first == variables_.size()) {
    return size == 0 ? 1 : 0;
  }
  if (variables_[first].is_declared) {
    return count_tuples(first + 1, with_name(scope, variables_[first].sort), size);
  }
  return remembered(tuples_, {first, scope, size}, [&] {
    const SortId sort = variables_[first].sort;
    Count count = vocabulary_.is_context(sort) ? count_tuples(first + 1, scope, size) : 0;
    for (int own = 0; own <= size; ++own) {
      if (!vocabulary_.is_context(sort)) {
        count = plus(count, times(count_terms(sort, scope, own),
                                  count_tuples(first + 1, scope, size - own)));
        continue;
      }
      for (const ConstructorId id : vocabulary_.constructors(sort)) {
        if (own > 0 && id != vocabulary_.grammar().sorts[sort].empty) {
          count = plus(count, times(count_places(entry_places(id), scope, own - 1),
                                    count_tuples(first, after_entry(id, scope), size - own)));
        }
      }
    }
    return count;
  });
}

Term Enumerator::term_at(SortId sort, const Scope& scope, int size, Count index) {
  if (vocabulary_.is_name(sort)) {
    return std::ranges::find_if(
               scope, [&](const ScopedName& each) { return each.sort == sort && index-- == 0; })
        ->name;
  }
  if (vocabulary_.grammar().sorts[sort].leaf) {
    return vocabulary_.literal(sort, index);
  }
  const Signature signature = signature_of(scope);
  for (const ConstructorId id : vocabulary_.constructors(sort)) {
    const Production& production = vocabulary_.grammar().productions[id];
    if (!within(index, count_places({&production, 0}, signature, size - 1))) {
      continue;
    }
    std::vector<Term> children(production.places.size());
    Scope taken = scope;
    for (std::size_t place = 0; place < children.size(); ++place) {
      if (production.binds_at(place)) {
        children[place] = vocabulary_.new_name(production.places[place], taken);
        taken.push_back({production.places[place], children[place]});
      }
    }
    places_at({&production, 0}, scope, size - 1, index, children);
    return vocabulary_.store().make(id, children);
  }
  return nullptr;
}

void Enumerator::places_at(Places places, const Scope& scope, int size, Count index,
                           std::vector<Term>& children) {
  const Production& production = *places.production;
  const Signature signature = signature_of(scope);
  for (std::size_t place = places.first; place < children.size(); ++place) {
    if (production.binds_at(place)) {
      continue;
    }
    Scope inner = scope;
    add_binders(production, children, place, inner);
    const SortId sort = production.places[place];
    for (int own = 0;; ++own) {
      const Count here = count_terms(sort, signature_of(inner), own);
      if (here > 0 && within(index, times(here, count_places({&production, place + 1}, signature,
                                                             size - own)))) {
        children[place] = term_at(sort, inner, own, index % here);
        index /= here;
        size -= own;
        break;
      }
    }
  }
}

// Adds an entry to the context, unless `index` is among the tuples in which it ends here.
bool Enumerator::entry_at(std::size_t first, Scope& scope, int& size, Count& index, Term& context) {
  const SortId sort = variables_[first].sort;
  const Signature signature = signature_of(scope);
  if (within(index, count_tuples(first + 1, signature, size))) {
    return false;
  }
  for (int own = 1;; ++own) {
    for (const ConstructorId id : vocabulary_.constructors(sort)) {
      const Count here = id == vocabulary_.grammar().sorts[sort].empty
                             ? 0
                             : count_places(entry_places(id), signature, own - 1);
      if (here == 0 || !within(index, times(here, count_tuples(first, after_entry(id, signature),
                                                               size - own)))) {
        continue;
      }
      const Places places = entry_places(id);
      std::vector<Term> children(places.production->places.size(), context);
      places_at(places, scope, own - 1, index % here, children);
      if (const SortId key = places.production->places[1]; places.first == 2) {
        children[1] = vocabulary_.new_name(key, scope);
        scope.push_back({key, children[1]});
      }
      context = vocabulary_.store().make(id, children);
      index /= here;
      size -= own;
      return true;
    }
  }
}

void Enumerator::tuple_at(std::size_t first, Scope scope, int size, Count index,
                          std::vector<Term>& terms) {
  for (; first < variables_.size(); ++first) {
    const SortId sort = variables_[first].sort;
    if (variables_[first].is_declared) {
      terms.push_back(vocabulary_.new_name(sort, scope));
      scope.push_back({sort, terms.back()});
      continue;
    }
    if (const std::optional<ConstructorId> empty = vocabulary_.grammar().sorts[sort].empty) {
      terms.push_back(vocabulary_.store().make(*empty));
      while (entry_at(first, scope, size, index, terms.back())) {
      }
      continue;
    }
    const Signature signature = signature_of(scope);
    for (int own = 0; terms.size() == first; ++own) {
      const Count here = count_terms(sort, signature, own);
      if (here > 0 && within(index, times(here, count_tuples(first + 1, signature, size - own)))) {
        terms.push_back(term_at(sort, scope, own, index % here));
        index /= here;
        size -= own;
      }
    }
  }
}

std::optional<std::vector<Term>> Enumerator::tuple(std::uint64_t index) {
  const Scope scope = initial_scope();
  for (int size = 0; size <= kLargestSize; ++size) {
    if (within(index, count_tuples(0, signature_of(scope), size))) {
      std::vector<Term> terms;
      tuple_at(0, scope, size, index, terms);
      return terms;
    }
  }
  return std::nullopt;
}

int Enumerator::size_covered_by(std::uint64_t count) {
  const Signature scope = signature_of(initial_scope());
  int size = 0;
  while (size <= kLargestSize && count >= count_tuples(0, scope, size)) {
    count -= count_tuples(0, scope, size++);
  }
  return size - 1;
}

}  // namespace fand
