#include "tests/laws/axioms.h"

#include <algorithm>
#include <ranges>

#include <fmt/format.h>

#include "checker/base/diagnostic.h"
#include "checker/kernel/bridge.h"
#include "checker/terms/free_names.h"
#include "generators/enumeration/exhaustive.h"
#include "tests/laws/standard_model.h"

namespace fand::test {
namespace {

// Works out formulas in the standard model. A variable for all values takes the small ones.
class Evaluator {
 public:
  Evaluator(const Calculus& calculus, Theory& theory, Random& random, std::size_t most)
      : calculus_(calculus),
        theory_(theory),
        context_(theory.context),
        random_(random),
        most_(most),
        model_(theory) {}

  // Gives `holds` some or all of the tuples of small values, and says whether it was true of each.
  bool for_small(const std::vector<z3::sort>& sorts,
                 const std::function<bool(const Exprs&)>& holds) {
    std::size_t count = 1;
    for (const z3::sort& sort : sorts) {
      count = std::min(count * small_values(sort).size(), most_ + 1);
    }
    for (std::size_t number = 0; number < std::min(count, most_); ++number) {
      Exprs tuple;
      std::size_t digits = number;
      for (const z3::sort& sort : sorts) {
        const Exprs& values = small_values(sort);
        // Rules compare their inputs, so these are often made the same.
        const bool repeats = count > most_ && !tuple.empty() && random_.chance(30) &&
                             z3::eq(tuple.back().get_sort(), sort);
        tuple.push_back(
            repeats
                ? tuple.back()
                : values[count > most_ ? random_.below(values.size()) : digits % values.size()]);
        digits /= values.size();
      }
      if (!holds(tuple)) {
        return false;
      }
    }
    return true;
  }

  bool is_true(const z3::expr& formula) { return value(formula).is_true(); }

  StandardModel& model() { return model_; }

  std::map<unsigned, z3::expr> constants;  // By the id of each.

 private:
  // Each term of up to three nodes or so, with no free name as the opening one, and with each.
  const Exprs& small_values(const z3::sort& sort) {
    constexpr std::uint64_t kMostTerms = 60;
    const auto [entry, is_new] = small_.try_emplace(sort.id());
    Exprs& values = entry->second;
    if (!is_new || sort.is_int()) {
      return is_new ? values = {context_.int_val(0), context_.int_val(1), context_.int_val(2)}
                    : values;
    }
    const Grammar& grammar = calculus_.grammar;
    const SortId id =
        grammar.find_sort(sort.name().str().substr(std::string("Sort.").size())).value();
    Store store(grammar);
    ExhaustiveEnumerator enumerator(
        Vocabulary(calculus_, store), {id},
        {{{kLabel, {}}, {kInteger, {{0}, {1}}}, {kString, {{0, "a"}}}, {kCharacter, {{'c'}}}}});
    for (std::uint64_t index = 0; index < kMostTerms; ++index) {
      for (const Term term : enumerator.tuple(index).value_or(std::vector<Term>())) {
        for (const int first : {0, 1}) {
          const z3::expr value = model_.value_of(with_names_from(first, store, term, id), id);
          if (std::ranges::none_of(values,
                                   [&](const z3::expr& each) { return z3::eq(each, value); })) {
            values.push_back(value);
          }
        }
      }
    }
    return values;
  }

  kernel::Term with_names_from(int first, Store& store, Term term, SortId sort) {
    kernel::Bridge bridge(model_.search.universe, store);
    std::map<kernel::Term, kernel::Term> renaming;
    std::map<SortId, int> used;
    const std::function<void(Term, SortId)> visit = [&](Term part, SortId own) {
      if (part->constructor == kName && !renaming.contains(bridge.to_kernel(part))) {
        const bool is_free =
            model_.search.universe.is_free(bridge.to_kernel(part), bridge.to_kernel(term));
        renaming[bridge.to_kernel(part)] =
            is_free ? model_.name(own, first + used[own]++) : nullptr;
      }
      for (std::size_t place = 0; place < part->arity; ++place) {
        visit(part->child(place), store.production(part).places[place]);
      }
    };
    visit(term, sort);
    return model_.search.universe.rename(bridge.to_kernel(term), renaming);
  }

  std::optional<z3::expr>& variable(const z3::expr& bound) {
    return bound_[bound_.size() - 1 - Z3_get_index_value(context_, bound)];
  }

  Exprs values(const z3::expr& application, unsigned count) {
    Exprs arguments;
    for (unsigned place = 0; place < count; ++place) {
      arguments.push_back(value(application.arg(place)));
    }
    return arguments;
  }

  z3::expr value(const z3::expr& term) {
    if (term.is_var()) {
      return variable(term).value();
    }
    if (term.is_quantifier()) {
      return context_.bool_val(quantified(term));
    }
    const auto is_argument_true = [&](unsigned place) { return is_true(term.arg(place)); };
    const auto places = std::views::iota(0U, term.num_args());
    switch (term.decl().decl_kind()) {
      case Z3_OP_AND:
        return context_.bool_val(std::ranges::all_of(places, is_argument_true));
      case Z3_OP_OR:
        return context_.bool_val(std::ranges::any_of(places, is_argument_true));
      case Z3_OP_NOT:
        return context_.bool_val(!is_argument_true(0));
      case Z3_OP_IMPLIES:
        return context_.bool_val(!is_argument_true(0) || is_argument_true(1));
      case Z3_OP_ITE:
        return value(term.arg(is_argument_true(0) ? 1 : 2));
      case Z3_OP_EQ:
      case Z3_OP_IFF:
        return context_.bool_val(z3::eq(value(term.arg(0)), value(term.arg(1))));
      case Z3_OP_UNINTERPRETED:
        return symbol_value(term);
      default:
        return operation_value(term);
    }
  }

  // A field of another constructor may be anything.
  z3::expr operation_value(const z3::expr& term) {
    z3::expr applied = term.decl()(to_vector(context_, values(term, term.num_args())));
    if (term.decl().decl_kind() == Z3_OP_DT_CONSTRUCTOR || term.num_args() == 0) {
      return applied;
    }
    const auto [entry, is_new] = simplified_.try_emplace(applied.id(), applied, applied);
    if (is_new) {
      const z3::expr simple = applied.simplify();
      const bool is_stuck = simple.decl().decl_kind() == Z3_OP_DT_ACCESSOR;
      entry->second.second = is_stuck ? small_values(term.get_sort()).front() : simple;
    }
    return entry->second.second;
  }

  z3::expr symbol_value(const z3::expr& term) {
    if (z3::eq(term, theory_.datatypes.opening_name())) {
      return context_.int_val(0);
    }
    if (const auto constant = constants.find(term.id()); constant != constants.end()) {
      return constant->second;
    }
    const Exprs arguments = values(term, term.num_args());
    const z3::expr applied = term.decl()(to_vector(context_, arguments));
    if (!simplified_.contains(applied.id())) {
      const z3::expr any = term.is_bool() ? term : small_values(term.get_sort()).front();
      const z3::expr result =
          model_.apply(theory_.symbols.at(term.decl().name().str()), arguments, any);
      simplified_.try_emplace(applied.id(), applied, result);
    }
    return simplified_.at(applied.id()).second;
  }

  bool quantified(const z3::expr& formula) {
    const std::size_t outer = bound_.size();
    std::vector<z3::sort> sorts;
    const unsigned count = Z3_get_quantifier_num_bound(context_, formula);
    sorts.reserve(count);
    for (unsigned place = 0; place < count; ++place) {
      sorts.emplace_back(context_, Z3_get_quantifier_bound_sort(context_, formula, place));
    }
    bound_.resize(outer + sorts.size());
    const z3::expr body = formula.body();
    Exprs conditions;
    for (unsigned place = 0; body.is_and() && place < body.num_args(); ++place) {
      conditions.push_back(body.arg(place));
    }
    const bool holds =
        formula.is_exists()
            ? can_meet(body.is_and() ? conditions : Exprs{body})
            : for_small(sorts, [&](const Exprs& tuple) {
                std::ranges::copy(tuple, bound_.begin() + static_cast<std::ptrdiff_t>(outer));
                return is_true(body);
              });
    bound_.resize(outer);
    return holds;
  }

  // A variable for some value is first met as an output of a judgment, whose answers are then
  // tried.
  bool can_meet(std::span<const z3::expr> conditions) {
    if (conditions.empty()) {
      return true;
    }
    const z3::expr& first = conditions.front();
    std::vector<unsigned> open;
    for (unsigned place = 0; first.is_app() && place < first.num_args(); ++place) {
      if (first.arg(place).is_var() && !variable(first.arg(place))) {
        open.push_back(place);
      }
    }
    if (open.empty()) {
      return is_true(first) && can_meet(conditions.subspan(1));
    }
    const Symbol& symbol = theory_.symbols.at(first.decl().name().str());
    const auto inputs = static_cast<unsigned>(calculus_.judgments[symbol.judgment].inputs.size());
    const bool can = std::ranges::any_of(
        model_.answers(symbol, values(first, inputs)), [&](const Exprs& outputs) {
          std::ranges::for_each(
              open, [&](unsigned place) { variable(first.arg(place)) = outputs[place - inputs]; });
          return can_meet(conditions);
        });
    std::ranges::for_each(open, [&](unsigned place) { variable(first.arg(place)).reset(); });
    return can;
  }

  const Calculus& calculus_;
  Theory& theory_;
  z3::context& context_;
  Random& random_;
  std::size_t most_;
  StandardModel model_;
  std::vector<std::optional<z3::expr>> bound_;  // The innermost is last.
  std::map<unsigned, Exprs> small_;
  // By id: an operation on values, which is kept so that the id is, and its result.
  std::map<unsigned, std::pair<z3::expr, z3::expr>> simplified_;
};

// The facts about one judgment, on arguments that are constants.
class Facts {
 public:
  Facts(const Calculus& calculus, RuleProperties& properties, JudgmentId id, PlaceSet demand)
      : calculus_(calculus),
        theory_(context_, properties),
        symbol_{Symbol::Kind::Holds, id, demand} {
    const Judgment& judgment = calculus.judgments[id];
    for (const SortId sort : judgment.inputs) {
      theory_.size(sort, arguments_.emplace_back(theory_.constant("in", sort, false)));
    }
    for (std::size_t place = 0; place < judgment.outputs.size(); ++place) {
      if (has_place(demand, place)) {
        arguments_.push_back(theory_.constant("out", judgment.outputs[place], false));
      }
    }
    if (judgment.is_function) {
      theory_.is_defined(id, arguments_);
    } else {
      theory_.holds(id, 0, {arguments_.begin(), arguments_.begin() + std::ssize(judgment.inputs)});
      formula_ = theory_.holds(id, demand, arguments_);
    }
    facts_ = theory_.unfold(1);
  }

  void check(Random& random, std::size_t most, AxiomCheck& found) {
    Evaluator evaluator(calculus_, theory_, random, most);
    std::vector<z3::sort> sorts;
    std::ranges::transform(arguments_, std::back_inserter(sorts), &z3::expr::get_sort);
    bool is_first = true;
    evaluator.for_small(sorts, [&](Exprs tuple) {
      // Few small terms are an answer's outputs.
      if (const auto answers = symbol_.demand == 0 ? std::vector<Exprs>()
                                                   : evaluator.model().answers(symbol_, tuple);
          !answers.empty() && random.chance(70)) {
        std::ranges::copy(random.pick(answers), tuple.end() - std::ssize(answers[0]));
      }
      for (std::size_t place = 0; place < tuple.size(); ++place) {
        evaluator.constants.insert_or_assign(arguments_[place].id(), tuple[place]);
      }
      found.falsehood =
          first_falsehood(evaluator, tuple, std::exchange(is_first, false), found.instances);
      if (!found.falsehood.empty()) {
        found.falsehood +=
            fmt::format("\nof `{}`, for", calculus_.judgments[symbol_.judgment].name);
        std::ranges::for_each(
            tuple, [&](const z3::expr& each) { found.falsehood += " " + each.to_string(); });
      }
      return found.falsehood.empty();
    });
  }

 private:
  // Facts for all terms have no constants, so once is enough for them.
  std::string first_falsehood(Evaluator& evaluator, const Exprs& tuple, bool is_first,
                              std::size_t& instances) {
    for (const z3::expr& fact : facts_) {
      if (is_first || !fact.is_quantifier()) {
        if (!evaluator.is_true(fact)) {
          return fact.to_string();
        }
        ++instances;
      }
    }
    // A judgment may be replaced by its rules, and a function be taken for total.
    const z3::expr claim = formula_ ? *formula_ : theory_.is_defined(symbol_.judgment, arguments_);
    const bool holds = evaluator.model().apply(symbol_, tuple, claim).is_true();
    return evaluator.is_true(claim) == holds ? ""
                                             : "it is not what is stated by " + claim.to_string();
  }

  const Calculus& calculus_;
  z3::context context_;
  Theory theory_;
  Symbol symbol_;
  Exprs arguments_;
  std::optional<z3::expr> formula_;
  Exprs facts_;
};

}  // namespace

AxiomCheck check_axioms(const Calculus& calculus, Random& random, std::size_t most) {
  AxiomCheck found;
  RuleProperties properties(calculus);
  for (std::size_t id = 0; id < calculus.judgments.size(); ++id) {
    const PlaceSet plain = calculus.judgments[id].demandable() & ~properties.new_names(id);
    for (PlaceSet demand = 0; demand <= plain && found.falsehood.empty(); ++demand) {
      try {
        if ((demand & ~plain) == 0 && properties.is_defined_by_rules(id)) {
          Facts(calculus, properties, id, demand).check(random, most, found);
        }
      } catch (const Error& error) {
        // A search may not end. But it has been said that it has an answer if it does.
        if (error.diagnostic.code == Code::NegationLoop) {
          found.falsehood = fmt::format("`{}` is taken to be decided", calculus.judgments[id].name);
        }
      }
    }
  }
  return found;
}

}  // namespace fand::test
