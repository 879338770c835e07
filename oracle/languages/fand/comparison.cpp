#include "oracle/languages/fand/comparison.h"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "checker/calculus/rule_files.h"
#include "checker/loader/theorems.h"
#include "checker/terms/binding.h"
#include "oracle/proofs/prover.h"

namespace fand {
namespace {

void require_in_scope(Inquiry& inquiry, Term context, Term type, Term within) {
  Store& store = inquiry.store();
  if (!type->is_leaf() && store.production(type).is_variable) {
    const Term name = type->child(0);
    if (occurs_free(store, name->level(), within) &&
        store.contexts().find(context, name->level()) == nullptr) {
      throw Error(
          Diagnostic(Code::Usage, fmt::format("there is no type `{}` in scope", name->text()))
              .at(inquiry.source(), type->span().value_or(Span()))
              .help(fmt::format("declare it, as in --context '{} * Top'", name->text())));
    }
  }
  if (type->lowest_free > type->highest_free) {
    return;  // It is closed.
  }
  for (const Term child : type->children()) {
    require_in_scope(inquiry, context, child, within);
  }
}

// Each constraint is in the scope of the entries before it, and no name is declared twice.
void require_well_scoped(Inquiry& inquiry, Term context) {
  for (Term entry = context; entry->arity != 0; entry = entry->child(0)) {
    require_in_scope(inquiry, entry->child(0), entry->child(2), entry->child(2));
    if (inquiry.store().contexts().find(entry->child(0), entry->child(1)->level()) != nullptr) {
      throw Error(Diagnostic(
          Code::Usage, fmt::format("the context declares `{}` twice", entry->child(1)->text())));
    }
  }
}

// A user's file could restate the theorem, or its helpers, to say less than the definition.
bool is_stated_as_built_in(const Calculus& calculus, const Theorem& soundness) {
  return is_built_in_path(soundness.parts[0].rule.conclusion.file->name) &&
         std::ranges::none_of(
             std::array{"respects", "under", "image", "meets"}, [&](const char* name) {
               const std::optional<JudgmentId> helper = calculus.find_judgment(name);
               return helper && calculus.judgments[*helper].edited;
             });
}

}  // namespace

Definition define_for(Inquiry& inquiry, double timeout) {
  constexpr std::size_t kInstances = 2000;
  const Calculus& calculus = inquiry.calculus();
  const WrittenGoal& goal = inquiry.written();
  if (goal.judgment != disjoint_judgment(calculus)) {
    throw Error(Diagnostic(Code::Usage, "`fand disjoint` needs two types"));
  }
  const Term context = goal.inputs[0];
  require_well_scoped(inquiry, context);
  require_in_scope(inquiry, context, goal.inputs[1], goal.inputs[1]);
  require_in_scope(inquiry, context, goal.inputs[2], goal.inputs[2]);

  // Instances are searched briefly where a proof is expected to make that needless.
  const bool is_accepted = inquiry.first() != nullptr;
  SupertypeSearch search(calculus, meets_judgment(calculus), timeout);
  const auto look = [&](std::size_t instances) {
    return by_definition(search, inquiry.solver(), context, goal.inputs[1], goal.inputs[2],
                         instances);
  };
  Definition definition = look(is_accepted ? kInstances / 20 : kInstances);
  if (definition.disjoint || !is_accepted) {
    return definition;
  }
  const Theorem& soundness = *choose_theorems(calculus, {"disjoint-sound"}).front();
  if (is_stated_as_built_in(calculus, soundness) &&
      Prover(calculus, {.timeout = timeout}).by_induction(soundness).proved) {
    return {.disjoint = true,
            .method = "The theorem disjoint-sound settles it, which Z3 has proved for these rules"};
  }
  return look(kInstances);
}

}  // namespace fand
