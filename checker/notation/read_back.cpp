#include "checker/notation/read_back.h"

#include <algorithm>

#include "checker/base/deep_stack.h"
#include "checker/notation/notation_parser.h"
#include "checker/terms/groups.h"

namespace fand {
namespace {

bool is_written_alike(const Production& one, const Production& other) {
  return std::ranges::equal(one.notation, other.notation, [](const Piece& own, const Piece& its) {
    return own.is_place() ? its.is_place() : !its.is_place() && own.text == its.text;
  });
}

class ReadBack {
 public:
  ReadBack(const Grammar& grammar, const Notation& notation, Terms terms)
      : grammar_(grammar), notation_(notation), terms_(terms) {
    std::unordered_set<Term> seen;
    for (std::vector<Term> pending(terms.begin(), terms.end()); !pending.empty();) {
      const Term term = pending.back();
      pending.pop_back();
      if (term->constructor == kHole) {
        holes_.emplace(term->text());
      } else if (seen.insert(term).second) {
        pending.insert(pending.end(), term->children().begin(), term->children().end());
      }
    }
  }

  // Adds parentheses where the text is misread, for as long as that may help.
  bool mend(Repairs& repairs) {
    constexpr int kMostRounds = 12;
    for (int round = 0; round < kMostRounds; ++round) {
      if (reads_back(repairs)) {
        return true;
      }
      const std::size_t before = repairs.wrapped.size();
      for (const Terms parts : misread_) {
        wrap_some(parts, repairs);
      }
      if (repairs.wrapped.size() == before) {
        break;
      }
    }
    return false;
  }

 private:
  bool reads_back(const Repairs& repairs) {
    Printer printer(grammar_);
    const auto source =
        std::make_shared<Source>("<printed>", printer.print(notation_, terms_, repairs));
    Forest forest(grammar_);
    const std::vector<const Tree*> trees =
        read_with_fewest_strays(grammar_, [&](const Misreadings& names) {
          NotationParser parser(grammar_, forest, source);
          parser.rule_out(names);
          parser.allow_holes(holes_);
          MaybeTrees places = parser.complete(notation_, 0);
          while (!places && parser.try_harder()) {
            places = parser.complete(notation_, 0);
          }
          return places;
        }).value_or(std::vector<const Tree*>());
    misread_.clear();
    for (std::size_t place = 0; place < trees.size(); ++place) {
      compare(terms_[place], trees[place]);
    }
    if (trees.size() == terms_.size() && misread_.empty()) {
      return true;
    }
    // The fault may lie in where the places end, and parentheses there are the last resort.
    if (terms_.size() > 1 && std::ranges::all_of(misread_, [&](Terms parts) {
          return first_to_wrap(parts, repairs) == nullptr;
        })) {
      misread_ = {terms_};
    }
    return false;
  }

  // One that only makes its part a term of another sort leaves no mark in the text.
  [[nodiscard]] bool is_unwritten(ConstructorId constructor) const {
    const Production& production = grammar_.productions[constructor];
    return production.notation.size() == 1 && production.places.size() == 1;
  }

  [[nodiscard]] Term written_part(Term term) const {
    term = without_links(grammar_, term);
    return is_unwritten(term->constructor) ? written_part(term->child(0)) : term;
  }

  // Notes the parts of each outermost term that is read as something else.
  void compare(Term term, const Tree* tree) {
    check_stack();
    SortId names = tree->sort;
    for (term = without_links(grammar_, term); is_unwritten(term->constructor);
         term = without_links(grammar_, term->child(0))) {
      names = grammar_.productions[term->constructor].places[0];
    }
    while (tree->kind == Tree::Kind::Node && is_unwritten(tree->index)) {
      tree = tree->children[0];
    }
    if (term->is_leaf() || tree->kind != Tree::Kind::Node) {
      const bool is_name = tree->kind == Tree::Kind::Name;
      if (tree->kind == Tree::Kind::Node ||
          term->constructor != (is_name ? ConstructorId{kName} : tree->index) ||
          (is_name && names != tree->sort) ||
          (term->constructor == kInteger && term->number() != tree->number)) {
        misread_.push_back(term->children());
      }
    } else if (is_written_alike(grammar_.productions[term->constructor],
                                grammar_.productions[tree->index])) {
      compare_parts(term, *tree);
    } else {
      misread_.push_back(term->children());
    }
  }

  // Parts that differ in their outermost form have had text taken from one another.
  void compare_parts(Term term, const Tree& tree) {
    int differing = 0;
    for (std::size_t place = 0; place < term->arity; ++place) {
      const std::size_t before = misread_.size();
      if (!grammar_.productions[term->constructor].binds_at(place)) {
        compare(term->child(place), tree.children[place]);
      }
      differing += misread_.size() > before ? 1 : 0;
    }
    if (differing > 1) {
      misread_.push_back(term->children());
    }
  }

  // One that starts or ends with a part can run into its neighbours.
  [[nodiscard]] Term first_to_wrap(Terms parts, const Repairs& repairs) const {
    const auto found = std::ranges::find_if(parts, [&](Term part) {
      const Term written = written_part(part);
      const Notation& notation = grammar_.productions[written->constructor].notation;
      return !written->is_leaf() && (notation.front().is_place() || notation.back().is_place()) &&
             !repairs.wrapped.contains(written);
    });
    return found == parts.end() ? nullptr : written_part(*found);
  }

  void wrap_some(Terms parts, Repairs& repairs) const {
    if (const Term part = first_to_wrap(parts, repairs)) {
      repairs.wrapped.insert(part);
    }
  }

  const Grammar& grammar_;
  const Notation& notation_;
  Terms terms_;
  Words holes_;
  std::vector<Terms> misread_;
};

}  // namespace

Repairs repairs_for(const Grammar& grammar, const Notation& notation, Terms terms) {
  ReadBack trial(grammar, notation, terms);
  for (const Repairs::Caution caution : {Repairs::Caution::None, Repairs::Caution::Names,
                                         Repairs::Caution::Tokens, Repairs::Caution::Everything}) {
    if (Repairs repairs{.caution = caution}; trial.mend(repairs)) {
      return repairs;
    }
  }
  return {};
}

}  // namespace fand
