#include "generators/languages/fand/generators.h"

namespace fand::gen {
namespace {

constexpr int kTries = 100;

// `make` adds types to a context, and `relates` says whether two in a row are as wanted.
rc::Gen<Sample> related_types(Workshop& workshop, const std::function<void(Values&, int)>& make,
                              const std::function<bool(Term, Term, Term)>& relates) {
  if (workshop.tuned() == nullptr) {
    throw Error(Diagnostic(Code::Unsupported, "this generator needs a variant of F&"));
  }
  Workshop::Tuned& tuned = *workshop.tuned();
  const auto accepts = [&tuned, relates](const Values& values) {
    for (std::size_t i = 1; i < values.size(); ++i) {
      if (!tuned.build.is_well_formed(values[0], values[i]) ||
          (i > 1 && !relates(values[0], values[i - 1], values[i]))) {
        return false;
      }
    }
    return true;
  };
  return generator(workshop, {accepts}, kTries, [&workshop, &tuned, make](int size) {
    tuned.types.inhabited = false;
    Values values{tuned.types.context(workshop.random().between(0, 3), false)};
    make(values, size);
    return values;
  });
}

}  // namespace

rc::Gen<Sample> type(Workshop& workshop) {
  const auto make = [&](Values& values, int size) {
    values.push_back(workshop.tuned()->types.type(values[0], size));
  };
  return related_types(workshop, make, nullptr);
}

rc::Gen<Sample> subtype_chain(Workshop& workshop) {
  const auto make = [&](Values& values, int size) {
    TypeGenerator& types = workshop.tuned()->types;
    const Term middle = types.type(values[0], size);
    values.insert(values.end(),
                  {types.subtype(values[0], middle), middle, types.supertype(values[0], middle)});
  };
  return related_types(workshop, make, [&](Term /*context*/, Term left, Term right) {
    return workshop.tuned()->build.is_subtype(left, right);
  });
}

rc::Gen<Sample> disjoint_pair(Workshop& workshop) {
  const auto make = [&](Values& values, int size) {
    TypeGenerator& types = workshop.tuned()->types;
    const Term left = types.type(values[0], size);
    values.insert(values.end(), {left, types.disjoint_from(values[0], left, size)});
  };
  return related_types(workshop, make, [&](Term context, Term left, Term right) {
    return workshop.tuned()->build.are_disjoint(context, left, right);
  });
}

rc::Gen<Sample> overlapping_pair(Workshop& workshop) {
  const auto make = [&](Values& values, int size) {
    const auto [left, right] = workshop.tuned()->types.overlapping_pair(values[0], size);
    values.insert(values.end(), {left, right});
  };
  return related_types(workshop, make, [&](Term context, Term left, Term right) {
    return !workshop.tuned()->build.are_disjoint(context, left, right);
  });
}

}  // namespace fand::gen
