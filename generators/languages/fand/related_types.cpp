#include "generators/languages/fand/related_types.h"

#include <algorithm>

#include "checker/terms/binding.h"
#include "generators/core/editing.h"

namespace fand {

RelatedTypes::RelatedTypes(FandBuilder& builder, TypeGenerator& types, Random& random, Term context)
    : build_(builder), types_(types), random_(random), context_(context) {
  std::size_t seen = 0;
  for (Term entry = context; entry->arity != 0; entry = entry->child(0)) {
    if (FandBuilder::is(entry, build_.syntax.entry.type_variable) && random.below(++seen) == 0) {
      favourite_ = build_.make(build_.syntax.type.variable, {entry->child(1)});
    }
  }
  dwells_on_favourite_ = favourite_ != nullptr && random.chance(35);
}

Term RelatedTypes::next(int size) {
  const int own = random_.between(1, std::min(size, 12));
  Term type = dwells_on_favourite_ && random_.chance(85) ? from_favourite(own) : nullptr;
  if (type == nullptr && !earlier_.empty()) {
    type = from_earlier(own);
  }
  return earlier_.emplace_back(type != nullptr ? type : types_.type(context_, own));
}

// The variable and a type that it is disjoint from, in either order; then types that it may stand
// for.
Term RelatedTypes::from_favourite(int size) {
  const Term bound = types_.constraint_in(context_, favourite_);
  if (bound == nullptr || earlier_.size() >= 2) {
    return bound == nullptr || !chosen_.empty() ? nullptr
                                                : types_.disjoint_from(context_, bound, size);
  }
  const bool is_its_turn = earlier_.empty() ? random_.chance(50) : earlier_[0] != favourite_;
  return is_its_turn ? favourite_ : types_.supertype(context_, bound);
}

Term RelatedTypes::from_earlier(int size) {
  const Term last = earlier_.back();
  const int pairs = earlier_.size() > 1 ? 8 : 0;
  switch (random_.weighted(std::array{5, 2, 2, 3, chosen_.empty() ? pairs : 5 * pairs, 1})) {
    case 0:
      return types_.supertype(context_, last);
    case 1:
      return types_.subtype(context_, random_.pick(earlier_));
    case 2:
      return types_.subtype(context_, types_.supertype(context_, last));
    case 3:
      return types_.disjoint_from(context_, last, size);
    case 4:
      return build_.overlap(earlier_.end()[-2], last);
    default:
      return nullptr;
  }
}

Term RelatedTypes::instance() {
  const Term whole = instance_for(context_);
  context_ = build_.make(build_.syntax.entry.empty);
  dwells_on_favourite_ = false;
  return whole;
}

Term RelatedTypes::instance_for(Term context) {
  const FandSyntax& syntax = build_.syntax;
  if (context->arity == 0) {
    return build_.make(syntax.instance.none);
  }
  const Term before = instance_for(context->child(0));
  if (!FandBuilder::is(context, syntax.entry.type_variable) || context->arity != 3) {
    return before;
  }
  Store& store = build_.store();
  Term bound = context->child(2);
  for (const auto& [name, type] : chosen_) {
    bound = substitute(store, type, name, bound);
  }
  const Term empty = build_.make(syntax.entry.empty);
  Term type = earlier_.empty()
                  ? nullptr
                  : random_.pick(subterms(store, random_.pick(earlier_), syntax.types));
  if (!build_.is_well_formed(empty, type) || !build_.are_disjoint(empty, type, bound)) {
    type = types_.disjoint_from(empty, bound, random_.between(1, 3));
  }
  if (type == nullptr) {
    return before;
  }
  chosen_.emplace_back(context->child(1)->level(), type);
  for (Term& each : earlier_) {
    each = substitute(store, type, context->child(1)->level(), each);
  }
  return build_.make(syntax.instance.more, {before, context->child(1), type});
}

}  // namespace fand
