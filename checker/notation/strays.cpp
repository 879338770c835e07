#include "checker/notation/strays.h"

#include <algorithm>
#include <array>
#include <map>

#include "checker/base/deep_stack.h"

namespace fand {
namespace {

class StrayFinder {
 public:
  StrayFinder(const Grammar& grammar, const std::vector<const Tree*>& trees) : grammar_(grammar) {
    std::ranges::for_each(trees, [&](const Tree* tree) { declare(tree); });
    std::ranges::for_each(trees, [&](const Tree* tree) { visit(tree); });
  }

  // Those of the plainest kind that there is, since reading them otherwise may do away with the
  // rest. `needed` are names that the text cannot do without, and so show the sort of their
  // spelling.
  [[nodiscard]] Misreadings plainest(const Misreadings& needed) const {
    std::array<Misreadings, 3> kinds;
    for (const auto& [spelling, uses] : free_) {
      const auto is_needed = [&](const auto& use) { return needed.contains(use); };
      const bool is_shown = std::ranges::any_of(uses, is_needed);
      const bool is_mixed = std::ranges::count(uses, uses.begin()->second,
                                               &Misreadings::value_type::second) < std::ssize(uses);
      for (const auto& use : uses) {
        if (is_needed(use)) {
          continue;
        }
        if (grammar_.is_keyword(spelling) || bound_otherwise_.contains(use)) {
          kinds[0].insert(use);
        } else if (!is_shown && is_of_another_sort(spelling, use.second)) {
          kinds[1].insert(use);
        } else if (is_mixed) {
          kinds[2].insert(use);
        }
      }
    }
    const auto* found = std::ranges::find(kinds, false, &Misreadings::empty);
    return found == kinds.end() ? Misreadings() : *found;
  }

 private:
  // What a context declares counts as in scope everywhere.
  void declare(const Tree* tree) {
    for (; tree != nullptr && tree->kind == Tree::Kind::Node && grammar_.is_context(tree->sort) &&
           tree->children.size() > 1;
         tree = tree->children[0]) {
      scope_[tree->children[1]->text].push_back(tree->children[1]->sort);
    }
  }

  // The F& parser makes its own choices, and trees of other kinds.
  void visit(const Tree* tree) {
    if (tree != nullptr && tree->kind == Tree::Kind::Name) {
      note(*tree);
    }
    if (tree == nullptr || tree->kind != Tree::Kind::Node) {
      return;
    }
    check_stack();
    const Production& production = grammar_.productions[tree->index];
    for (std::size_t place = 0; place < tree->children.size(); ++place) {
      std::vector<std::vector<SortId>*> opened;
      for (std::size_t binder = 0; binder < tree->children.size(); ++binder) {
        if (production.binds_in(binder, place)) {
          opened.emplace_back(&scope_[tree->children[binder]->text])
              ->push_back(production.places[binder]);
        }
      }
      visit(production.binds_at(place) ? nullptr : tree->children[place]);
      std::ranges::for_each(opened, [](std::vector<SortId>* sorts) { sorts->pop_back(); });
    }
  }

  void note(const Tree& name) {
    const std::vector<SortId>& sorts = scope_[name.text];
    if (std::ranges::count(sorts, name.sort) == 0) {
      free_[name.text].emplace(name.span.begin, name.sort);
      if (!sorts.empty()) {
        bound_otherwise_.emplace(name.span.begin, name.sort);
      }
    }
  }

  [[nodiscard]] bool is_of_another_sort(std::string_view spelling, SortId own) const {
    const auto is_of_names = [&](SortId sort) { return grammar_.sorts[sort].leaf == kName; };
    return !grammar_.is_metavariable(own, spelling) &&
           std::ranges::any_of(grammar_.sorts_of_metavariable(spelling), is_of_names);
  }

  const Grammar& grammar_;
  std::map<std::string, std::vector<SortId>> scope_;
  std::map<std::string, Misreadings> free_;  // The uses of each spelling.
  Misreadings bound_otherwise_;
};

}  // namespace

// If the text cannot do without all of its strays, it is tried without each of the first few.
MaybeTrees read_with_fewest_strays(const Grammar& grammar,
                                   const std::function<MaybeTrees(const Misreadings&)>& read) {
  constexpr int kMostTries = 24;
  Misreadings ruled_out;
  Misreadings needed;
  MaybeTrees best = read(ruled_out);
  bool one_by_one = false;
  for (int tries = 0; best && tries < kMostTries; ++tries) {
    Misreadings strays = StrayFinder(grammar, *best).plainest(needed);
    if (strays.empty()) {
      break;
    }
    if (one_by_one) {
      strays = {*strays.begin()};
    }
    Misreadings more = ruled_out;
    more.insert(strays.begin(), strays.end());
    MaybeTrees better = more == ruled_out ? std::nullopt : read(more);
    if (better) {
      best = std::move(better);
      ruled_out = std::move(more);
      continue;
    }
    one_by_one = true;
    if (strays.size() == 1) {
      needed.merge(strays);
    }
  }
  return best;
}

}  // namespace fand
