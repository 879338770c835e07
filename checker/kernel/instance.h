#pragma once

#include <functional>
#include <map>
#include <optional>

#include "checker/calculus/calculus.h"
#include "checker/kernel/terms.h"

namespace fand::kernel {

// One use of a rule: the values of its metavariables so far. A copy goes its own way.
class Instance {
 public:
  // A function's value on the arguments, or null if it has none.
  using Call = std::function<Term(JudgmentId, const Terms&)>;

  // The rule's invented binders get their new names at once.
  Instance(Universe& universe, const spec::Rule& rule, Call call);

  // In a rule that unifies, what is chosen may mention the rule's new names. So these values are
  // taken for both, where a new name need only be free in nothing that the rule has by then. False
  // if one for an invented binder is not.
  bool take_hints(Terms hints, const Terms& inputs);

  // Those that are just a metavariable are matched first, and then the rest from left to right.
  bool match(const std::vector<spec::Schema>& schemas, const Terms& terms);
  // Empty if a call has no value.
  std::optional<Terms> build(const std::vector<spec::Schema>& schemas);

  // The inputs of a premise. The calls and substitutions in its outputs are made now too, so that
  // one with no value fails the rule even if the premise is negated.
  std::optional<Terms> inputs_of(const spec::Formula& premise);
  [[nodiscard]] bool has_hints() const { return !hints_.empty(); }
  // What a side condition gives for its inputs, to be matched with its outputs. Empty if it fails.
  std::optional<Terms> outputs_of(const spec::Formula& condition, const Terms& inputs);

  // A premise's outputs as far as they are known. A hole with its name stands for each
  // metavariable that has no value.
  Terms sketch(const std::vector<spec::Schema>& schemas);

  Terms values;  // By metavariable; null until it is bound.

 private:
  bool match(const spec::Schema& schema, Term term);
  bool match_form(const spec::Schema& schema, Term term);
  Term build(const spec::Schema& schema);
  bool compute_parts(const spec::Schema& schema);
  Term hint_if_new(std::size_t metavariable, Term also = nullptr);

  Universe* universe_;
  const spec::Rule* rule_;
  Call call_;
  std::map<const spec::Schema*, Term> computed_;
  Terms hints_;  // By metavariable, or none.
  Terms inputs_;
};

}  // namespace fand::kernel
