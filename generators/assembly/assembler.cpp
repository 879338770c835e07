#include "generators/assembly/assembler.h"

#include <array>
#include <cmath>
#include <numeric>
#include <set>

#include "checker/base/deep_stack.h"
#include "checker/terms/normal_form.h"

namespace fand {
namespace {

using spec::Schema;

constexpr std::size_t kMostMetavariables = 32;

// It takes no care with binders, since the engine judges what comes of it.
bool bind_loosely(const Schema& schema, Term term, std::span<Term> values) {
  if (schema.kind == Schema::Kind::Metavariable && values[schema.index] == nullptr) {
    values[schema.index] = term;
  }
  return schema.kind != Schema::Kind::Constructor ||
         (term->constructor == schema.index &&
          std::ranges::equal(
              schema.children, term->children(),
              [&](const Schema& child, Term part) { return bind_loosely(child, part, values); }));
}

std::optional<ConstructorId> form_needed(const Recipe::Operand& operand, Terms values) {
  const Schema* output = operand.premise == nullptr ? nullptr : operand.premise->outputs.data();
  if (output != nullptr && output->kind == Schema::Kind::Constructor) {
    return output->index;
  }
  const bool is_known = output != nullptr && output->kind == Schema::Kind::Metavariable &&
                        values[output->index] != nullptr;
  return is_known ? std::optional(values[output->index]->constructor) : std::nullopt;
}

double sum_of(const std::vector<double>& counts) {
  return std::reduce(counts.begin(), counts.end());
}

}  // namespace

Assembler::Assembler(Solver& solver, const Vocabulary& vocabulary, Random& random,
                     JudgmentId judgment)
    : solver_(solver),
      vocabulary_(vocabulary),
      random_(random),
      sampler_(vocabulary, random),
      judgment_(judgment),
      subject_(solver.calculus().subject_of(judgment)),
      recipes_(recipes_for(solver.calculus(), vocabulary, judgment)) {
  const std::size_t forms = vocabulary.grammar().productions.size();
  std::erase_if(recipes_, [](const Recipe& recipe) {
    return recipe.rule->metavariables.size() > kMostMetavariables;
  });
  for (std::size_t number = 0; number < recipes_.size(); ++number) {
    first_sockets_.push_back(sockets_.size());
    for (std::size_t operand = 0; operand < recipes_[number].operands.size(); ++operand) {
      sockets_.push_back({number, operand, std::vector<Record>(forms)});
    }
  }
  given_.assign(recipes_.size(), std::vector<double>(forms));
  tries_.resize(recipes_.size());
}

bool Assembler::practise(const std::vector<Term>& inputs) {
  constexpr int kRounds = 4;
  constexpr int kPrograms = 100;
  constexpr int kSize = 24;
  std::vector<Term> large;
  is_practising_ = true;
  for (int number = 0; number < kRounds * kPrograms && !recipes_.empty(); ++number) {
    if (number % kPrograms == 0) {
      weigh();
    }
    solver_.clear();
    const Term term = program(inputs, kSize);
    if (term != nullptr && 4 * node_count(term) >= std::size_t{3} * kSize) {
      large.push_back(term);
    }
  }
  is_practising_ = false;
  weigh();
  const auto used = static_cast<std::size_t>(
      std::ranges::count_if(given_, [](const auto& counts) { return sum_of(counts) > 0; }));
  const std::size_t distinct = std::set(large.begin(), large.end()).size();
  return 10 * std::ssize(large) >= std::ptrdiff_t{8} * kRounds * kPrograms &&
         100 * distinct >= 99 * large.size() &&
         4 * used >= 3 * solver_.calculus().judgments[judgment_].rules.size();
}

// A socket that few terms fit is favoured for those that do, so that all rules are used about
// alike.
void Assembler::weigh() {
  const std::size_t forms = vocabulary_.grammar().productions.size();
  const double hope = is_practising_ ? 0.5 : 0.02;
  sockets_for_.assign(forms, {});
  for (Socket& socket : sockets_) {
    const Recipe& recipe = recipes_[socket.recipe];
    const double overall = (sum_of(given_[socket.recipe]) + 1) / (tries_[socket.recipe] + 1);
    socket.forms = {};
    for (std::size_t form = 0; form < forms; ++form) {
      const auto [tries, hits] = socket.records[form];
      const double rate = (hits + hope) / (tries + 1);
      sockets_for_[form].add(recipe.operands[socket.operand].is_inner
                                 ? 0
                                 : rate / std::sqrt(overall) /
                                       static_cast<double>(recipe.operands.size()));
      socket.forms.add(hits == 0 ? 0 : rate);
    }
  }
  starters_for_.assign(forms + 1, {});
  leaves_for_.assign(forms + 1, {});
  for (std::size_t number = 0; number < recipes_.size(); ++number) {
    const Recipe& recipe = recipes_[number];
    const bool is_variable = vocabulary_.grammar().productions[recipe.subject->index].is_variable;
    for (std::size_t form = 0; form <= forms; ++form) {
      const double hits = form == forms ? sum_of(given_[number]) + hope : given_[number][form];
      const double weight = (is_variable ? 6 : 1) * hits / (tries_[number] + 1);
      leaves_for_[form].add(recipe.operands.empty() ? weight : 0);
      starters_for_[form].add(recipe.is_starter() ? weight * (recipe.operands.empty() ? 1 : 6) : 0);
    }
  }
}

Term Assembler::program(const std::vector<Term>& inputs, int size, const Rule* aim) {
  const auto aimed = aim == nullptr
                         ? recipes_.end()
                         : std::ranges::find(recipes_, aim->written.get(), &Recipe::rule);
  aim_ =
      aimed == recipes_.end() ? std::nullopt : std::optional<std::size_t>(aimed - recipes_.begin());
  const Odds& leaves = leaves_for_.back();
  favourite_ =
      leaves.empty() || random_.chance(50) ? std::nullopt : std::optional(leaves.draw(random_));
  Setting setting{inputs};
  latest_output_ = nullptr;
  uses_.assign(recipes_.size(), 0);
  most_uses_ = 2 + size / 20;
  constexpr std::int64_t kTriesPerNode = 1000;
  tries_left_ = kTriesPerNode * (size + 1);
  return grown(setting, size, {}).term;
}

const Assembler::Socket* Assembler::socket_for(Form form) {
  if (aim_ && !recipes_[*aim_].operands.empty() && random_.chance(40)) {
    const Socket& aimed =
        sockets_[first_sockets_[*aim_] + random_.below(recipes_[*aim_].operands.size())];
    if (aimed.records[form].hits > 0 && !recipes_[*aim_].operands[aimed.operand].is_inner) {
      return &aimed;
    }
  }
  return sockets_for_[form].empty() ? nullptr : &sockets_[sockets_for_[form].draw(random_)];
}

Assembler::Part Assembler::grown(Setting& setting, int size, std::optional<Form> wanted) {
  check_stack();
  Part part = started(setting, wanted || size < 1 ? size : random_.between(1, size), wanted);
  for (int tries = 2 * size; part.term != nullptr && !wanted && part.nodes < size && tries > 0;
       --tries) {
    const Socket* socket = socket_for(part.output->constructor);
    if (socket == nullptr) {
      break;
    }
    if (uses_[socket->recipe] >= most_uses_ && socket->recipe != aim_) {
      continue;
    }
    latest_output_ = part.output;
    const Part larger = made(setting, socket->recipe, size - part.nodes, socket, part);
    uses_[socket->recipe] += larger.term != nullptr ? 1 : 0;
    part = larger.term != nullptr ? larger : part;
  }
  return part;
}

Assembler::Part Assembler::started(Setting& setting, int size, std::optional<Form> wanted) {
  constexpr int kTries = 6;
  constexpr int kSmall = 2;
  const std::size_t any = starters_for_.size() - 1;
  Part part = favourite_ && !wanted && random_.chance(60)
                  ? made(setting, *favourite_, size, nullptr, {})
                  : Part();
  for (int tries = 0; tries < kTries && part.term == nullptr; ++tries) {
    const Odds* odds = &(size > kSmall ? starters_for_ : leaves_for_)[wanted.value_or(any)];
    odds = odds->empty() && size > 0 ? &starters_for_[wanted.value_or(any)] : odds;
    odds = odds->empty() ? &leaves_for_[any] : odds;
    if (odds->empty()) {
      break;
    }
    part = made(setting, odds->draw(random_), size, nullptr, {});
    if (part.term != nullptr && wanted && part.output->constructor != *wanted && part.nodes == 1) {
      part = {};
    }
  }
  return part;
}

Assembler::Part Assembler::for_socket(Setting& setting, const Socket& socket, int size,
                                      std::optional<Form> wanted) {
  constexpr double kLikely = 0.25;
  const auto fits = [&](const Part& part) {
    const auto [tries, hits] = socket.records[part.output->constructor];
    return wanted ? part.output->constructor == *wanted : hits >= kLikely * tries;
  };
  if (setting.spares.empty() && size > 2 && random_.chance(60)) {
    if (const Part part = grown(setting, size, {}); part.term != nullptr) {
      setting.spares.push_back(part);
    }
  }
  if (const auto spare = std::ranges::find_if(setting.spares, fits);
      spare != setting.spares.end()) {
    const Part part = *spare;
    setting.spares.erase(spare);
    return part;
  }
  if (!wanted && !socket.forms.empty() && !(is_practising_ && random_.chance(30))) {
    wanted = static_cast<Form>(socket.forms.draw(random_));
  }
  return started(setting, size, wanted);
}

Assembler::Part Assembler::for_inner(const Setting& setting, const Recipe& recipe,
                                     const spec::Formula& premise, Terms values, int size,
                                     std::optional<Form> wanted) {
  Setting inner{setting.inputs, setting.scope};
  for (std::size_t place = 0; place < inner.inputs.size(); ++place) {
    if (place == subject_) {
      continue;
    }
    inner.inputs[place] = built(premise.inputs[place], values);
    if (inner.inputs[place] == nullptr) {
      return {};
    }
  }
  for (const Recipe::Filler& filler : recipe.fillers) {
    if (filler.binds) {
      inner.scope.push_back({filler.sort, values[filler.metavariable]});
    }
  }
  return grown(inner, size, wanted);
}

bool Assembler::fill(Setting& setting, const Recipe& recipe, std::span<Term> values, int& nodes) {
  const std::size_t outer = setting.scope.size();
  for (const auto& [metavariable, sort, binds] : recipe.fillers) {
    Term& value = values[metavariable];
    const bool repeats = latest_output_ != nullptr && !latest_output_->is_leaf() &&
                         vocabulary_.store().production(latest_output_).sort == sort &&
                         latest_output_->size < 8 && random_.chance(70);
    if (binds) {
      value = vocabulary_.new_name(sort, setting.scope);
    } else {
      value =
          repeats ? latest_output_ : sampler_.term(sort, setting.scope, random_.pick({1, 1, 1, 3}));
    }
    if (value == nullptr) {
      setting.scope.resize(outer);
      return false;
    }
    nodes += static_cast<int>(node_count(value));
  }
  setting.scope.resize(outer);
  return true;
}

void Assembler::learn(std::size_t recipe, std::span<const Part> parts, const Answer* answer) {
  for (std::size_t place = 0; place < parts.size() && parts[place].term != nullptr; ++place) {
    Record& record =
        sockets_[first_sockets_[recipe] + place].records[parts[place].output->constructor];
    record = {record.tries + 1, record.hits + (answer != nullptr ? 1 : 0)};
  }
  ++tries_[recipe];
  if (answer != nullptr) {
    ++given_[recipe][answer->output(0)->constructor];
  }
}

// `given` goes into the socket that is `taken`.
Assembler::Part Assembler::made(Setting& setting, std::size_t number, int size, const Socket* taken,
                                const Part& given) {
  const Recipe& recipe = recipes_[number];
  std::array<Term, kMostMetavariables> values{};
  for (std::size_t place = 0; place < setting.inputs.size(); ++place) {
    if (place != subject_) {
      bind_loosely(recipe.rule->conclusion.inputs[place], setting.inputs[place], values);
    }
  }
  Part whole{.nodes = recipe.nodes};
  if (--tries_left_ < 0 || !fill(setting, recipe, values, whole.nodes)) {
    return {};
  }
  const std::span sockets(sockets_.data() + first_sockets_[number], recipe.operands.size());
  const int share = (size - whole.nodes) /
                    std::max(static_cast<int>(sockets.size()) - (taken != nullptr ? 1 : 0), 1);
  std::array<Part, kMostPlaces> parts;
  std::size_t count = 0;
  bool fits = sockets.size() <= parts.size();
  for (; fits && count < sockets.size(); ++count) {
    const Recipe::Operand& operand = recipe.operands[count];
    const std::optional<Form> wanted = form_needed(operand, values);
    Part& part = parts[count];
    if (&sockets[count] == taken) {
      part = given;
    } else {
      part = operand.is_inner
                 ? for_inner(setting, recipe, *operand.premise, values, share, wanted)
                 : for_socket(setting, sockets[count], random_.between(1, share) / 2, wanted);
    }
    values[operand.metavariable] = part.term;
    whole.nodes += part.nodes;
    fits = part.term != nullptr && (operand.premise == nullptr ||
                                    bind_loosely(operand.premise->outputs[0], part.output, values));
  }
  setting.inputs[subject_] = fits ? built(*recipe.subject, values) : nullptr;
  const Answer* answer = setting.inputs[subject_] == nullptr
                             ? nullptr
                             : solver_.first(solver_.goal(judgment_, setting.inputs, 1));
  for (std::size_t place = 0; place < count && parts[place].term != nullptr; ++place) {
    if (answer == nullptr && parts[place].nodes > 2 && &sockets[place] != taken &&
        !recipe.operands[place].is_inner) {
      setting.spares.push_back(parts[place]);
    }
  }
  if (is_practising_) {
    learn(number, std::span(parts).first(count), answer);
  }
  return answer == nullptr ? Part()
                           : Part{setting.inputs[subject_], answer->output(0), whole.nodes};
}

// Null if something in it is not known.
Term Assembler::built(const Schema& schema, Terms values) {
  Store& store = vocabulary_.store();
  if (schema.kind == Schema::Kind::Literal) {
    return store.leaf(static_cast<Leaf>(schema.index), schema.number, schema.text);
  }
  if (schema.kind != Schema::Kind::Constructor) {
    return schema.kind == Schema::Kind::Metavariable ? values[schema.index] : nullptr;
  }
  std::array<Term, kMostPlaces> children;  // NOLINT(*-member-init): only those set are read.
  for (std::size_t place = 0; place < schema.children.size(); ++place) {
    children[place] = built(schema.children[place], values);
    if (children[place] == nullptr) {
      return nullptr;
    }
  }
  return normalised_node(store,
                         store.make(schema.index, Terms(children.data(), schema.children.size())));
}

}  // namespace fand
