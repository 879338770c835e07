#pragma once

#include <functional>

#include "checker/unification/bindings.h"

namespace fand::unification {

// A formula with open terms in its places.
struct Claim {
  spec::Formula::Kind kind = spec::Formula::Kind::Judge;
  bool negated = false;
  JudgmentId judgment = 0;
  Opens inputs;
  Opens outputs;
};

// One use of a rule, whose metavariables stand for open terms.
class Instance {
 public:
  // What stands for a function's value, or null if it has none.
  using Call = std::function<Open*(JudgmentId, Opens)>;

  Instance(Bindings& bindings, const spec::Rule& rule, Call call)
      : values(rule.metavariables.size()),
        bindings_(&bindings),
        rule_(&rule),
        call_(std::move(call)) {}

  // Matches the conclusion's inputs, and invents the rule's binders. If `may_keep_binders`, one
  // that is opened keeps its name where that is new enough.
  bool begin(const Opens& inputs, bool may_keep_binders = false);
  // For a theorem: gives the first metavariables these values, or null for none.
  void assume(const Opens& given);
  // Empty if a call has no value. Nothing is left to ask of `fresh`.
  std::optional<Claim> claim_of(const spec::Formula& premise);
  bool conclude(const Opens& outputs);

  // What it has so far, which a new name is free in none of.
  [[nodiscard]] const Opens& seen() const { return seen_; }
  void keep_apart_from(const Opens& terms) { seen_ = terms; }  // Before it begins.

  Opens values;  // By metavariable; null until it is bound.

 private:
  void invent_binders(const Opens& given);
  bool match(const std::vector<spec::Schema>& schemas, const Opens& terms);
  // `like` is what it will be unified with, if that is known.
  Open* term_for(const spec::Schema& schema, Open* like = nullptr);
  Open* node_for(const spec::Schema& schema, Open* like);
  Open* unknown_for(const spec::Schema& schema);
  Open* new_name(const spec::Schema& binder, Open* like);

  Bindings* bindings_;
  const spec::Rule* rule_;
  Call call_;
  Opens seen_;
  bool keeps_binders_ = false;
  bool is_in_negation_ = false;
};

}  // namespace fand::unification
