#include "checker/loader/primitives.h"

#include "checker/base/arithmetic.h"
#include "checker/base/diagnostic.h"
#include "checker/base/text.h"
#include "checker/registry/language.h"
#include "checker/terms/equivalence.h"
#include "checker/terms/instantiation.h"

namespace fand {
namespace {

template <std::int64_t (*Operation)(std::int64_t, std::int64_t)>
Term arithmetic(Store& store, Terms inputs) {
  return store.integer(Operation(inputs[0]->number(), inputs[1]->number()));
}

Term divide(Store& store, Terms inputs) {
  return inputs[1]->number() == 0 ? nullptr : arithmetic<wrapping_divide>(store, inputs);
}

Term remainder(Store& store, Terms inputs) {
  return inputs[1]->number() == 0 ? nullptr
                                  : store.integer(inputs[0]->number() % inputs[1]->number());
}

Term less(Store& /*store*/, Terms inputs) {
  return inputs[0]->number() < inputs[1]->number() ? inputs[0] : nullptr;
}

Term append(Store& store, Terms inputs) {
  return store.string(std::string(inputs[0]->text()).append(inputs[1]->text()));
}

Term decimal(Store& store, Terms inputs) {
  return store.string(std::to_string(inputs[0]->number()));
}

Term singleton(Store& store, Terms inputs) {
  return store.string(encode_utf8(static_cast<char32_t>(inputs[0]->number())));
}

Term divisor(Store& /*store*/, Terms inputs) {
  if (inputs[0]->number() == 0) {
    throw Error(Diagnostic(Code::RunFailed, "division by zero"));
  }
  return inputs[0];
}

Term are_equivalent(Store& store, Terms inputs) {
  return equivalent(store, inputs[0], inputs[1]) ? inputs[0] : nullptr;
}

Term instance(Store& store, Terms inputs) {
  return instantiate(store, inputs[0], inputs[1]);
}

constexpr Leaf kTerm = PrimitiveOffer::kTerm;
constexpr Leaf kList = PrimitiveOffer::kList;

bool have_kinds(const Grammar& grammar, const Judgment& judgment, const std::vector<SortId>& sorts,
                const std::vector<Leaf>& kinds) {
  return std::ranges::equal(sorts, kinds, [&](SortId sort, Leaf kind) {
    return kind < kTerm
               ? grammar.sorts[sort].leaf == kind
               : !grammar.sorts[sort].leaf && (kind == kList || sort == judgment.inputs[0]);
  });
}

}  // namespace

Primitive find_primitive(const Grammar& grammar, const Judgment& judgment) {
  std::vector<PrimitiveOffer> offers{
      {"add", {kInteger, kInteger}, {kInteger}, arithmetic<wrapping_add>},
      {"subtract", {kInteger, kInteger}, {kInteger}, arithmetic<wrapping_subtract>},
      {"multiply", {kInteger, kInteger}, {kInteger}, arithmetic<wrapping_multiply>},
      {"divide", {kInteger, kInteger}, {kInteger}, divide},
      {"remainder", {kInteger, kInteger}, {kInteger}, remainder},
      {"less", {kInteger, kInteger}, {}, less},
      {"append", {kString, kString}, {kString}, append},
      {"decimal", {kInteger}, {kString}, decimal},
      {"singleton", {kCharacter}, {kString}, singleton},
      {"divisor", {kInteger}, {kInteger}, divisor},
      {"equivalent", {kTerm, kTerm}, {}, are_equivalent},
      {"instance", {kTerm, kList}, {kTerm}, instance},
  };
  for (const Language* language : languages()) {
    std::ranges::move(language->primitives(), std::back_inserter(offers));
  }
  for (const PrimitiveOffer& offer : offers) {
    if (offer.name == judgment.name &&
        have_kinds(grammar, judgment, judgment.inputs, offer.inputs) &&
        have_kinds(grammar, judgment, judgment.outputs, offer.outputs)) {
      return offer.primitive;
    }
  }
  return nullptr;
}

}  // namespace fand
