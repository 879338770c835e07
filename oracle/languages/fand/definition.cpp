#include "oracle/languages/fand/definition.h"

#include <algorithm>
#include <array>
#include <map>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/terms/binding.h"
#include "generators/core/editing.h"
#include "oracle/smt/rule_properties.h"

namespace fand {
namespace {

JudgmentId required(const Calculus& calculus, std::string_view name) {
  const std::optional<JudgmentId> found = calculus.find_judgment(name);
  if (!found || !calculus.find_judgment("meets")) {
    throw Error(
        Diagnostic(Code::Unsupported, fmt::format("`{}` has no disjointness", calculus.name)));
  }
  return *found;
}

// Tries closed types for the variables that matter, oldest first, so that each constraint is closed
// by the time that it is checked. "Respects" is judged by the definition too.
class InstanceSearch {
 public:
  InstanceSearch(SupertypeSearch& search, Solver& solver, Term context, Term left, Term right,
                 std::size_t budget)
      : search_(search),
        solver_(solver),
        store_(solver.store()),
        pair_{left, right},
        types_(store_.production(left).sort),
        budget_(budget) {
    std::vector<Term> users{left, right};
    for (Term entry = context; entry->arity != 0; entry = entry->child(0)) {
      const auto uses = [&](Term user) {
        return occurs_free(store_, entry->child(1)->level(), user);
      };
      if (store_.production(entry).name == "TypeEntry" && std::ranges::any_of(users, uses)) {
        entries_.insert(entries_.begin(), entry);
        users.push_back(entry->child(2));
      }
    }
  }

  Definition run() {
    if (entries_.empty()) {
      const SupertypeSearch::Result result = search_.find(solver_, pair_[0], pair_[1]);
      return {result.decided ? std::optional(result.witness == nullptr) : std::nullopt,
              result.witness,
              {},
              result.method};
    }
    // The choices widen by degrees, so that the budget is not all spent on the last variable.
    for (std::size_t width = 2; width < 2 * kWidest && tried_ < budget_; width *= 2) {
      if (const Term witness = extend(width)) {
        return {false, witness, instance_, {}};
      }
    }
    return {.method = fmt::format(
                "Z3 finds no overlap under {} of the variables, and no bound is known for those",
                counted(tried_, "instance"))};
  }

 private:
  static constexpr std::size_t kWidest = 64;

  Term instantiated(Term type) {
    for (const auto& [name, value] : instance_) {
      type = substitute(store_, value, name->level(), type);
    }
    return type;
  }

  const SupertypeSearch::Result& find(Term left, Term right) {
    const auto known = results_.find({left, right});
    return known != results_.end() ? known->second
                                   : results_[{left, right}] = search_.find(solver_, left, right);
  }

  Term extend(std::size_t width) {
    if (instance_.size() == entries_.size()) {
      const std::array pair{instantiated(pair_[0]), instantiated(pair_[1])};
      tried_ += results_.contains({pair[0], pair[1]}) ? 0 : 1;
      return find(pair[0], pair[1]).witness;
    }
    const Term entry = entries_[instance_.size()];
    std::size_t taken = 0;
    for (const Term candidate : candidates()) {
      if (taken == width || tried_ >= budget_) {
        break;
      }
      if (const auto& overlap = find(candidate, instantiated(entry->child(2)));
          overlap.decided && overlap.witness == nullptr) {
        ++taken;
        instance_.emplace_back(entry->child(1), candidate);
        if (const Term witness = extend(width)) {
          return witness;
        }
        instance_.pop_back();
      }
    }
    return nullptr;
  }

  // A type with one side kept of each intersection along its results and fields.
  void add_splinters(Term type, std::vector<Term>& found) {
    const Production& production = store_.production(type);
    if (production.name == "And") {
      add_splinters(type->child(0), found);
      add_splinters(type->child(1), found);
    } else if (type->arity > 0 && production.places.back() == types_) {
      std::vector<Term> inner;
      add_splinters(type->children().back(), inner);
      for (const Term last : inner) {
        found.push_back(with_child(store_, type, type->arity - 1U, last));
      }
    } else {
      found.push_back(type);
    }
  }

  // The parts of the two types, then the constants, then a record that no constraint mentions.
  // Variables that are not chosen yet become a constant.
  std::vector<Term> candidates() {
    std::vector<Term> constants;
    for (const ConstructorId id : core_constructors(store_.grammar(), types_)) {
      if (store_.grammar().productions[id].places.empty()) {
        constants.push_back(store_.make(id));
      }
    }
    std::vector<Term> all;
    for (const Term type : pair_) {
      for (const Term part : subterms(store_, instantiated(type), types_)) {
        add_splinters(part, all);
      }
    }
    std::erase_if(all, [&](Term type) {
      return store_.production(type).is_variable || store_.production(type).name == "ByName";
    });
    all.insert(all.end(), constants.begin(), constants.end());
    if (const std::optional<ConstructorId> record = store_.grammar().find(types_, "Record")) {
      all.push_back(store_.make(*record, {store_.label("other"), constants.at(0)}));
    }
    std::vector<Term> closed;
    for (Term type : all) {
      for (const Term entry : entries_) {
        type = substitute(store_, constants.at(0), entry->child(1)->level(), type);
      }
      if (is_in_scope(store_, type, {}) &&
          std::ranges::none_of(closed, [&](Term other) { return equal(store_, type, other); })) {
        closed.push_back(type);
      }
    }
    return closed;
  }

  SupertypeSearch& search_;
  Solver& solver_;
  Store& store_;
  std::array<Term, 2> pair_;
  SortId types_;
  std::size_t budget_;
  std::size_t tried_ = 0;
  std::vector<Term> entries_;
  std::vector<std::pair<Term, Term>> instance_;
  std::map<std::pair<Term, Term>, SupertypeSearch::Result> results_;
};

}  // namespace

JudgmentId meets_judgment(const Calculus& calculus) {
  return required(calculus, "meets");
}

JudgmentId disjoint_judgment(const Calculus& calculus) {
  return required(calculus, "disjoint");
}

std::string witness_text(const Definition& definition, Printer& printer) {
  std::vector<std::string> choices;
  choices.reserve(definition.instance.size());
  for (const auto& [name, type] : definition.instance) {
    choices.push_back(fmt::format("`{}` for `{}`", printer.print(type), printer.print(name)));
  }
  return fmt::format("`{}`{}", printer.print(definition.witness),
                     choices.empty() ? "" : ", with " + enumeration(choices, "and"));
}

Agreement compare(bool algorithm, const Definition& definition) {
  if (!definition.disjoint) {
    return Agreement::Undecided;
  }
  if (algorithm) {
    return *definition.disjoint ? Agreement::Disjoint : Agreement::Unsound;
  }
  return *definition.disjoint ? Agreement::Conservative : Agreement::Overlapping;
}

std::string_view name_of(Agreement agreement) {
  constexpr std::array kNames{"disjoint", "overlapping", "conservative", "unsound", "undecided"};
  return kNames.at(static_cast<std::size_t>(agreement));
}

Definition by_definition(SupertypeSearch& search, Solver& solver, Term context, Term left,
                         Term right, std::size_t most_instances) {
  return InstanceSearch(search, solver, context, left, right, most_instances).run();
}

}  // namespace fand
