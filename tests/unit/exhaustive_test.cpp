// The enumeration of all cases, against making every term from a stock of names and labels.

#include "generators/enumeration/exhaustive.h"

#include <set>

#include <catch2/catch.hpp>

#include "checker/loader/loader.h"
#include "generators/workshop/shrinking.h"

namespace fand::test {
namespace {

constexpr std::string_view kGrammar = R"(
sort Variable: x y is name
sort TypeVariable: a is name
sort Label: l is label
sort Term: e
  | x :: Var
  | fun x y => e :: Fun binds x in e binds y in e
  | let x = e1 in e2 :: Let binds x in e2
  | {l = e} :: Field
  | at a :: At internal
context Context: G
  | empty :: Empty
  | G, x :: Entry
)";

class Stock {
 public:
  explicit Stock(Store& store) : store_(store) {}

  // Every row of terms of these sorts with so many nodes between them.
  std::vector<Values> rows(std::span<const SortId> sorts, int size) {
    if (sorts.empty()) {
      return std::vector<Values>(size == 0 ? 1 : 0);
    }
    std::vector<Values> all;
    for (int own = 0; own <= size; ++own) {
      for (const Term first : terms(sorts[0], own)) {
        for (Values& rest : rows(sorts.subspan(1), size - own)) {
          rest.insert(rest.begin(), first);
          all.push_back(std::move(rest));
        }
      }
    }
    return all;
  }

  // The same text for two rows exactly when they differ only in their names and labels.
  std::string outline(const Values& row) {
    std::map<Term, std::size_t> free;
    std::string text;
    for (const Term term : row) {
      text += outline(term, {}, free) + ";";
    }
    return text;
  }

 private:
  static constexpr int kEach = 4;

  Values terms(SortId id, int size) {
    const Sort& sort = store_.grammar().sorts[id];
    Values all;
    for (int number = 1; sort.leaf && size == 0 && number <= kEach; ++number) {
      all.push_back(sort.leaf == kName ? store_.name(kEach * id + number, "x")
                                       : store_.label(std::to_string(number)));
    }
    for (const ConstructorId constructor : sort.productions) {
      const int inside = size - (constructor == sort.empty ? 0 : 1);
      for (const Values& children :
           inside < 0 ? std::vector<Values>()
                      : rows(store_.grammar().productions[constructor].places, inside)) {
        all.push_back(store_.make(constructor, children));
      }
    }
    return all;
  }

  std::string outline(Term term, const Values& binders, std::map<Term, std::size_t>& free) {
    if (term->is_leaf()) {
      const auto binder = std::find(binders.rbegin(), binders.rend(), term);
      return binder != binders.rend()
                 ? "b" + std::to_string(binders.rend() - binder)
                 : "f" + std::to_string(free.try_emplace(term, free.size()).first->second);
    }
    const Production& production = store_.production(term);
    std::string text = production.name + "(";
    for (std::size_t place = 0; place < term->arity; ++place) {
      Values inner = binders;
      for (std::size_t binder = 0; binder < term->arity; ++binder) {
        if (production.binds_in(binder, place)) {
          inner.push_back(term->child(binder));
        }
      }
      text += production.binds_at(place) ? "" : outline(term->child(place), inner, free) + ",";
    }
    return text + ")";
  }

  Store& store_;
};

TEST_CASE("the exhaustive cases are all that there are, each once", "[sanitized]") {
  constexpr int kSize = 3;
  const Calculus calculus =
      load_calculus(RuleFile{"all", "all", decode_source("all", kGrammar), ""});
  const auto sort = [&](const char* name) { return calculus.grammar.find_sort(name).value(); };
  const std::vector<SortId> sorts{sort("Context"), sort("Term"), sort("Variable")};
  Store store(calculus.grammar);
  Stock stock(store);
  std::set<std::string> expected;
  for (int size = 0; size <= kSize; ++size) {
    for (const Values& row : stock.rows(sorts, size)) {
      expected.insert(stock.outline(row));
    }
  }

  const Vocabulary vocabulary(calculus, store);
  ExhaustiveEnumerator enumerator(vocabulary, sorts, {{{kLabel, {}}}});
  std::multiset<std::string> found;
  for (std::uint64_t index = 0; enumerator.size_covered_by(index) < kSize; ++index) {
    const Values tuple = enumerator.tuple(index).value();
    CHECK(node_count(vocabulary, tuple) <= kSize);
    found.insert(stock.outline(tuple));
  }
  CHECK(expected.size() > 50);
  CHECK(found == std::multiset(expected.begin(), expected.end()));
}

}  // namespace
}  // namespace fand::test
