#include "checker/rules/primitives.h"

#include "checker/base/arithmetic.h"
#include "checker/base/text.h"
#include "checker/terms/store.h"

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

struct Signature {
  std::string_view name;
  std::vector<Leaf> inputs;
  std::vector<Leaf> outputs;
  Primitive primitive;
};

bool have_kinds(const Grammar& grammar, const std::vector<SortId>& sorts,
                const std::vector<Leaf>& kinds) {
  return std::ranges::equal(
      sorts, kinds, [&](SortId sort, Leaf kind) { return grammar.sorts[sort].leaf == kind; });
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
  };
  for (const Signature& signature : kSignatures) {
    if (signature.name == judgment.name && have_kinds(grammar, judgment.inputs, signature.inputs) &&
        have_kinds(grammar, judgment.outputs, signature.outputs)) {
      return signature.primitive;
    }
  }
  return nullptr;
}

}  // namespace fand
