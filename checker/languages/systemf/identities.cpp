#include "checker/languages/systemf/identities.h"

#include <array>
#include <deque>
#include <unordered_map>

#include "checker/base/deep_stack.h"

namespace fand {
namespace {

// A part of a function's argument, named by the projections that lead to it.
struct Part {
  Term type = nullptr;
  std::array<Part*, 2> components{};
};

class Simplifier {
 public:
  Simplifier(Store& store, const TargetSyntax& syntax) : store_(store), syntax_(syntax) {}

  Term simplify(Term term) {
    if (term->is_leaf() || syntax_.form(term) == TargetForm::Unknown) {
      return term;
    }
    if (const auto found = simplified_.find(term); found != simplified_.end()) {
      return found->second;
    }
    check_stack();
    const Term kept = without_identities(term);
    std::array<Term, kMostPlaces> children{};
    for (std::size_t place = 0; place < kept->arity; ++place) {
      children[place] = simplify(kept->child(place));
    }
    const Term result = store_.rebuild(kept, Terms(children.data(), kept->arity), kept->note);
    return simplified_[term] = result;
  }

 private:
  Term without_identities(Term term) {
    while (syntax_.form(term) == TargetForm::App && is_identity(term->child(0))) {
      term = term->child(1);
    }
    return term;
  }

  bool is_identity(Term function) {
    if (syntax_.form(function) != TargetForm::Lam) {
      return false;
    }
    if (const auto found = identities_.find(function); found != identities_.end()) {
      return found->second;
    }
    const std::size_t outer_parts = parts_.size();
    Part argument{function->child(1)};
    const bool result =
        computes(function->child(2), function->child(0)->level(), argument, argument);
    parts_.resize(outer_parts);
    return identities_[function] = result;
  }

  // Whether two values of the type can differ.
  bool holds_data(Term type) {
    check_stack();
    return syntax_.form(type) == TargetForm::PairType
               ? holds_data(type->child(1)) || holds_data(type->child(0))
               : syntax_.form(type) != TargetForm::UnitType;
  }

  Part* component(Part* whole, std::size_t side) {
    if (whole == nullptr || syntax_.form(whole->type) != TargetForm::PairType) {
      return nullptr;
    }
    if (whole->components[side] == nullptr) {
      whole->components[side] = &parts_.emplace_back(Part{whole->type->child(side)});
    }
    return whole->components[side];
  }

  // The part that a chain of projections reads, when `name` stands for `given`. Null for any
  // other term.
  Part* read(Term term, Level name, Part& given) {
    check_stack();
    const TargetForm form = syntax_.form(term);
    if (form == TargetForm::First || form == TargetForm::Second) {
      return component(read(term->child(0), name, given), form == TargetForm::First ? 0 : 1);
    }
    return form == TargetForm::Var && term->child(0)->level() == name ? &given : nullptr;
  }

  // Whether `term` has no effect and evaluates to `wanted`, when `name` stands for `given`.
  bool computes(Term term, Level name, Part& given, Part& wanted) {
    check_stack();
    switch (syntax_.form(term)) {
      case TargetForm::Unit:
        return syntax_.form(wanted.type) == TargetForm::UnitType;
      case TargetForm::Pair:
        return component(&wanted, 0) != nullptr &&
               computes(term->child(0), name, given, *component(&wanted, 0)) &&
               computes(term->child(1), name, given, *component(&wanted, 1));
      case TargetForm::App: {
        const Term function = term->child(0);
        Part* argument = read(term->child(1), name, given);
        if (argument == nullptr || syntax_.form(function) != TargetForm::Lam) {
          return false;
        }
        // Half of a pair cannot give the whole. This spares a walk along each chain of projections.
        for (std::size_t side = 0; side < 2; ++side) {
          if (argument == wanted.components[side] && holds_data(wanted.type->child(1 - side))) {
            return false;
          }
        }
        return argument == &wanted
                   ? is_identity(function)
                   : computes(function->child(2), function->child(0)->level(), *argument, wanted);
      }
      case TargetForm::Lam:
      case TargetForm::BLam:
        return wraps(term, name, given, wanted);
      default:
        return read(term, name, given) == &wanted;
    }
  }

  // `\(y: T) -> f y` and `/\a -> f[a]` are `f`, with or without identities in between.
  bool wraps(Term wrapper, Level name, Part& given, Part& wanted) {
    const Level own = wrapper->child(0)->level();
    const Term call = without_identities(wrapper->children().back());
    const bool is_term = syntax_.form(wrapper) == TargetForm::Lam;
    if (own == name || syntax_.form(call) != (is_term ? TargetForm::App : TargetForm::TApp)) {
      return false;
    }
    const Term argument = without_identities(call->child(1));
    return store_.production(argument).is_variable && argument->child(0)->level() == own &&
           read(call->child(0), name, given) == &wanted;
  }

  Store& store_;
  const TargetSyntax& syntax_;
  std::deque<Part> parts_;
  std::unordered_map<Term, bool> identities_;
  std::unordered_map<Term, Term> simplified_;
};

}  // namespace

Term drop_identity_coercions(Store& store, const TargetSyntax& syntax, Term term) {
  return Simplifier(store, syntax).simplify(term);
}

}  // namespace fand
