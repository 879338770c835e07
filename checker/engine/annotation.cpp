#include "checker/engine/annotation.h"

#include "checker/base/deep_stack.h"

namespace fand {
namespace {

// Matching may have renamed binders, so the term is put together again from the slots.
Term reassemble(Store& store, const Pattern& pattern, Term original, Terms slots) {
  if (pattern.kind == Pattern::Kind::Bind || pattern.kind == Pattern::Kind::Slot) {
    return slots[pattern.index];
  }
  if (pattern.kind != Pattern::Kind::Node) {
    return original;
  }
  std::vector<Term> children;
  children.reserve(pattern.children.size());
  for (std::size_t place = 0; place < pattern.children.size(); ++place) {
    children.push_back(reassemble(store, pattern.children[place], original->child(place), slots));
  }
  return store.make(pattern.index, children);
}

}  // namespace

Term annotate(Solver& solver, const Answer& typing, ConstructorId wrapper) {
  check_stack();
  if (typing.rule == nullptr) {
    throw Error(
        Diagnostic(Code::Unsupported, "`annotate` needs typing rules that are not declarative"));
  }
  const Rule& rule = *typing.rule;
  const std::size_t subject = solver.calculus().subject_of(rule.judgment);
  std::vector<const Answer*> subterms(rule.slots.size());
  for (std::size_t index = 0; index < rule.steps.size(); ++index) {
    const Step& step = rule.steps[index];
    const Answer* premise = typing.premises()[index];
    if (premise == nullptr || step.judgment != rule.judgment) {
      continue;
    }
    const Pattern& typed = step.inputs[subject];
    if (typed.kind != Pattern::Kind::Slot || typed.index == subject) {
      return annotate(solver, *premise, wrapper);
    }
    subterms[typed.index] = premise;
  }
  std::vector<Term> slots = solver.instance(typing);
  for (std::size_t slot = 0; slot < slots.size(); ++slot) {
    if (subterms[slot] != nullptr) {
      slots[slot] = annotate(solver, *subterms[slot], wrapper);
    }
  }
  const Term term = reassemble(solver.store(), rule.inputs[subject], slots[subject], slots);
  return solver.store().make(wrapper, {term, typing.outputs()[0]});
}

}  // namespace fand
