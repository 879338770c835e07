#include "generators/enumeration/exhaustive.h"

#include <algorithm>
#include <set>

#include "checker/notation/printer.h"

namespace fand {
namespace {

using Literal = LiteralSample::Literal;

// No run gets past this size, but for sorts with very few terms.
constexpr int kLargestEnumerated = 16;
constexpr std::uint64_t kCountless = std::uint64_t{1} << 62;

// "a" to "z", then "za" and so on: they are in order.
std::string label_number(std::size_t number) {
  return std::string(number / 25, 'z') + static_cast<char>('a' + number % 25);
}

// Each further literal multiplies the cases, so only the first few that are mentioned are taken. No
// label is left out, since any other must stand for all that the rules cannot tell apart.
void add_mentioned(const spec::Schema& schema, LiteralSample& sample) {
  constexpr std::size_t kMostIntegers = 8;
  constexpr std::size_t kMostOthers = 4;
  const auto kind = static_cast<Leaf>(schema.index);
  const auto add = [&](const Literal& literal) {
    std::vector<Literal>& literals = sample.literals[kind];
    const bool has_room =
        kind == kLabel || literals.size() < (kind == kInteger ? kMostIntegers : kMostOthers);
    if (has_room && std::ranges::count(literals, literal) == 0) {
      literals.push_back(literal);
    }
  };
  add({schema.number, schema.text});
  if (kind == kInteger && schema.number > 1 && schema.number < (std::int64_t{1} << 61)) {
    add({schema.number + 1});
  }
}

}  // namespace

LiteralSample sample_for(const spec::Calculus& calculus, const spec::Proposition& proposition) {
  LiteralSample sample{{{kLabel, {}},
                        {kInteger, {{0}, {1}}},
                        {kString, {{0, "s"}, {0, "t"}}},
                        {kCharacter, {{'c'}, {'d'}}}}};
  const Grammar& grammar = calculus.grammar;
  const auto look_at = [&](const spec::Rule& rule) {
    spec::for_each_schema(rule, [&](const spec::Schema& schema) {
      if (schema.kind == spec::Schema::Kind::Literal && schema.index == kLabel) {
        add_mentioned(schema, sample);
      }
    });
    // A string that is only built or passed on, such as a tag, is not worth its cases.
    const auto if_tested = [&](const spec::Schema& schema) {
      if (schema.kind == spec::Schema::Kind::Literal && schema.index != kString) {
        add_mentioned(schema, sample);
      }
      for (const spec::Schema& child : schema.children) {
        if (schema.kind == spec::Schema::Kind::Constructor &&
            child.kind == spec::Schema::Kind::Literal) {
          add_mentioned(child, sample);
        }
      }
    };
    for (const spec::Schema& input : rule.conclusion.inputs) {
      for_each_part(input, if_tested);
    }
    for (const spec::Formula& premise : rule.premises) {
      spec::for_each_schema(premise, if_tested);
    }
  };
  const auto holds_labels = [&](SortId sort) {
    return std::ranges::any_of(grammar.sorts_within(sort),
                               [&](SortId inner) { return grammar.sorts[inner].leaf == kLabel; });
  };
  look_at(*proposition.lines);
  const std::vector<bool> below = spec::judgments_below(calculus, *proposition.lines);
  for (std::size_t id = 0; id < below.size(); ++id) {
    const spec::Judgment& judgment = calculus.judgments[id];
    if (below[id]) {
      std::ranges::for_each(judgment.rules, [&](const spec::RulePtr& rule) { look_at(*rule); });
      sample.orders_labels =
          sample.orders_labels ||
          (!judgment.has_rules() && std::ranges::any_of(judgment.inputs, holds_labels));
    }
  }
  return sample;
}

// Makes the terms that a row of choices describes.
class ExhaustiveEnumerator::Builder {
 public:
  Builder(const ExhaustiveEnumerator& enumerator, const std::vector<Choice>& choices)
      : enumerator_(enumerator), store_(enumerator.store_), next_(choices.begin()) {
    for (const Choice& choice : choices) {
      if (choice.kind == Choice::Kind::NewLabel) {
        order_.insert(order_.begin() + choice.index, static_cast<int>(order_.size()));
      }
    }
  }

  Term term(SortId sort, const std::vector<std::pair<SortId, Term>>& scope) {
    Choice choice = *next_++;
    switch (choice.kind) {
      case Choice::Kind::Constructor:
        return node(static_cast<ConstructorId>(choice.index), scope);
      case Choice::Kind::BoundName:
        return std::ranges::find_if(
                   scope,
                   [&](const auto& binder) { return binder.first == sort && choice.index-- == 0; })
            ->second;
      case Choice::Kind::FreeName: {
        Term& name = free_[{sort, choice.index}];
        return name = name != nullptr ? name : new_name(sort);
      }
      case Choice::Kind::Literal: {
        const Leaf kind = store_.grammar().sorts[sort].leaf.value_or(kHole);
        const Literal& literal = enumerator_.sample_.literals.at(kind)[choice.index];
        return store_.leaf(kind, literal.number, literal.text);
      }
      default:
        return label(choice.kind == Choice::Kind::NewLabel ? labels_++ : choice.index);
    }
  }

 private:
  Term node(ConstructorId constructor, const std::vector<std::pair<SortId, Term>>& scope) {
    const Production& production = store_.grammar().productions[constructor];
    std::array<Term, kMostPlaces> children{};
    for (std::size_t place = 0; place < production.places.size(); ++place) {
      children.at(place) =
          production.binds_at(place) ? new_name(production.places[place]) : nullptr;
    }
    for (std::size_t place = 0; place < production.places.size(); ++place) {
      if (production.binds_at(place)) {
        continue;
      }
      std::vector<std::pair<SortId, Term>> inner = scope;
      for (std::size_t binder = 0; binder < production.places.size(); ++binder) {
        if (production.binds_in(binder, place)) {
          inner.emplace_back(production.places[binder], children.at(binder));
        }
      }
      children.at(place) = term(production.places[place], inner);
    }
    return store_.make(constructor, Terms(children.data(), production.places.size()));
  }

  Term new_name(SortId sort) {
    const std::vector<std::string>& spellings = enumerator_.spellings_[sort];
    return store_.name(++level_, spellings[made_[sort]++ % spellings.size()]);
  }

  // The label with its rank among those that the sample does not have.
  Term label(int number) {
    const std::vector<Literal>& taken = enumerator_.sample_.literals.at(kLabel);
    auto rank = std::ranges::find(order_, number) - order_.begin();
    for (std::size_t candidate = 0;; ++candidate) {
      const Literal label{0, label_number(candidate)};
      if (std::ranges::count(taken, label) == 0 && rank-- == 0) {
        return store_.label(label.text);
      }
    }
  }

  const ExhaustiveEnumerator& enumerator_;
  Store& store_;
  std::vector<Choice>::const_iterator next_;
  std::map<std::pair<SortId, int>, Term> free_;
  std::map<SortId, std::size_t> made_;
  std::vector<int> order_;  // The labels, which are numbered as they first occur.
  int labels_ = 0;
  Level level_ = 0;
};

ExhaustiveEnumerator::ExhaustiveEnumerator(const Vocabulary& vocabulary, std::vector<SortId> sorts,
                                           LiteralSample sample)
    : store_(vocabulary.store()), sorts_(std::move(sorts)), sample_(std::move(sample)) {
  for (std::size_t sort = 0; sort < store_.grammar().sorts.size(); ++sort) {
    within_.push_back(store_.grammar().sorts_within(sort));
    spellings_.push_back(vocabulary.spellings(sort));
  }
}

bool ExhaustiveEnumerator::holds(SortId sort, SortId inner) const {
  return std::ranges::count(within_[sort], inner) > 0;
}

void ExhaustiveEnumerator::add_leaves(const Gap& gap, const State& rest,
                                      std::vector<std::pair<Choice, State>>& ways) const {
  const auto add = [&](Choice::Kind kind, std::ptrdiff_t count, const State& next, int first = 0) {
    for (int index = first; index < first + count; ++index) {
      ways.emplace_back(Choice{kind, index}, next);
    }
  };
  const Leaf kind = store_.grammar().sorts[gap.sort].leaf.value_or(kHole);
  State more = rest;
  if (kind == kName) {
    const int used = more.names[gap.sort]++;
    add(Choice::Kind::BoundName, std::ranges::count(gap.binders, gap.sort), rest);
    add(Choice::Kind::FreeName, used, rest);
    add(Choice::Kind::FreeName, 1, more, used);
    return;
  }
  add(Choice::Kind::Literal, std::ssize(sample_.literals.at(kind)), rest);
  if (kind == kLabel) {
    // A new label goes last in the order of labels, or, if that matters, anywhere.
    const int used = more.labels++;
    add(Choice::Kind::OldLabel, used, rest);
    add(Choice::Kind::NewLabel, sample_.orders_labels ? used + 1 : 1, more,
        sample_.orders_labels ? 0 : used);
  }
}

std::vector<std::pair<ExhaustiveEnumerator::Choice, ExhaustiveEnumerator::State>>
ExhaustiveEnumerator::ways_from(State state) const {
  const Grammar& grammar = store_.grammar();
  const Gap gap = std::move(state.gaps.back());
  state.gaps.pop_back();
  std::vector<std::pair<Choice, State>> ways;
  if (grammar.sorts[gap.sort].leaf) {
    add_leaves(gap, state, ways);
  }
  for (const ConstructorId id : grammar.sorts[gap.sort].productions) {
    const Production& production = grammar.productions[id];
    if (production.removed || production.expansion) {
      continue;
    }
    State& next = ways.emplace_back(Choice{Choice::Kind::Constructor, id}, state).second;
    next.size -= id == grammar.sorts[gap.sort].empty ? 0 : 1;
    for (std::size_t place = production.places.size(); place-- > 0;) {
      if (!production.binds_at(place)) {
        next.gaps.push_back(gap_at(production, place, gap));
      }
    }
  }
  return ways;
}

// Only how many binders there are of each sort that can occur makes a difference.
ExhaustiveEnumerator::Gap ExhaustiveEnumerator::gap_at(const Production& production,
                                                       std::size_t place, const Gap& outer) const {
  Gap gap{production.places[place], outer.binders};
  for (std::size_t binder = 0; binder < production.places.size(); ++binder) {
    if (production.binds_in(binder, place)) {
      gap.binders.push_back(production.places[binder]);
    }
  }
  std::erase_if(gap.binders, [&](SortId names) { return !holds(gap.sort, names); });
  std::ranges::sort(gap.binders);
  return gap;
}

const ExhaustiveEnumerator::Fork& ExhaustiveEnumerator::fork_at(const State& state) {
  static const Fork kDeadEnd;
  const auto takes_a_node = [&](const Gap& gap) {
    return !store_.grammar().sorts[gap.sort].leaf && !store_.grammar().is_context(gap.sort);
  };
  if (std::ranges::count_if(state.gaps, takes_a_node) > state.size) {
    return kDeadEnd;
  }
  const auto [entry, is_new] = forks_.try_emplace(state);
  Fork& fork = entry->second;
  if (!is_new || state.gaps.empty()) {
    fork.tuples += is_new && state.size == 0 ? 1 : 0;
    return fork;
  }
  for (const auto& [choice, next] : ways_from(state)) {
    if (const Fork& further = fork_at(next); further.tuples > 0) {
      fork.ways.emplace_back(choice, &further);
      fork.tuples = std::min(fork.tuples + further.tuples, kCountless);
    }
  }
  return fork;
}

const ExhaustiveEnumerator::Fork& ExhaustiveEnumerator::start(int size) {
  while (std::ssize(starts_) <= size) {
    State state{.size = static_cast<int>(starts_.size())};
    for (auto sort = sorts_.rbegin(); sort != sorts_.rend(); ++sort) {
      state.gaps.push_back({*sort});
    }
    starts_.push_back(&fork_at(state));
  }
  return *starts_[size];
}

std::optional<std::vector<Term>> ExhaustiveEnumerator::tuple(std::uint64_t index) {
  int size = 0;
  for (; size <= kLargestEnumerated && index >= start(size).tuples; ++size) {
    index -= start(size).tuples;
  }
  if (size > kLargestEnumerated) {
    return std::nullopt;
  }
  std::vector<Choice> choices;
  for (const Fork* fork = &start(size); !fork->ways.empty();) {
    auto way = fork->ways.begin();
    for (; index >= way->second->tuples; ++way) {
      index -= way->second->tuples;
    }
    choices.push_back(way->first);
    fork = way->second;
  }
  Builder builder(*this, choices);
  std::vector<Term> terms(sorts_.size());
  std::ranges::transform(sorts_, terms.begin(),
                         [&](SortId sort) { return builder.term(sort, {}); });
  return terms;
}

int ExhaustiveEnumerator::size_covered_by(std::uint64_t count) {
  int size = 0;
  for (; size <= kLargestEnumerated && count >= start(size).tuples; ++size) {
    count -= start(size).tuples;
  }
  return size - 1;
}

// Labels are all there, unless it may matter how they compare with those that the rules mention.
std::vector<std::string> ExhaustiveEnumerator::sampled_literals() const {
  const Grammar& grammar = store_.grammar();
  std::set<Leaf> kinds;
  for (const SortId sort : sorts_) {
    for (const SortId inner : within_[sort]) {
      kinds.insert(grammar.sorts[inner].leaf.value_or(kName));
    }
  }
  std::vector<std::string> texts;
  for (const auto& [kind, literals] : sample_.literals) {
    if (!kinds.contains(kind) || (kind == kLabel && (!sample_.orders_labels || literals.empty()))) {
      continue;
    }
    for (const Literal& literal : literals) {
      texts.push_back(print(grammar, store_.leaf(kind, literal.number, literal.text)));
    }
    if (kind == kLabel) {
      texts.emplace_back("and labels from `a` on");
    }
  }
  return texts;
}

}  // namespace fand
