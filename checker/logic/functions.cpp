#include "checker/logic/functions.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "checker/logic/equations.h"

namespace fand::logic {
namespace {

using Role = Relation::Role;
using Component = std::vector<std::size_t>;

// A variable, or a body that is only opened.
Expr variable_in(const Expr& term) {
  const bool is_renamed =
      (term->kind == Node::Kind::Open || term->kind == Node::Kind::Close) &&
      std::ranges::all_of(term->parts, &Node::is_variable) &&
      (term->kind == Node::Kind::Close ||
       std::ranges::equal(std::span(term->parts).subspan(1), term->kinds, {}, &Node::sort));
  return is_renamed ? term->parts[0] : (term->is_variable() ? term : nullptr);
}

// Whether the rows of patterns match all terms. Null matches any.
bool cover(const Scoping& scoping, const std::vector<Exprs>& rows) {
  if (rows.empty() || rows[0].empty()) {
    return !rows.empty();
  }
  const auto is_any = [](const Exprs& row) {
    return row.back() == nullptr || row.back()->is_variable();
  };
  const auto rows_for = [&](int constructor, std::size_t arity) {
    std::vector<Exprs> fitting;
    for (const Exprs& row : rows) {
      if (is_any(row) ||
          (row.back()->kind == Node::Kind::Constructor && row.back()->index == constructor)) {
        append(fitting.emplace_back(row.begin(), row.end() - 1),
               is_any(row) ? Exprs(arity) : row.back()->parts);
      }
    }
    return fitting;
  };
  const auto formed = std::ranges::find_if(rows, [&](const Exprs& row) {
    return !is_any(row) && row.back()->kind == Node::Kind::Constructor;
  });
  if (formed == rows.end()) {
    return cover(scoping, rows_for(-1, 0));
  }
  return std::ranges::all_of(scoping.constructors(formed->back()->sort), [&](ConstructorId id) {
    return cover(scoping, rows_for(id, scoping.parts(id).size()));
  });
}

class Functions {
 public:
  explicit Functions(Theory& theory) : theory_(theory) {}

  void order(const Component& component) {
    component_ = component;
    std::map<std::size_t, std::size_t> subjects;
    is_structural_ = descends(subjects);
    note_properties();
    std::map<std::size_t, std::vector<Clause>> ordered;
    for (const std::size_t member : component) {
      if (theory_.relations[member].role == Role::Function) {
        ordered[member] = with_guards(member);
      }
    }
    for (auto& [function, rules] : ordered) {
      theory_.relations[function].rules = std::move(rules);
    }
  }

 private:
  [[nodiscard]] bool is_cyclic(const Fact& fact) const {
    return has_fact(fact, [&](const Fact& inner) {
      return inner.kind == Fact::Kind::Holds && std::ranges::count(component_, inner.relation) > 0;
    });
  }

  [[nodiscard]] Exprs inputs_of(std::size_t relation, const Exprs& terms) const {
    return {terms.begin(),
            terms.begin() + static_cast<std::ptrdiff_t>(theory_.relations[relation].inputs)};
  }

  // Whether each member has an input of which its calls of the others take only parts.
  bool descends(std::map<std::size_t, std::size_t>& subjects) const {
    constexpr std::size_t kMostMembers = 6;
    if (subjects.size() < component_.size()) {
      const std::size_t member = component_[subjects.size()];
      const Relation& relation = theory_.relations[member];
      for (std::size_t place = 0; relation.role == Role::Function &&
                                  component_.size() <= kMostMembers && place < relation.inputs;
           ++place) {
        if (subjects[member] = place; descends(subjects)) {
          return true;
        }
      }
      subjects.erase(member);
      return false;
    }
    return std::ranges::all_of(component_, [&](std::size_t member) {
      return std::ranges::all_of(theory_.relations[member].rules, [&](const Clause& rule) {
        const Expr& whole = rule.head()[subjects.at(member)];
        return std::ranges::all_of(rule.premises.facts, [&](const Fact& premise) {
          const Fact& call = premise.core();
          const Expr part = is_cyclic(call) && call.kind == Fact::Kind::Holds
                                ? variable_in(call.terms[subjects.at(call.relation)])
                                : nullptr;
          return !is_cyclic(call) ||
                 (part != nullptr && whole->is_rigid() && mentions(whole, part));
        });
      });
    });
  }

  // Without the calls that always have a value, where nothing else needs that.
  [[nodiscard]] Block without_total_calls(Block block) const {
    for (std::size_t place = block.facts.size(); place-- > 0;) {
      const Fact call = block.facts[place].core();
      const Expr result = call.kind == Fact::Kind::Holds && total_.contains(call.relation)
                              ? variable_in(call.terms.back())
                              : nullptr;
      std::vector<Fact> others = block.facts;
      others.erase(others.begin() + static_cast<std::ptrdiff_t>(place));
      if (result != nullptr && is_among(result, block.variables) && !mentions(others, result) &&
          !mentions(inputs_of(call.relation, call.terms), result)) {
        block.facts = std::move(others);
      }
    }
    return block;
  }

  // That the equation applies to these inputs. Empty if it never does.
  std::optional<Block> applies(const Clause& rule, const Exprs& inputs) {
    const std::optional<Block> block = simplified(instance_of(theory_.variables, rule, inputs));
    return block ? simplified(without_total_calls(*block)) : std::nullopt;
  }

  bool is_total(std::size_t function) {
    std::vector<Exprs> rows;
    for (const Clause& rule : theory_.relations[function].rules) {
      const Exprs inputs = inputs_of(function, rule.head());
      std::set<int> seen;
      const auto is_unfit = [&](const Expr& part) {
        return part->is_variable() ? !seen.insert(part->index).second : !part->is_rigid();
      };
      Block premises = rule.premises;
      std::erase_if(premises.variables,
                    [&](const Expr& variable) { return mentions(inputs, variable); });
      if (!has(holds(function, inputs), is_unfit) && without_total_calls(premises).facts.empty() &&
          (is_structural_ || !is_cyclic(negation(premises)))) {
        rows.push_back(inputs);
      }
    }
    return cover(theory_.scoping, rows);
  }

  // Whether the values that its premises give, and that it goes on to use, follow from its inputs.
  [[nodiscard]] bool has_one_way(const Clause& rule) const {
    Exprs known = inputs_of(rule.conclusion.facts[0].relation, rule.head());
    for (auto premise = rule.premises.facts.begin(); premise != rule.premises.facts.end();
         ++premise) {
      const Fact& call = premise->core();
      const std::vector<Fact> later(premise + 1, rule.premises.facts.end());
      const auto is_used = [&](const Expr& part) {
        return part->is_variable() && is_among(part, rule.premises.variables) &&
               !mentions(known, part) && (mentions(later, part) || mentions(rule.head(), part));
      };
      if (call.kind == Fact::Kind::Holds) {
        append(known, inputs_of(call.relation, call.terms));
        if (!deterministic_.contains(call.relation) && has(call, is_used)) {
          return false;
        }
      }
      append(known, call.terms);
    }
    return true;
  }

  [[nodiscard]] bool is_deterministic(std::size_t id) const {
    const Relation& relation = theory_.relations[id];
    if (relation.role == Role::Lookup || relation.inputs == relation.sorts.size()) {
      return true;
    }
    for (const Clause& rule : relation.rules) {
      const auto overlaps = [&](const Clause& other) {
        return &other != &rule && !clash(inputs_of(id, rule.head()), other.head());
      };
      if (!has_one_way(rule) ||
          (relation.role != Role::Function && std::ranges::any_of(relation.rules, overlaps))) {
        return false;
      }
    }
    return !relation.judgment || !theory_.chooses[*relation.judgment];
  }

  // Each is taken to hold of the whole component, until it is seen not to.
  void note_properties() {
    for (const std::size_t member : component_) {
      deterministic_.insert(member);
      if (theory_.relations[member].role == Role::Function) {
        total_.insert(member);
      }
    }
    for (std::size_t before = SIZE_MAX; before != total_.size() + deterministic_.size();) {
      before = total_.size() + deterministic_.size();
      for (const std::size_t member : component_) {
        if (total_.contains(member) && !is_total(member)) {
          total_.erase(member);
        }
        if (!is_deterministic(member)) {
          deterministic_.erase(member);
        }
      }
    }
  }

  std::vector<Clause> with_guards(std::size_t function) {
    const std::vector<Clause> rules = theory_.relations[function].rules;
    if (!deterministic_.contains(function) && theory_.relations[function].left_out.empty()) {
      theory_.relations[function].left_out =
          "its value may depend on the order of a judgment's answers";
    }
    std::vector<Clause> guarded = rules;
    for (std::size_t number = 0; number < rules.size(); ++number) {
      std::vector<Fact> guards;
      for (std::size_t earlier = 0; earlier < number; ++earlier) {
        if (std::optional<Fact> guard =
                passes_over(function, earlier, inputs_of(function, rules[number].head()))) {
          guards.push_back(std::move(*guard));
        }
      }
      guarded[number].premises.facts.insert(guarded[number].premises.facts.begin(), guards.begin(),
                                            guards.end());
    }
    return guarded;
  }

  // Empty if that is always so.
  std::optional<Fact> passes_over(std::size_t function, std::size_t number, const Exprs& inputs) {
    const std::optional<Block> way =
        applies(Clause(theory_.relations[function].rules[number]), inputs);
    if (!way) {
      return std::nullopt;
    }
    return is_structural_ && is_cyclic(negation(*way)) ? holds(failure_of(function, number), inputs)
                                                       : negation(*way);
  }

  // A relation on the function's inputs. Says whether it is new.
  std::pair<std::size_t, bool> relation_like(std::size_t function, const std::string& name) {
    const auto [found, is_new] = made_.try_emplace({function, name}, theory_.relations.size());
    if (is_new) {
      const Relation& model = theory_.relations[function];
      theory_.add(
          {name, Role::Derived, {model.sorts.begin(), model.sorts.end() - 1}, model.inputs});
    }
    return {found->second, is_new};
  }

  Exprs any_inputs(std::size_t relation) {
    Exprs inputs;
    std::ranges::transform(theory_.relations[relation].sorts, std::back_inserter(inputs),
                           [&](SortId sort) { return theory_.variable(sort); });
    return inputs;
  }

  void add_rule(std::size_t relation, const Exprs& inputs, Block premises) {
    premises.variables.insert(premises.variables.begin(), inputs.begin(), inputs.end());
    Relation& own = theory_.relations[relation];
    if (auto rule = simplified(Clause{fmt::format("{} {}", own.name, own.rules.size() + 1),
                                      std::move(premises),
                                      {{}, {holds(relation, inputs)}}})) {
      own.rules.push_back(std::move(*rule));
    }
  }

  // A relation cannot deny itself, so that a recursive call has no value is a relation too.
  std::size_t undefinedness_of(std::size_t function) {
    const auto [id, is_new] =
        relation_like(function, theory_.relations[function].name + " undefined");
    if (is_new) {
      const Exprs inputs = any_inputs(id);
      Block premises;
      for (std::size_t number = 0; number < theory_.relations[function].rules.size(); ++number) {
        if (std::optional<Fact> guard = passes_over(function, number, inputs)) {
          premises.facts.push_back(std::move(*guard));
        }
      }
      add_rule(id, inputs, std::move(premises));
    }
    return id;
  }

  // The equation gets as far as some recursive call. Then that has no value, or what follows fails.
  std::size_t failure_of(std::size_t function, std::size_t number) {
    const Clause rule = theory_.relations[function].rules[number];
    const auto [id, is_new] = relation_like(function, rule.name + " fails");
    if (!is_new) {
      return id;
    }
    const Exprs inputs = any_inputs(id);
    const Block whole = instance_of(theory_.variables, rule, inputs);
    Block reached{whole.variables};
    Block stretch;
    const auto fail_in_stretch = [&, id = id] {
      std::ranges::copy_if(whole.variables, std::back_inserter(stretch.variables),
                           [&](const Expr& variable) {
                             return variable->sort == kNoSort || !mentions(reached.facts, variable);
                           });
      Block premises = reached;
      const std::optional<Block> rest = simplified(theory_.variables.renewed(stretch));
      premises.facts.insert(premises.facts.end(), rest ? 1 : 0, negation(rest.value_or(Block())));
      if (!rest || !rest->facts.empty()) {
        add_rule(id, inputs, std::move(premises));
      }
      append(reached.facts, std::exchange(stretch, {}).facts);
    };
    for (const Fact& premise : whole.facts) {
      if (!is_cyclic(premise)) {
        stretch.facts.push_back(premise);
        continue;
      }
      fail_in_stretch();
      Fact call = premise.core();
      Block stopped = reached;
      stopped.facts.push_back(with_core(
          premise, holds(undefinedness_of(call.relation), inputs_of(call.relation, call.terms))));
      add_rule(id, inputs, std::move(stopped));
      // The value is compared with what the equation needs only afterwards.
      const Expr needed = call.terms.back();
      call.terms.back() = reached.variables.emplace_back(theory_.variable(needed->sort));
      if (premise.kind == Fact::Kind::Every) {
        Node opened{Node::Kind::Open, 0, needed->sort, premise.terms};
        opened.parts[0] = call.terms.back();
        std::ranges::transform(std::span(premise.terms).subspan(1),
                               std::back_inserter(opened.kinds), &Node::sort);
        call.terms.back() = make(std::move(opened));
      }
      reached.facts.push_back(with_core(premise, call));
      stretch.facts.push_back(with_core(premise, equation(call.terms.back(), needed)));
    }
    fail_in_stretch();
    return id;
  }

  Theory& theory_;
  Component component_;
  bool is_structural_ = false;
  std::set<std::size_t> total_;
  std::set<std::size_t> deterministic_;  // They give at most one answer, but for its new names.
  std::map<std::pair<std::size_t, std::string>, std::size_t> made_;
};

}  // namespace

void order_equations(Theory& theory) {
  Functions functions(theory);
  for (const Component& component : theory.components()) {
    functions.order(component);
  }
}

}  // namespace fand::logic
