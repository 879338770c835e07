#pragma once

#include <vector>

#include "generators/languages/fand/types.h"

namespace fand {

// The types for one case of a theorem. Premises relate a theorem's types, so each is made from
// those before it, or from one type variable of the context and its constraint.
class RelatedTypes {
 public:
  RelatedTypes(FandBuilder& builder, TypeGenerator& types, Random& random, Term context);

  void add(Term type) { earlier_.push_back(type); }
  Term next(int size);
  // The name of that one variable, or null.
  [[nodiscard]] Term favourite_name() const {
    return favourite_ == nullptr ? nullptr : favourite_->child(0);
  }
  // Closed types for the context's variables, which respect their constraints and tend to make
  // the earlier types overlap. Later types are made from the earlier ones under this instance.
  Term instance();

 private:
  Term from_favourite(int size);
  Term from_earlier(int size);
  Term instance_for(Term context);

  FandBuilder& build_;
  TypeGenerator& types_;
  Random& random_;
  Term context_;
  Term favourite_ = nullptr;
  bool dwells_on_favourite_ = false;
  std::vector<Term> earlier_;
  std::vector<std::pair<Level, Term>> chosen_;
};

}  // namespace fand
