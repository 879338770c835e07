#include "generators/workshop/shrinking.h"

#include <algorithm>
#include <set>
#include <unordered_set>

#include "checker/engine/derivation.h"
#include "checker/terms/binding.h"
#include "checker/terms/normal_form.h"
#include "generators/core/editing.h"

namespace fand {
namespace {

// After fewer nodes, a version is better for fewer variables, and then for smaller literals.
void add_weights(Term term, std::size_t& variables, std::size_t& literals) {
  if (term->constructor == kName) {
    ++variables;
  } else if (term->is_leaf()) {
    literals += std::min<std::uint64_t>(std::abs(term->number()), 1000);
    for (const char character : term->text()) {
      literals += static_cast<unsigned char>(character);
    }
  }
  for (const Term child : term->children()) {
    add_weights(child, variables, literals);
  }
}

class Shrinker {
 public:
  Shrinker(Workshop& workshop, const Values& values)
      : workshop_(workshop),
        vocabulary_(workshop.vocabulary()),
        store_(workshop.store()),
        values_(values),
        measure_(measure(values)),
        scoped_(is_well_scoped(values)) {}

  std::vector<Values> versions(const std::vector<const Answer*>& derivations) {
    for (const Answer* root : derivations) {
      use_derivation(*root);
    }
    for (std::size_t index = 0; index < values_.size(); ++index) {
      peel_together(values_[index]);
      visit(values_[index], {}, [&](Term changed) {
        Values version = values_;
        version[index] = changed;
        offer(std::move(version));
      });
    }
    std::ranges::stable_sort(found_, {}, &Version::first);
    std::vector<Values> sorted;
    sorted.reserve(found_.size());
    for (Version& version : found_) {
      sorted.push_back(std::move(version.second));
    }
    return sorted;
  }

 private:
  using Measure = std::tuple<std::size_t, std::size_t, std::size_t>;
  using Version = std::pair<Measure, Values>;
  using Put = std::function<void(Term)>;

  [[nodiscard]] Measure measure(const Values& values) const {
    std::size_t variables = 0;
    std::size_t literals = 0;
    for (const Term value : values) {
      add_weights(value, variables, literals);
    }
    return {node_count(vocabulary_, values), variables, literals};
  }

  [[nodiscard]] bool is_context(Term term) const {
    return !term->is_leaf() && vocabulary_.is_context(store_.production(term).sort);
  }

  [[nodiscard]] bool is_well_scoped(const Values& values) const {
    Scope scope;
    for (const Term value : values) {
      if (is_context(value) ? !declares_in_order(value, scope)
                            : !value->is_leaf() && !is_in_scope(store_, value, scope)) {
        return false;
      }
    }
    return true;
  }

  bool declares_in_order(Term context, Scope& scope) const {
    if (context->arity == 0) {
      return true;
    }
    const auto in_scope = [&](Term part) {
      return part->is_leaf() || is_in_scope(store_, part, scope);
    };
    if (!declares_in_order(context->child(0), scope) ||
        !std::ranges::all_of(context->children().subspan(1), in_scope)) {
      return false;
    }
    scope.push_back({store_.production(context).places[1], context->child(1)});
    return true;
  }

  void offer(Values version) {
    for (Term& value : version) {
      value = normalised(store_, value);
    }
    const Measure size = measure(version);
    if (size < measure_ && (!scoped_ || is_well_scoped(version)) && seen_.insert(version).second) {
      found_.emplace_back(size, std::move(version));
    }
  }

  void offer_everywhere(Term old, Term replacement) {
    Values version = values_;
    for (Term& value : version) {
      value = replace_all(store_, value, old, replacement);
    }
    offer(std::move(version));
  }

  void use_derivation(const Answer& root) {
    for (const Answer* answer : steps_of(root)) {
      if (answer->goal->judgment == root.goal->judgment) {
        promote(root.goal->inputs(), answer->goal->inputs());
      }
      TunedGenerator* const tuned = workshop_.language();
      if (const auto change = tuned == nullptr ? std::nullopt : tuned->smallest_for(*answer)) {
        offer_everywhere(change->first, change->second);
      }
    }
  }

  void promote(Terms root, Terms inner) {
    Values version = values_;
    std::vector<bool> taken(version.size());
    for (std::size_t place = 0; place < root.size(); ++place) {
      for (std::size_t index = 0; index < version.size(); ++index) {
        if (!taken[index] && values_[index] == root[place]) {
          version[index] = inner[place];
          taken[index] = true;
          break;
        }
      }
    }
    offer(std::move(version));
  }

  // Related terms often start alike, and stay related only if all of them lose that start.
  void peel_together(Term model) {
    for (std::size_t place = 0; !model->is_leaf() && !is_context(model) && place < model->arity;
         ++place) {
      const Production& production = store_.production(model);
      if (production.places[place] != production.sort) {
        continue;
      }
      Values version = values_;
      for (Term& value : version) {
        value = value->constructor == model->constructor ? value->child(place) : value;
      }
      offer(std::move(version));
    }
  }

  // `put` offers the values with something else in this term's place.
  void visit(Term term, const Scope& scope, const Put& put) {
    if (term->is_leaf()) {
      return;
    }
    const Production& production = store_.production(term);
    if (is_context(term)) {
      drop_entry(term, put);
    } else {
      for (const Term simpler : simpler_than(term, scope)) {
        put(simpler);
        if (values_.size() > 1 || simpler->size <= 2 || term->size <= 8) {
          offer_everywhere(term, simpler);
        }
      }
    }
    for (std::size_t place = 0; place < term->arity; ++place) {
      const Term child = term->child(place);
      const Put put_child = [&](Term changed) { put(with_child(store_, term, place, changed)); };
      if (child->is_leaf() && child->constructor != kName) {
        for (std::size_t index = 0; index < 2; ++index) {
          put_child(vocabulary_.literal(production.places[place], index));
          offer_everywhere(child, vocabulary_.literal(production.places[place], index));
        }
      }
      visit(child, scope_at(store_, term, place, scope), put_child);
    }
  }

  // The entry goes, and with it the uses of its name, which become a constant.
  void drop_entry(Term entry, const Put& put) {
    if (entry->arity == 0) {
      return;
    }
    put(entry->child(0));
    if (entry->child(1)->constructor != kName) {
      return;
    }
    for (const Term constant : constants_for(store_.production(entry).places[1])) {
      Values version = values_;
      for (Term& value : version) {
        value = substitute(store_, constant, entry->child(1)->level(),
                           replace_all(store_, value, entry, entry->child(0)));
      }
      offer(std::move(version));
    }
  }

  std::vector<Term> simpler_than(Term term, const Scope& scope) {
    constexpr std::size_t kMostSubterms = 12;
    const Production& production = store_.production(term);
    std::vector<Term> simpler = subterms(store_, term, production.sort);
    simpler.resize(std::min(simpler.size(), kMostSubterms));
    std::ranges::copy(constants(production.sort), std::back_inserter(simpler));
    for (const ScopedName& name : scope) {
      if (const auto variable = store_.grammar().variable(production.sort, name.sort)) {
        simpler.push_back(store_.make(*variable, {name.name}));
      }
    }
    add_instances(term, term->children(), simpler);
    if (term->arity == 2 && !term->child(0)->is_leaf() &&
        store_.production(term->child(0)).sort == production.sort) {
      add_instances(term->child(0), term->children().subspan(1), simpler);
    }
    return simpler;
  }

  // A binder's scope with something in place of its name: this inlines a `let`, and reduces a
  // redex.
  void add_instances(Term binding, Terms arguments, std::vector<Term>& simpler) {
    const Production& production = store_.production(binding);
    for (std::size_t binder = 0; binder < binding->arity; ++binder) {
      if (!production.binds_at(binder)) {
        continue;
      }
      std::vector<Term> replacements = constants_for(production.places[binder]);
      std::ranges::copy_if(arguments, std::back_inserter(replacements),
                           [](Term each) { return !each->is_leaf(); });
      for (std::size_t place = 0; place < binding->arity; ++place) {
        if (!production.binds_in(binder, place) || production.places[place] != production.sort) {
          continue;
        }
        for (const Term replacement : replacements) {
          simpler.push_back(substitute(store_, replacement, binding->child(binder)->level(),
                                       binding->child(place)));
        }
      }
    }
  }

  // The terms of one node that have no variable.
  std::vector<Term> constants(SortId sort) {
    std::vector<Term> found;
    for (const ConstructorId id : vocabulary_.constructors(sort)) {
      const Production& production = store_.grammar().productions[id];
      if (production.places.empty()) {
        found.push_back(store_.make(id));
      } else if (production.places.size() == 1 &&
                 vocabulary_.literal_count(production.places[0]) > 0) {
        found.push_back(store_.make(id, {vocabulary_.literal(production.places[0], 0)}));
      }
    }
    return found;
  }

  std::vector<Term> constants_for(SortId names) {
    std::vector<Term> found;
    for (std::size_t sort = 0; sort < store_.grammar().sorts.size(); ++sort) {
      if (store_.grammar().variable(static_cast<SortId>(sort), names)) {
        std::ranges::copy(constants(static_cast<SortId>(sort)), std::back_inserter(found));
      }
    }
    return found;
  }

  Workshop& workshop_;
  const Vocabulary& vocabulary_;
  Store& store_;
  const Values& values_;
  Measure measure_;
  bool scoped_;
  std::set<Values> seen_;
  std::vector<Version> found_;
};

}  // namespace

std::size_t node_count(const Vocabulary& vocabulary, const Values& values) {
  std::size_t count = 0;
  for (const Term value : values) {
    const bool is_context =
        !value->is_leaf() && vocabulary.is_context(vocabulary.store().production(value).sort);
    count += node_count(value) - (is_context ? 1 : 0);
  }
  return count;
}

std::vector<Values> smaller_versions(Workshop& workshop, const Values& values,
                                     const std::vector<const Answer*>& derivations) {
  return Shrinker(workshop, values).versions(derivations);
}

}  // namespace fand
