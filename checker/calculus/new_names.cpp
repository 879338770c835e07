#include "checker/calculus/new_names.h"

#include <algorithm>
#include <optional>

namespace fand::spec {
namespace {

using Kind = Schema::Kind;

// New names of one use of a rule, a bit each. The last stands for any that a premise brings.
using Names = std::uint64_t;
constexpr Names kUntracked = Names{1} << 63;

// Where names can stand in a grammar's terms.
class Occurrences {
 public:
  explicit Occurrences(const Grammar& grammar) : grammar_(grammar) {
    for (std::size_t sort = 0; sort < grammar.sorts.size(); ++sort) {
      within_.push_back(grammar.sorts_within(static_cast<SortId>(sort)));
    }
  }

  [[nodiscard]] bool holds(SortId sort, SortId names) const {
    return std::ranges::count(within_[sort], names) > 0;
  }

  [[nodiscard]] bool holds_names(SortId sort) const {
    return std::ranges::any_of(within_[sort],
                               [&](SortId inner) { return grammar_.sorts[inner].leaf == kName; });
  }

  // Whether the substitution replaces every free occurrence of its name.
  [[nodiscard]] bool is_complete(const Schema& substitution) const {
    const SortId replacement = substitution.children[0].sort;
    const SortId names = substitution.children[1].sort;
    const auto is_replaced = [&](ConstructorId id) {
      const Production& production = grammar_.productions[id];
      for (std::size_t place = 0; place < production.places.size(); ++place) {
        if (production.places[place] == names && !production.binds_at(place)) {
          return production.expansion || (production.is_variable && production.sort == replacement);
        }
      }
      return true;
    };
    return replacement == names ||
           std::ranges::all_of(within_[substitution.sort], [&](SortId inner) {
             return std::ranges::all_of(grammar_.sorts[inner].productions, is_replaced);
           });
  }

 private:
  const Grammar& grammar_;
  std::vector<std::vector<SortId>> within_;
};

// Follows the new names of one rule from where they are made to its outputs.
class Flow {
 public:
  Flow(const Grammar& grammar, const Occurrences& occurrences, const std::vector<PlaceSet>& known,
       const Rule& rule)
      : grammar_(grammar),
        occurrences_(occurrences),
        known_(known),
        rule_(rule),
        values_(rule.metavariables.size()) {}

  PlaceSet outputs() {
    match_all(rule_.conclusion.inputs, 0, 0);
    for (const Formula& premise : rule_.premises) {
      follow(premise);
    }
    PlaceSet places = 0;
    for (std::size_t place = 0; place < rule_.conclusion.outputs.size(); ++place) {
      places |= build(rule_.conclusion.outputs[place]) == 0 ? 0 : 1U << place;
    }
    return places;
  }

 private:
  struct Value {
    Names may_hold = 0;
    Names is = 0;  // The one name that it certainly is, if any.
  };

  Value new_name(SortId sort) {
    const Names name = Names{1} << std::min<std::size_t>(sorts_.size(), 63);
    sorts_.push_back(sort);
    return {name, name & ~kUntracked};
  }

  [[nodiscard]] Names fitting(Names names, SortId sort) const {
    for (std::size_t name = 0; names != 0 && name < std::min<std::size_t>(sorts_.size(), 63);
         ++name) {
      names &= occurrences_.holds(sort, sorts_[name]) ? ~Names{0} : ~(Names{1} << name);
    }
    return names != 0 && occurrences_.holds_names(sort) ? names : 0;
  }

  [[nodiscard]] Names exactly(const Schema& name) const {
    return name.kind == Kind::Metavariable ? values_[name.index].value_or(Value()).is : 0;
  }

  void follow(const Formula& premise) {
    Names given = 0;
    for (const Schema& input : premise.inputs) {
      given |= build(input);
    }
    if (premise.kind == Formula::Kind::Fresh) {
      values_[premise.outputs[0].index] = new_name(premise.outputs[0].sort);
    } else if (!premise.negated) {
      const bool asks = premise.kind == Formula::Kind::Judge;
      match_all(premise.outputs, given, asks ? known_[premise.judgment] : 0);
    } else if (premise.kind == Formula::Kind::Occurs &&
               premise.inputs[1].kind == Kind::Metavariable) {
      values_[premise.inputs[1].index]->may_hold &= ~exactly(premise.inputs[0]);
    }
  }

  void match_all(const std::vector<Schema>& patterns, Names given, PlaceSet with_new_names) {
    for (const bool bare : {true, false}) {
      for (std::size_t place = 0; place < patterns.size(); ++place) {
        if ((patterns[place].kind == Kind::Metavariable) == bare) {
          match(patterns[place], given | (has_place(with_new_names, place) ? kUntracked : 0));
        }
      }
    }
  }

  void match(const Schema& pattern, Names given) {
    if (pattern.kind == Kind::Metavariable && !values_[pattern.index]) {
      values_[pattern.index] = {fitting(given, pattern.sort)};
    }
    if (pattern.kind != Kind::Constructor) {
      return;
    }
    const Production& production = grammar_.productions[pattern.index];
    std::array<Names, kMostPlaces> opened{};
    for (std::size_t place = 0; place < pattern.children.size(); ++place) {
      if (production.binds_at(place)) {
        const Schema& binder = pattern.children[place];
        opened.at(place) =
            binder.kind == Kind::Wildcard ? new_name(binder.sort).may_hold : build(binder);
      }
    }
    for (std::size_t place = 0; place < pattern.children.size(); ++place) {
      Names inside = given;
      for (std::size_t binder = 0; binder < pattern.children.size(); ++binder) {
        inside |= production.binds_in(binder, place) ? opened.at(binder) : 0;
      }
      match(pattern.children[place], inside);
    }
  }

  // A metavariable with no value is a binder, which is opened or invented.
  Names build(const Schema& schema) {
    if (schema.kind == Kind::Metavariable) {
      std::optional<Value>& value = values_[schema.index];
      return (value ? value : value = new_name(schema.sort))->may_hold;
    }
    std::array<Names, kMostPlaces> parts{};
    Names names = 0;
    for (std::size_t place = 0; place < schema.children.size(); ++place) {
      names |= parts.at(place) = build(schema.children[place]);
    }
    if (schema.kind == Kind::Call) {
      return fitting(names | (known_[schema.index] == 0 ? 0 : kUntracked), schema.sort);
    }
    if (schema.kind == Kind::Substitution) {
      const Names replaced = parts[2] & exactly(schema.children[1]);
      return parts[0] |
             (parts[2] & ~(replaced != 0 && occurrences_.is_complete(schema) ? replaced : 0));
    }
    return names == 0 ? 0 : outside_binders(schema, parts);
  }

  [[nodiscard]] Names outside_binders(const Schema& node,
                                      const std::array<Names, kMostPlaces>& parts) const {
    const Production& production = grammar_.productions[node.index];
    Names names = 0;
    for (std::size_t place = 0; place < node.children.size(); ++place) {
      Names free = production.binds_at(place) ? 0 : parts.at(place);
      for (std::size_t binder = 0; binder < node.children.size(); ++binder) {
        free &= production.binds_in(binder, place) ? ~exactly(node.children[binder]) : ~Names{0};
      }
      names |= free;
    }
    return names;
  }

  const Grammar& grammar_;
  const Occurrences& occurrences_;
  const std::vector<PlaceSet>& known_;
  const Rule& rule_;
  std::vector<std::optional<Value>> values_;
  std::vector<SortId> sorts_;  // Of the new names.
};

}  // namespace

std::vector<PlaceSet> outputs_with_new_names(const Calculus& calculus, bool doubts_primitives) {
  const Occurrences occurrences(calculus.grammar);
  std::vector<PlaceSet> known;
  for (const Judgment& judgment : calculus.judgments) {
    const bool is_doubted = judgment.external || (doubts_primitives && !judgment.has_rules());
    known.push_back(is_doubted && !judgment.outputs.empty() &&
                    occurrences.holds_names(judgment.outputs[0]));
  }
  for (std::vector<PlaceSet> before; before != known;) {
    before = known;
    for (std::size_t id = 0; id < known.size(); ++id) {
      for (const RulePtr& rule : calculus.judgments[id].rules) {
        if (!rule->conclusion.outputs.empty()) {
          known[id] |= Flow(calculus.grammar, occurrences, known, *rule).outputs();
        }
      }
    }
  }
  return known;
}

}  // namespace fand::spec
