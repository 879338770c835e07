// Works out how a step of a written derivation uses its rule, from its own line and its premises'.
// It only proposes values; the kernel checks them.

#include <algorithm>

#include "checker/base/deep_stack.h"
#include "checker/terms/free_names.h"
#include "checker/unification/narrowing.h"

namespace fand::unification {
namespace {

// Makes each free name of a line an unknown, and gives each binder a new name.
class Loosening {
 public:
  explicit Loosening(Bindings& bindings) : bindings_(bindings) {}

  // Names that are to stay as they are.
  void keep(const std::vector<Term>& names) {
    for (const Term name : names) {
      kept_.insert(name->level());
    }
  }

  // By level, the unknown for each free name.
  [[nodiscard]] const std::map<Level, Open*>& unknowns() const { return free_; }

  Open* loosened(Term term, SortId sort) {
    check_stack();
    if (term->constructor == kName) {
      const auto bound = std::ranges::find(scope_.rbegin(), scope_.rend(), term->level(),
                                           &std::pair<Level, Open*>::first);
      if (bound != scope_.rend()) {
        return bound->second;
      }
      if (kept_.contains(term->level())) {
        return bindings_.whole(term, sort);
      }
      Open*& name = free_[term->level()];
      name = name != nullptr ? name : bindings_.unknown(sort);
      for (const auto& [level, binder] : scope_) {
        bindings_.keep_out(binder, name);
      }
      return name;
    }
    if (term->is_leaf() || term->lowest_free > term->highest_free) {
      return bindings_.whole(term, sort);
    }
    const Production& production = bindings_.store.production(term);
    Opens children(term->arity);
    for (std::size_t place = 0; place < term->arity; ++place) {
      if (production.binds_at(place)) {
        children[place] = bindings_.new_name(production.places[place], term->child(place)->text());
      }
    }
    for (std::size_t place = 0; place < term->arity; ++place) {
      const std::size_t outer = scope_.size();
      for (std::size_t binder = 0; binder < term->arity; ++binder) {
        if (production.binds_in(binder, place)) {
          scope_.emplace_back(term->child(binder)->level(), children[binder]);
        }
      }
      if (!production.binds_at(place)) {
        children[place] = loosened(term->child(place), production.places[place]);
      }
      scope_.resize(outer);
    }
    return bindings_.node(term->constructor, std::move(children));
  }

 private:
  Bindings& bindings_;
  std::vector<std::pair<Level, Open*>> scope_;
  std::set<Level> kept_;
  std::map<Level, Open*> free_;
};

}  // namespace

bool Narrowing::says(const Task& task, const Proof& line) {
  Loosening loosening(bindings_);
  const auto is_written = [&](Open* place, Term written) {
    return written == nullptr || bindings_.unify(place, loosening.loosened(written, place->sort));
  };
  return std::ranges::equal(task.inputs, line.inputs, is_written) &&
         std::ranges::equal(task.outputs, line.outputs, is_written);
}

// Lines are given to premises as the kernel gives them. `pending` has the next premise last.
bool Narrowing::follow(Agenda agenda, std::vector<Task*> pending,
                       std::span<const WrittenLine> lines, int depth,
                       const std::function<bool(const Agenda&, std::size_t)>& then) {
  check_stack();
  host_.spend(1 + agenda.size());
  if (pending.empty()) {
    return then(agenda, lines.size());
  }
  Task& task = *pending.back();
  pending.pop_back();
  const Judgment& judgment = calculus_.judgments[task.judgment];
  const bool is_asked = task.kind == spec::Formula::Kind::Judge && !task.negated;
  const bool is_derived =
      is_goal(task) && judgment.has_rules() && judgment.helper == spec::Helper::None;
  const bool is_spliced = is_asked && judgment.helper == spec::Helper::Transparent;
  if (is_derived || is_spliced) {
    std::erase_if(agenda, [&](const Entry& entry) { return entry.task == &task; });
  }
  const auto undone_unless = [&](const Then& work) {
    const Bindings::Mark mark = bindings_.mark();
    const std::size_t tasks = tasks_.size();
    const bool stops = work();
    bindings_.undo(mark);
    tasks_.resize(tasks);
    return stops;
  };
  if (is_spliced) {
    return depth > 0 && std::ranges::any_of(judgment.rules, [&](const Rule& rule) {
             return undone_unless([&] {
               Agenda longer = agenda;
               std::vector<Task*> more = pending;
               if (!expand(task, rule, longer)) {
                 return false;
               }
               more.insert(more.end(), task.shown.rbegin(), task.shown.rend());
               return follow(longer, more, lines, depth - 1, then);
             });
           });
  }
  if (lines.empty() || lines[0].has_rule != is_derived) {
    return !is_derived && follow(agenda, pending, lines, depth, then);
  }
  const std::vector<Proof> readings =
      is_asked ? lines[0].read(task.judgment) : std::vector<Proof>();
  const Then rest = [&] { return follow(agenda, pending, lines.subspan(1), depth, then); };
  return readings.empty() ? !is_derived && rest()
                          : std::ranges::any_of(readings, [&](const Proof& line) {
                              return undone_unless([&] { return says(task, line) && rest(); });
                            });
}

std::optional<Witness> Narrowing::witness(const Rule& rule, Terms inputs, Terms outputs,
                                          std::span<const WrittenLine> lines, bool takes_all) {
  constexpr int kFuel = 40;
  believes_algorithms = false;
  Task* goal = goal_for(rule.judgment, inputs, outputs);
  // A name that only the outputs have may be one that the rule makes. It is left open, and what the
  // rule makes of it is changed back afterwards.
  Loosening loosening(bindings_);
  loosening.keep(free_names(calculus_.grammar, inputs));
  const Level first_new = bindings_.mark().next_name;
  for (Open*& output : goal->outputs) {
    if (output->term != nullptr && calculus_.judgments[rule.judgment].new_names != 0) {
      output = loosening.loosened(output->term, output->sort);
    }
  }
  Agenda agenda;
  Opens values;
  std::vector<Task*> premises;
  std::vector<std::pair<Term, Term>> swaps;
  const auto is_restored = [&](const std::pair<const Level, Open*>& loose) {
    const Term original = host_.store.name(loose.first, "v");
    const Term found = bindings_.known(loose.second);
    if (found != nullptr && found->level() >= first_new) {
      swaps.emplace_back(found, original);
      return true;
    }
    return bindings_.unify(loose.second, bindings_.whole(original, loose.second->sort));
  };
  const auto whole = [&](const Opens& opens) {
    std::vector<Term> terms;
    for (Open* open : opens) {
      Term& term = terms.emplace_back(open != nullptr && finish(open, false) ? bindings_.known(open)
                                                                             : nullptr);
      for (const auto& [found, original] : term != nullptr ? swaps : decltype(swaps)()) {
        term = swap_names(host_.store, found, original, term);
      }
    }
    return terms;
  };
  std::optional<Witness> found;
  const Then take = [&] {
    swaps.clear();
    if (!std::ranges::all_of(loosening.unknowns(), is_restored)) {
      return false;
    }
    Witness& witness = found.emplace(Witness{whole(values), {}});
    for (const Task* premise : premises) {
      witness.outputs.push_back(whole(premise->outputs));
    }
    return true;
  };
  if (expand(*goal, rule, agenda, &values, &premises)) {
    std::size_t depth = 16 + 4 * lines.size();
    for (const Term input : inputs) {
      depth += input->size;
    }
    follow(agenda, {goal->shown.rbegin(), goal->shown.rend()}, lines, static_cast<int>(depth),
           [&](const Agenda& rest, std::size_t left) {
             return (left == 0 || !takes_all) && deepen(rest, kFuel, take) == Probe::Result::Yes;
           });
  }
  return found;
}

}  // namespace fand::unification
