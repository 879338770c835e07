#pragma once

#include <functional>
#include <map>
#include <optional>
#include <span>

#include "checker/kernel/instance.h"
#include "checker/terms/store.h"

namespace fand::kernel {

// Finds what holds by trying rules in order, depth first. A goal that meets itself takes the
// answers so far, and is searched again until there are no more.
//
// It throws, with the status `Undecided`, at a limit and where the rules do not say: when a goal
// depends on its own negation. After that it must not be used again.
class Search {
 public:
  // Takes an answer's outputs, and says whether to stop.
  using Then = std::function<bool(const Terms&)>;

  Search(const spec::Calculus& rules, const Limits& limits);

  // Gives `then` each answer, whose new names are new each time. True if it said to stop.
  bool solve(JudgmentId id, const Terms& inputs, const Then& then);
  // The same, by one rule alone.
  bool apply(const spec::Rule& rule, const Terms& inputs, const Then& then);

  // Gives `then` the instance after each way in which the premises hold.
  bool satisfy(std::span<const spec::Formula> premises, Instance instance,
               const std::function<bool(Instance&)>& then);
  // The same for one premise, whose inputs are built and whose negation is left aside.
  bool ask(const spec::Formula& premise, const Terms& inputs, Instance& instance,
           const std::function<bool(Instance&, const Terms&)>& then);
  // Whether that premise holds in no way.
  bool refutes(const spec::Formula& premise, const Terms& inputs, Instance& instance);

  // Whether the proposition is true of these values of its variables.
  bool holds(const spec::Proposition& proposition, const Terms& values);

  Instance instance_of(const spec::Rule& rule);

  const spec::Calculus& calculus;
  Universe universe;
  Store store;  // For the primitives.

 private:
  using Key = std::pair<JudgmentId, Terms>;

  // A goal that is being searched; or, with no key, a negation that is being tried.
  struct Goal {
    Key key;
    Goal* parent = nullptr;
    std::vector<Terms> answers;
    bool was_met = false;       // By a goal above it.
    bool is_dependent = false;  // It has used the answers so far of a goal below it.
    bool has_cycle = false;     // Either of those is so of a goal that it has asked.
  };

  bool search(Goal& goal, const Then& then);
  bool by_rules(Goal& goal, const Then& then);
  Term by_equations(const Key& key);
  Term by_equation(const spec::Rule& equation, const Terms& inputs);
  Term by_primitive(const spec::Judgment& judgment, const Terms& inputs);
  bool give_answers(const Goal& goal, const Then& then);
  Terms with_names_renewed(const Goal& goal, Terms outputs);
  bool add_answer(Goal& goal, const Terms& outputs);
  bool is_dependent(const std::function<void()>& work);
  void enter(Goal& goal);
  void leave(Goal& goal);

  Goal* current_ = nullptr;
  std::map<Key, Goal*> running_;
  std::map<Key, Goal> finished_;
  std::uint64_t cycles_ = 0;  // How often answers were given whose order depends on a cycle.
};

}  // namespace fand::kernel
