#include "checker/rules/primitives.h"

#include "checker/base/arithmetic.h"
#include "checker/base/diagnostic.h"
#include "checker/base/text.h"
#include "checker/inference/inference.h"
#include "checker/polyr/generality.h"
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

Term label_precedes(Store& /*store*/, Terms inputs) {
  return ml::precedes(inputs[0], inputs[1]) ? inputs[0] : nullptr;
}

Term are_equivalent(Store& store, Terms inputs) {
  return equivalent(store, inputs[0], inputs[1]) ? inputs[0] : nullptr;
}

Term instance(Store& store, Terms inputs) {
  return instantiate(store, inputs[0], inputs[1]);
}

Term infer(Store& store, Terms inputs) {
  return ml::infer(ml::Syntax(store), inputs[0]);
}

Term erase(Store& store, Terms inputs) {
  return ml::Syntax(store).erased(inputs[0]);
}

Term generalises(Store& store, Terms inputs) {
  return ml::is_as_general(ml::Syntax(store), inputs[0], inputs[1]) ? inputs[0] : nullptr;
}

// In a signature: a sort with constructors. All such inputs and outputs have one sort, but for a
// list.
constexpr Leaf kTerm = kHole;
constexpr Leaf kList = kNote;

struct Signature {
  std::string_view name;
  std::vector<Leaf> inputs;
  std::vector<Leaf> outputs;
  Primitive primitive;
};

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
  static const std::vector<Signature> kSignatures{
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
      {"precedes", {kLabel, kLabel}, {}, label_precedes},
      {"equivalent", {kTerm, kTerm}, {}, are_equivalent},
      {"instance", {kTerm, kList}, {kTerm}, instance},
      {"infer", {kTerm}, {kTerm}, infer},
      {"erase", {kTerm}, {kTerm}, erase},
      {"generalises", {kTerm, kTerm}, {}, generalises},
  };
  for (const Signature& signature : kSignatures) {
    if (signature.name == judgment.name &&
        have_kinds(grammar, judgment, judgment.inputs, signature.inputs) &&
        have_kinds(grammar, judgment, judgment.outputs, signature.outputs)) {
      return signature.primitive;
    }
  }
  return nullptr;
}

}  // namespace fand
