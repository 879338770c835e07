#include "checker/figures/layout.h"

#include <algorithm>
#include <deque>
#include <map>

#include "checker/base/deep_stack.h"
#include "checker/base/text.h"

namespace fand {
namespace {

using NodeId = Derivations::NodeId;

constexpr std::size_t kMostLines = 20;
constexpr std::size_t kMostStacked = 8;

// Names the terms that are wider than a share of the page.
class Abbreviations {
 public:
  Abbreviations(const Calculus& calculus, const FormulaReader& reader)
      : calculus_(calculus), reader_(reader) {}

  void consider(Term term, double most_width) {
    if (term->is_leaf() || numbers_.contains(term) || !measured_.insert(term).second) {
      return;
    }
    if (width_of(read(Printer(calculus_.grammar, style()).print(term))) > most_width) {
      numbers_[term] = terms_.size();
      terms_.push_back(term);
    }
  }

  [[nodiscard]] Formula formula_of(const Statement& statement) const {
    Printer printer(calculus_.grammar, style());
    return read(print(calculus_, statement, printer), statement.kind == Step::Kind::Lookup);
  }

  // Gives each its subscript when it is first met.
  void name_in(Formula& formula) {
    for (Symbol& symbol : formula) {
      if (symbol.kind == Symbol::Kind::Abbreviation) {
        symbol.text = reader_.letter_for(
            calculus_.grammar.productions[terms_[symbol.number]->constructor].sort);
        const auto [entry, is_new] = subscripts_.try_emplace(symbol.number);
        if (is_new) {
          entry->second = std::to_string(++counts_[symbol.text]);
          named_.push_back(symbol.number);
        }
        symbol.subscript = entry->second;
      }
    }
  }

  // Of those that have been named, by letter.
  std::vector<Formula> legend() {
    std::vector<Formula> lines;
    for (; !named_.empty(); named_.pop_front()) {
      PrintStyle whole = style();
      whole.defined = terms_[named_.front()];
      Formula& line =
          lines.emplace_back(read(" = " + Printer(calculus_.grammar, whole).print(whole.defined)));
      line.insert(line.begin(), {.kind = Symbol::Kind::Abbreviation, .number = named_.front()});
      name_in(line);
    }
    std::ranges::stable_sort(lines, std::greater(),
                             [](const Formula& line) { return line[0].text; });
    return lines;
  }

 private:
  [[nodiscard]] PrintStyle style() const {
    return {.aliases = true, .most_bytes = kLongestText, .abbreviations = &numbers_};
  }

  [[nodiscard]] Formula read(const std::string& text, bool is_lookup = false) const {
    return reader_.read(text.size() > kLongestText ? text + " …" : text,
                        FormulaReader::Setting::Statement, is_lookup);
  }

  static constexpr std::size_t kLongestText = 20'000;  // The printer stops there.

  const Calculus& calculus_;
  const FormulaReader& reader_;
  std::set<Term> measured_;
  std::unordered_map<Term, std::size_t> numbers_;
  std::vector<Term> terms_;
  std::map<std::size_t, std::string> subscripts_;
  std::map<std::string, std::size_t> counts_;
  std::deque<std::size_t> named_;
};

class Planner {
 public:
  // `share` is of the page's width: the most that one term may take.
  Planner(const Derivations& derivations, NodeId root, double width, double share)
      : derivations_(derivations),
        reader_(derivations.calculus()),
        abbreviations_(derivations.calculus(), reader_),
        width_(width) {
    survey(root, share * width);
    cuts_.emplace_back();
    ProofBox whole = box_of(root);
    cuts_[0] = std::move(whole);
  }

  [[nodiscard]] bool is_simple() const {
    constexpr std::size_t kFew = 3;
    return cuts_.size() <= kFew &&
           std::ranges::all_of(cuts_, [&](const ProofBox& box) { return box.width <= width_; });
  }

  Figure figure() && {
    Figure figure;
    order_.push_back(0);
    while (figure.trees.size() < order_.size()) {
      name_in(figure.trees.emplace_back(std::move(cuts_[order_[figure.trees.size()]])));
    }
    figure.legend = abbreviations_.legend();
    return figure;
  }

 private:
  // A context is named from the root up and any other term from the leaves down, so that each name
  // is defined by those before it.
  void survey(NodeId id, double most_width) {
    check_stack();
    if (++uses_[id] > 1) {
      return;
    }
    const Derivations::Node& node = derivations_[id];
    const Grammar& grammar = derivations_.calculus().grammar;
    for (const Term input : node.statement.inputs) {
      if (!input->is_leaf() && grammar.sorts[grammar.productions[input->constructor].sort].empty) {
        abbreviations_.consider(input, 0.7 * most_width);
      }
    }
    std::ranges::for_each(node.premises, [&](NodeId premise) { survey(premise, most_width); });
    for (const std::vector<Term>* terms : {&node.statement.inputs, &node.statement.outputs}) {
      std::ranges::for_each(*terms, [&](Term term) { abbreviations_.consider(term, most_width); });
    }
  }

  static void measure(ProofBox& box) {
    double above = -kPremiseGap;
    box.height = box.is_elided ? 1 : 0;
    for (const ProofBox& premise : box.premises) {
      above += kPremiseGap + premise.width;
      box.height = std::max(box.height, premise.height);
    }
    box.height += box.lines.size();
    box.width = above;
    for (const Formula& line : box.lines) {
      box.width = std::max(box.width, width_of(line));
    }
    box.width += rule_name_width(box.rule);
  }

  ProofBox reference_to(std::size_t cut) {
    ProofBox box{{{Symbol{.kind = Symbol::Kind::Derivation, .number = cut}}}};
    measure(box);
    return box;
  }

  ProofBox cut(ProofBox box) {
    cuts_.push_back(std::move(box));
    return reference_to(cuts_.size() - 1);
  }

  ProofBox premise_box(NodeId id) {
    const bool is_shared =
        uses_[id] > 1 && std::ranges::any_of(derivations_[id].premises, [&](NodeId premise) {
          return derivations_[premise].rule != nullptr;
        });
    if (!is_shared) {
      return box_of(id);
    }
    if (!shared_.contains(id)) {
      cut(box_of(id));
      shared_[id] = cuts_.size() - 1;
    }
    return reference_to(shared_[id]);
  }

  ProofBox box_of(NodeId id) {
    check_stack();
    const Derivations::Node& node = derivations_[id];
    const bool is_untried = node.outcome == Derivations::Outcome::Untried;
    ProofBox box{
        {is_untried ? reader_.read(single_spaced(node.written), FormulaReader::Setting::Rule)
                    : abbreviations_.formula_of(node.statement)},
        node.rule != nullptr || !node.premises.empty(),
        node.is_elided,
        node.outcome,
        node.rule == nullptr ? "" : node.rule->name};
    for (const NodeId premise : node.premises) {
      box.premises.push_back(premise_box(premise));
    }
    measure(box);
    while (is_too_large(box) && narrow(box)) {
      measure(box);
    }
    return box;
  }

  [[nodiscard]] bool is_too_large(const ProofBox& box) const {
    return box.width > width_ || box.height > kMostLines || box.premises.size() > kMostPremises;
  }

  // Stacks two neighbours that have no bars, or else cuts off the largest premise. False if neither
  // can be.
  bool narrow(ProofBox& box) {
    std::vector<ProofBox>& premises = box.premises;
    const bool is_tall = box.height > kMostLines;
    const auto stack = [&](std::size_t most) {
      const auto pair =
          std::ranges::adjacent_find(premises, [&](const ProofBox& left, const ProofBox& right) {
            return !left.has_bar && !right.has_bar && left.outcome == right.outcome &&
                   left.lines.size() + right.lines.size() <= most;
          });
      if (pair == premises.end()) {
        return false;
      }
      std::ranges::move(pair[1].lines, std::back_inserter(pair->lines));
      measure(*pair);
      premises.erase(pair + 1);
      return true;
    };
    const auto size = [&](const ProofBox& each) {
      return !each.has_bar ? 0 : (is_tall ? static_cast<double>(each.height) : each.width);
    };
    const auto largest = std::ranges::max_element(premises, {}, size);
    const bool can_cut = largest != premises.end() && largest->has_bar;
    const bool has_wide_leaf = std::ranges::count_if(premises, [&](const ProofBox& each) {
                                 return !each.has_bar && each.width > width_ / 8;
                               }) > 1;
    if (!is_tall && (has_wide_leaf || !can_cut) && stack(kMostStacked)) {
      return true;
    }
    if (can_cut && (premises.size() > 1 || is_tall || largest->width > width_of(box.lines[0]))) {
      *largest = cut(std::move(*largest));
      return true;
    }
    return premises.size() > kMostPremises && stack(SIZE_MAX);
  }

  void name_in(ProofBox& box) {
    for (Formula& line : box.lines) {
      abbreviations_.name_in(line);
      if (Symbol& first = line.front(); first.kind == Symbol::Kind::Derivation) {
        const auto [entry, is_new] = places_.try_emplace(first.number, order_.size());
        if (is_new) {
          order_.push_back(first.number);
        }
        first.subscript = std::to_string(entry->second);
      }
    }
    std::ranges::for_each(box.premises, [&](ProofBox& premise) { name_in(premise); });
  }

  const Derivations& derivations_;
  FormulaReader reader_;
  Abbreviations abbreviations_;
  double width_;
  std::unordered_map<NodeId, std::size_t> uses_;
  std::unordered_map<NodeId, std::size_t> shared_;
  std::vector<ProofBox> cuts_;
  std::vector<std::size_t> order_;  // Of the cuts, as they are met.
  std::unordered_map<std::size_t, std::size_t> places_;
};

}  // namespace

double rule_name_width(std::string_view rule) {
  return rule.empty() ? 0 : 6 + 4.9 * static_cast<double>(display_width(rule));
}

// A figure that needs no abbreviation gets none.
Figure lay_out(const Derivations& derivations, NodeId root, double width) {
  constexpr double kShare = 0.27;
  if (Planner plain(derivations, root, width, 1); plain.is_simple()) {
    return std::move(plain).figure();
  }
  return Planner(derivations, root, width, kShare).figure();
}

}  // namespace fand
