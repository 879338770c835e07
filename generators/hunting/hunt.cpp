#include "generators/hunting/hunt.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "checker/base/deep_stack.h"
#include "checker/base/intern_table.h"
#include "checker/terms/binding.h"

namespace fand {
namespace {

// The sources of cases are the edits, and then two turns for cases that are made afresh.
constexpr std::size_t kAfresh = Sketcher::kEditCount;

constexpr std::size_t kCasesBeforeAssembly = 1024;  // A short run need not pay for its practice.
constexpr int kAssembledShare = 12;

constexpr std::size_t kMostNodes = 64;

// Names are numbered as they are met, so cases that differ only in those mostly agree.
std::uint64_t fingerprint(Term term, std::uint64_t hash, std::vector<Level>& names) {
  check_stack();
  hash = mix(hash, std::uint64_t{term->constructor});
  if (term->constructor == kName) {
    const auto place = std::ranges::find(names, term->level()) - names.begin();
    names.resize(std::max<std::size_t>(names.size(), place + 1), term->level());
    return mix(hash, static_cast<std::uint64_t>(place));
  }
  if (term->is_leaf()) {
    return mix(mix(hash, static_cast<std::uint64_t>(term->number())),
               std::hash<std::string_view>()(term->text()));
  }
  for (const Term child : term->children()) {
    hash = fingerprint(child, hash, names);
  }
  return hash;
}

std::vector<bool> places_of(const Values& fixed) {
  return {fixed.begin(), fixed.end()};
}

std::size_t nodes_in(const Values& values) {
  std::size_t nodes = 0;
  for (const Term value : values) {
    if (value != nullptr) {
      nodes += value->size > 8 * kMostNodes ? value->size : node_count(value);
    }
  }
  return nodes;
}

}  // namespace

Hunt::Hunt(const Calculus& calculus, const Proposition& proposition, std::uint64_t seed)
    : proposition_(proposition),
      random_(seed),
      store_(calculus.grammar),
      sorts_(sorts_of(proposition)),
      records_(2 * Traits::kCount),
      rule_counts_(calculus.rule_count),
      users_(calculus.rule_count),
      ceiling_(2 * kMostNodes),
      most_nodes_(ceiling_),
      source_(kAfresh + 2) {}

Values Hunt::propose(Workshop& workshop, const Values& fixed) {
  constexpr std::uint64_t kStepsPerTry = 20'000;
  constexpr std::uint64_t kStepsPerRule = 10;
  if (given_.size() >= kCasesBeforeAssembly) {
    workshop.prepare();
  }
  workshop.reseed(random_.next());
  const std::uint64_t work = workshop.backward().work();
  Values values = workshop.within_steps(kStepsPerTry, [&] { return make(workshop, fixed); });
  cost_of_making_ = workshop.solver().steps() + kStepsPerRule * (workshop.backward().work() - work);
  if (values.empty() || !is_new(values, static_cast<std::size_t>(most_nodes_) + nodes_in(fixed))) {
    learn(values, nullptr, 0);
    return {};
  }
  return values;
}

void Hunt::keep_below(const Values& values) {
  constexpr double kFewestNodes = 10;
  constexpr double kShare = 0.75;
  most_nodes_ =
      std::max(kShare * std::min(most_nodes_, static_cast<double>(nodes_in(values))), kFewestNodes);
}

bool Hunt::is_new(const Values& values, std::size_t most_nodes) {
  if (std::ranges::count(values, nullptr) > 0 || nodes_in(values) > most_nodes) {
    return false;
  }
  std::uint64_t hash = 0;
  std::vector<Level> names;
  for (const Term value : values) {
    hash = fingerprint(value, hash, names);
  }
  return given_.insert(hash).second;
}

Backward::Request Hunt::request_for(Workshop& workshop, Settings& settings,
                                    std::span<const int> sizes) {
  Backward::Request request = workshop.request_for(proposition_, 1);
  request.size = sizes[settings.size.turn(random_)];
  request.aim = settings.aims.turn(random_) == 1 ? request.aim : nullptr;
  request.meets_conclusions = settings.meets_conclusions.turn(random_) == 1 && random_.chance(40);
  request.habits.emplace();
  std::ranges::transform(settings.habits, request.habits->begin(),
                         [&](Dial& dial) { return dial.turn(random_) == 1; });
  return request;
}

Values Hunt::make(Workshop& workshop, const Values& fixed) {
  constexpr std::array kSizes{4, 7, 11, 18};
  if (trims_due_ > 0) {
    --trims_due_;
    return trimmed(workshop, fixed);
  }
  if (workshop.language() != nullptr && fixed.empty() && random_.chance(50)) {
    return workshop.case_for(proposition_, random_.pick({3, 6, 10, 16, 24}));
  }
  // These have so many new traits that a dial would give them all the time.
  if (given_.size() >= kCasesBeforeAssembly && fixed.empty() && random_.chance(kAssembledShare)) {
    if (Values known = workshop.assembled_for(proposition_, random_.pick({8, 12, 18}));
        !known.empty()) {
      return workshop.backward().inputs_for(proposition_, {std::move(known), 2});
    }
  }
  const std::size_t source = source_.turn(random_);
  if (source < kAfresh && !kept_.empty()) {
    return changed(workshop, fixed, static_cast<Sketcher::Edit>(source));
  }
  Backward::Request request = request_for(workshop, afresh_, kSizes);
  request.known = fixed;
  request.uses_rules = !kept_.empty() || random_.chance(85);
  return workshop.backward().inputs_for(proposition_, request);
}

Values Hunt::trimmed(Workshop& workshop, const Values& fixed) {
  const Values values = copied(workshop.store(), kept_.back().values);
  const Sketcher::Plan plan{.edit = Sketcher::Edit::Trim, .is_fixed = places_of(fixed)};
  const auto sketch = [&](Drafts& drafts) {
    return workshop.sketcher().sketch(drafts, values, sorts_, plan);
  };
  return workshop.backward().inputs_for(proposition_, {.sketch = sketch, .uses_rules = false});
}

Values Hunt::changed(Workshop& workshop, const Values& fixed, Sketcher::Edit edit) {
  constexpr std::array kSizes{1, 2, 3, 6};
  const Kept& parent = pick_parent();
  const Values values = copied(workshop.store(), parent.values);
  const Values donors = edit == Sketcher::Edit::Splice
                            ? copied(workshop.store(), with_rare_trait().values)
                            : Values();
  Backward::Request request = request_for(workshop, changing_, kSizes);
  const Sketcher::Plan plan{
      .edit = edit,
      .further_edits = static_cast<int>(further_edits_.turn(random_)),
      .loosens = loosens_.turn(random_) == 1,
      .opens_contexts = opens_contexts_.turn(random_) == 1,
      .aim = request.aim,
      .focus = parent.has_suspect && random_.chance(70) ? workshop.a_suspect() : nullptr,
      .donors = donors,
      .is_fixed = places_of(fixed)};
  request.uses_rules = uses_rules_.turn(random_) == 1 || random_.chance(20);
  request.sketch_size = static_cast<int>(parent.nodes);
  request.sketch = [&](Drafts& drafts) {
    return workshop.sketcher().sketch(drafts, values, sorts_, plan);
  };
  return workshop.backward().inputs_for(proposition_, request);
}

const Hunt::Kept& Hunt::pick_parent() {
  if (latest_ && random_.chance(20)) {
    return *latest_;
  }
  return !used_rules_.empty() && random_.chance(suspicious_.empty() ? 65 : 40) ? with_rare_rule()
                                                                               : with_rare_trait();
}

const Hunt::Kept& Hunt::with_rare_rule() {
  constexpr int kRivals = 24;
  std::size_t rarest = random_.pick(used_rules_);
  for (int rivals = random_.between(1, kRivals); rivals > 0; --rivals) {
    const std::size_t rival = random_.pick(used_rules_);
    rarest = rule_counts_[rival] < rule_counts_[rarest] ? rival : rarest;
  }
  const auto burden = [](const Kept& kept) { return std::pair(!kept.has_suspect, kept.nodes); };
  const Kept* least = &kept_[random_.pick(users_[rarest])];
  for (int rivals = random_.between(0, 4); rivals > 0; --rivals) {
    const Kept& rival = kept_[random_.pick(users_[rarest])];
    least = burden(rival) < burden(*least) ? &rival : least;
  }
  return *least;
}

const Hunt::Kept& Hunt::with_rare_trait() {
  const std::vector<std::uint32_t>& traits =
      seen_.empty() || (!suspicious_.empty() && random_.chance(75)) ? suspicious_ : seen_;
  // A small case has few neighbours, and they are quick to try.
  const auto burden = [&](const Record& record) {
    const auto nodes = static_cast<double>(kept_[record.kept].nodes);
    return std::sqrt(static_cast<double>(record.count)) * nodes * nodes;
  };
  const Record* rarest = &records_[random_.pick(traits)];
  for (int rivals = random_.between(0, 3); rivals > 0; --rivals) {
    const Record& rival = records_[random_.pick(traits)];
    rarest = burden(rival) < burden(*rarest) ? &rival : rarest;
  }
  return kept_[rarest->kept];
}

// That two rare rules are used in one case is a trait too, however far apart they are.
std::vector<std::uint32_t> Hunt::with_rare_pairs(const Traits& traits) {
  constexpr std::size_t kRarest = 6;
  std::vector<std::uint32_t> all = traits.all();
  std::vector<std::size_t> rules = traits.rules();
  std::ranges::for_each(rules, [&](std::size_t serial) { ++rule_counts_[serial]; });
  std::ranges::sort(rules, {},
                    [&](std::size_t serial) { return std::pair(rule_counts_[serial], serial); });
  rules.resize(std::min(rules.size(), kRarest));
  for (const std::size_t one : rules) {
    for (const std::size_t other : rules) {
      if (one < other) {
        all.push_back(mix(mix(0, one), other) % Traits::kCount);
      }
    }
  }
  return all;
}

// Says whether the case has a new trait. One that is no larger may also take an old trait over.
bool Hunt::keep(const Values& values, const Traits& traits) {
  constexpr std::size_t kNodesPerIdleBinder = 3;  // It is likely to be dead weight.
  const std::size_t nodes = nodes_in(values) + kNodesPerIdleBinder * traits.idle_binders();
  const auto number = static_cast<std::uint32_t>(kept_.size());
  const std::size_t slack = random_.chance(20) ? 1 : 0;
  bool is_new = false;
  bool is_kept = false;
  for (std::uint32_t trait : with_rare_pairs(traits)) {
    trait += traits.has_suspect() ? Traits::kCount : 0;
    Record& record = records_[trait];
    if (record.count++ == 0) {
      is_new = true;
      (traits.has_suspect() ? suspicious_ : seen_).push_back(trait);
    } else if (record.kept == number || nodes >= kept_[record.kept].nodes + slack) {
      continue;
    }
    record.kept = number;
    is_kept = true;
  }
  if (is_kept || random_.chance(50)) {
    latest_ = Kept{copied(store_, values), nodes, traits.has_suspect()};
  }
  if (is_kept) {
    kept_.push_back(latest_.value());
    for (const std::size_t serial : traits.rules()) {
      used_rules_.resize(used_rules_.size() + (users_[serial].empty() ? 1 : 0), serial);
      users_[serial].push_back(number);
    }
    trims_due_ = is_new ? static_cast<int>(nodes / 4) : trims_due_;
  }
  if (latest_ && latest_->nodes > kMostNodes / 2 && !is_new) {
    latest_.reset();
  }
  return is_new;
}

void Hunt::learn(const Values& values, const Traits* traits, std::uint64_t cost) {
  constexpr double kGainIfMet = 0.05;
  constexpr double kUsualNodes = 10;
  constexpr double kOverhead = 100;
  constexpr double kGrowthPerCase = 0.02;
  double gain = 0;
  if (traits != nullptr) {
    most_nodes_ = std::min(most_nodes_ + kGrowthPerCase, ceiling_);
    gain = keep(values, *traits) ? 1 : kGainIfMet;
    gain *= kUsualNodes / (kUsualNodes / 2 + static_cast<double>(nodes_in(values)));
  }
  const auto credit = [&](Dial& dial) {
    dial.credit(gain, kOverhead + static_cast<double>(cost + cost_of_making_));
  };
  for (Dial* dial : {&source_, &uses_rules_, &loosens_, &opens_contexts_, &further_edits_}) {
    credit(*dial);
  }
  for (Settings* settings : {&afresh_, &changing_}) {
    std::ranges::for_each(settings->habits, credit);
    credit(settings->size);
    credit(settings->aims);
    credit(settings->meets_conclusions);
  }
}

}  // namespace fand
