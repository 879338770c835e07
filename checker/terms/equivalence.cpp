#include "checker/terms/equivalence.h"

#include <algorithm>
#include <set>

#include "checker/terms/binding.h"

namespace fand {
namespace {

// Pairs are assumed equivalent when they are first met, so a cycle ends there.
class Bisimulation {
 public:
  explicit Bisimulation(Store& store) : store_(store) {}

  bool holds(Term left, Term right) {
    require(left, right);
    while (!pending_.empty()) {
      const auto [first, second] = pending_.back();
      pending_.pop_back();
      if (!compare(first, second)) {
        return false;
      }
    }
    return true;
  }

 private:
  void require(Term left, Term right) {
    if (left != right && assumed_.emplace(left, right).second) {
      pending_.emplace_back(left, right);
    }
  }

  [[nodiscard]] bool is_recursive(Term term) const { return store_.production(term).recursive; }

  // Null if it unfolds to nothing but itself.
  Term head_of(Term term) {
    Term body = term;
    while (is_recursive(body)) {
      body = body->child(1);
    }
    if (body != term && store_.production(body).is_variable &&
        !occurs_free(store_, body->child(0)->level(), term)) {
      return nullptr;
    }
    while (is_recursive(term)) {
      term = unfolded(store_, term);
    }
    return term;
  }

  bool compare(Term left, Term right) {
    left = head_of(left);
    right = head_of(right);
    if (left == nullptr || right == nullptr || left->constructor != right->constructor) {
      return false;
    }
    const Production& production = store_.production(left);
    if (left->is_leaf()) {
      return equal(store_, left, right);
    }
    if (production.unordered) {
      return compare_rows(left, right);
    }
    for (std::size_t place = 0; place < left->arity; ++place) {
      if (production.binds_at(place) && left->child(place) != right->child(place)) {
        const Term name = name_free_in_neither(left, right, place);
        left = rename_binder(store_, left, place, name);
        right = rename_binder(store_, right, place, name);
      }
    }
    for (std::size_t place = 0; place < left->arity; ++place) {
      require(left->child(place), right->child(place));
    }
    return true;
  }

  // The lowest that will do, so that the same pair comes round again.
  Term name_free_in_neither(Term left, Term right, std::size_t place) {
    const Production& production = store_.production(left);
    const auto is_taken = [&](Level level) {
      for (std::size_t earlier = 0; earlier < place; ++earlier) {
        if (production.binds_at(earlier) && left->child(earlier)->level() == level) {
          return true;
        }
      }
      return occurs_free(store_, level, left) || occurs_free(store_, level, right);
    };
    Level level = std::max(left->child(place)->level(), right->child(place)->level());
    while (is_taken(level)) {
      ++level;
    }
    return store_.name(level, {});
  }

  // Gives the entries in the order of their labels, and leaves the tail in `row`.
  static std::vector<Term> take_entries(Term& row) {
    std::vector<Term> entries;
    for (const ConstructorId entry = row->constructor; row->constructor == entry;
         row = row->child(2)) {
      entries.push_back(row);
    }
    std::ranges::stable_sort(entries, {}, [](Term each) { return each->child(0)->text(); });
    return entries;
  }

  bool compare_rows(Term left, Term right) {
    const std::vector<Term> left_entries = take_entries(left);
    const std::vector<Term> right_entries = take_entries(right);
    require(left, right);
    return std::ranges::equal(left_entries, right_entries, [&](Term first, Term second) {
      require(first->child(1), second->child(1));
      return first->child(0) == second->child(0);
    });
  }

  Store& store_;
  std::set<std::pair<Term, Term>> assumed_;
  std::vector<std::pair<Term, Term>> pending_;
};

}  // namespace

Term unfolded(Store& store, Term term) {
  return store.production(term).recursive
             ? substitute(store, term, term->child(0)->level(), term->child(1))
             : term;
}

bool equivalent(Store& store, Term left, Term right) {
  return left == right || Bisimulation(store).holds(left, right);
}

}  // namespace fand
