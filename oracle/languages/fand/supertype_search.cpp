#include "oracle/languages/fand/supertype_search.h"

#include <algorithm>

#include <fmt/core.h>

#include "checker/base/deep_stack.h"
#include "checker/terms/binding.h"
#include "generators/core/editing.h"
#include "oracle/languages/fand/symbolic.h"
#include "oracle/smt/formulas.h"
#include "oracle/smt/z3_process.h"

namespace fand {
namespace {

using Arguments = SymbolicRunner::Arguments;

// The argument for the search's bound, in docs/proofs.md, is about these types and rules only.
bool has_standard_subtyping(const Calculus& calculus, const RuleProperties& properties,
                            JudgmentId meets) {
  const Grammar& grammar = calculus.grammar;
  std::string constructors;
  for (const ConstructorId id : core_constructors(grammar, calculus.judgments[meets].inputs[0])) {
    constructors += grammar.productions[id].name + " ";
  }
  for (std::size_t id = 0; id < calculus.judgments.size(); ++id) {
    if (calculus.judgments[id].edited &&
        (id == meets || properties.leads_to(meets, static_cast<JudgmentId>(id)))) {
      return false;
    }
  }
  return constructors == "Var Fun And Int Bool Char String Unit Forall Record Top ByName ";
}

void add_leaves(Term term, Leaf kind, std::vector<Term>& found) {
  if (term->constructor == kind && std::ranges::count(found, term) == 0) {
    found.push_back(term);
  }
  for (const Term child : term->children()) {
    add_leaves(child, kind, found);
  }
}

// The symbolic types for one pair.
class Query {
 public:
  Query(z3::context& context, Solver& solver, RuleReadings& readings, SortId types, Term left,
        Term right)
      : runner(context, solver, readings),
        store_(solver.store()),
        grammar_(store_.grammar()),
        types_(types),
        intersection_(grammar_.find(types, "And").value_or(0)),
        next_level_(std::max(left->highest, right->highest) + 1) {
    for (const Term type : {left, right}) {
      add_leaves(type, kLabel, labels_);
      add_leaves(type, kName, names_);
    }
    for (const Judgment& judgment : solver.calculus().judgments) {
      if (judgment.edited) {
        for (const Rule& rule : judgment.rules) {
          add_mentioned_labels(*rule.written);
        }
      }
    }
  }

  // A candidate follows the types down through their results and fields. Its other parts, such as
  // parameters, are those of the two types at that depth, or intersections of two of them.
  Symbolic* candidate(std::vector<Term> level, int extra_levels) {
    std::vector<Term> parts;
    while (!level.empty()) {
      const Term type = level.back();
      level.pop_back();
      if (type->constructor == intersection_) {
        level.insert(level.end(), type->children().begin(), type->children().end());
      } else {
        parts.push_back(type);
      }
    }
    const Term binder = store_.name(next_level_++, spelling_among(parts));
    std::vector<Term> below;
    for (Term& part : parts) {
      if (store_.production(part).binders == 1) {
        part = rename_binder(store_, part, 0, binder);
      }
      if (part->arity > 0 && store_.production(part).places.back() == types_) {
        below.push_back(part->children().back());
      }
    }
    ++depth;
    Symbolic* rest = below.empty() && extra_levels == 0
                         ? nullptr
                         : candidate(below, extra_levels - (below.empty() ? 1 : 0));
    return runner.choice([=, this] { return forms(parts, binder, rest); });
  }

  // Any term at all of the sort. Its parts are opaque.
  Symbolic* anything(SortId sort, bool opaque) {
    return runner.choice([=, this] { return all_forms(sort); },
                         opaque && !grammar_.sorts[sort].leaf);
  }

  SymbolicRunner runner;
  int depth = 0;
  bool is_exhaustive = true;  // Whether `anything` really stands for every term.

 private:
  void add_mentioned_labels(const spec::Rule& rule) {
    spec::for_each_schema(rule, [&](const spec::Schema& part) {
      if (part.kind == spec::Schema::Kind::Literal && part.index == kLabel) {
        add_leaves(store_.label(part.text), kLabel, labels_);
      }
    });
  }

  [[nodiscard]] std::string_view spelling_among(const std::vector<Term>& parts) const {
    const auto binding = std::ranges::find_if(
        parts, [&](Term part) { return store_.production(part).binders == 1; });
    return binding == parts.end() ? "X" : (*binding)->child(0)->text();
  }

  Symbolic* one_of(const std::vector<Term>& terms) {
    return runner.choice([=, this] {
      Arguments all;
      for (const Term term : terms) {
        all.push_back(runner.known(term));
      }
      return all;
    });
  }

  Arguments forms(const std::vector<Term>& parts, Term binder, Symbolic* rest) {
    Arguments all;
    for (const ConstructorId id : core_constructors(grammar_, types_)) {
      const Production& production = grammar_.productions[id];
      std::vector<Term> alike = parts;
      std::erase_if(alike, [&](Term part) { return part->constructor != id; });
      if (production.places.empty()) {
        all.push_back(runner.node(id, {}));
      } else if (!alike.empty()) {
        Arguments children;
        for (std::size_t place = 0; place < production.places.size(); ++place) {
          if (place + 1 == production.places.size() && production.places[place] == types_) {
            children.push_back(rest);
          } else if (production.binders == 1 && place == 0) {
            children.push_back(runner.known(binder));
          } else {
            children.push_back(part_like(alike, place));
          }
        }
        all.push_back(runner.node(id, children));
      }
    }
    return all;
  }

  Symbolic* part_like(const std::vector<Term>& alike, std::size_t place) {
    std::vector<Term> children;
    for (const Term part : alike) {
      if (std::ranges::count(children, part->child(place)) == 0) {
        children.push_back(part->child(place));
      }
    }
    if (store_.production(alike[0]).places[place] != types_ || intersection_ == 0) {
      return one_of(children);
    }
    return runner.choice([=, this] {
      return Arguments{one_of(children),
                       runner.node(intersection_, {one_of(children), one_of(children)})};
    });
  }

  // Each label or name is one that has come up so far, or else a new one.
  Arguments all_forms(SortId sort) {
    const std::optional<Leaf> leaf = grammar_.sorts[sort].leaf;
    if (leaf) {
      is_exhaustive = is_exhaustive && (leaf == kLabel || leaf == kName);
      std::vector<Term>& known = leaf == kName ? names_ : labels_;
      known.push_back(leaf == kName ? store_.name(next_level_++, "X")
                                    : store_.label(fmt::format("#{}", known.size())));
      return {one_of(known)};
    }
    Arguments all;
    for (const ConstructorId id : core_constructors(grammar_, sort)) {
      const Production& production = grammar_.productions[id];
      Arguments children;
      for (std::size_t place = 0; place < production.places.size(); ++place) {
        children.push_back(production.binds_at(place)
                               ? runner.known(names_.emplace_back(store_.name(next_level_++, "X")))
                               : anything(production.places[place], true));
      }
      is_exhaustive = is_exhaustive && production.binders <= 1;
      all.push_back(runner.node(id, children));
    }
    return all;
  }

  Store& store_;
  const Grammar& grammar_;
  SortId types_;
  ConstructorId intersection_;
  Level next_level_;
  std::vector<Term> labels_;
  std::vector<Term> names_;
};

// All of the search but the way to its process.
struct Searcher {
  Searcher(const Calculus& calculus, JudgmentId judgment, double limit)
      : properties(calculus),
        meets(judgment),
        types(calculus.judgments[judgment].inputs[0]),
        is_standard(has_standard_subtyping(calculus, properties, judgment)),
        timeout(limit) {}

  SupertypeSearch::Result find(Solver& solver, Term left, Term right);

  z3::check_result check(const z3::expr& formula,
                         const std::function<void(const z3::model&)>& on_model = {}) {
    sat.push();
    sat.add(formula);
    const z3::check_result result = check_within(sat, timeout);
    if (result == z3::sat && on_model) {
      on_model(sat.get_model());
    }
    sat.pop();
    return result;
  }

  // By induction on the supertype: suppose that none of its parts is a witness for this pair, or
  // for a smaller pair that has none. This needs no bound, and holds for any rules.
  bool has_none(Solver& solver, Term left, Term right,
                std::map<std::pair<Term, Term>, bool>& settled) {
    const auto [entry, is_new] = settled.try_emplace({left, right}, false);
    if (!is_new) {
      return entry->second;
    }
    Query query(context, solver, readings, types, left, right);
    SymbolicRunner& runner = query.runner;
    z3::expr formula = runner.holds(
        meets, {runner.known(left), runner.known(right), query.anything(types, false)});
    const auto goals = runner.free_goals;
    for (const auto& [one_judgment, one] : goals) {
      for (const auto& [other_judgment, other] : goals) {
        if (one.size() != 2 || other.size() != 2 || one[1] != other[1] || !one[1]->opaque ||
            one[0]->term == nullptr || other[0]->term == nullptr) {
          continue;
        }
        const bool is_same = one[0]->term == left && other[0]->term == right;
        const bool is_smaller =
            one[0]->term->size < left->size && other[0]->term->size < right->size;
        if (is_same || (is_smaller && has_none(solver, one[0]->term, other[0]->term, settled))) {
          formula = formula && !runner.holds(meets, {one[0], other[0], one[1]});
        }
      }
    }
    return entry->second = query.is_exhaustive && check(formula) == z3::unsat;
  }

  // Drops sides of intersections that the witness can do without.
  Term tidy(Solver& solver, Term left, Term right, Term witness) const {
    for (const Term part : subterms(solver.store(), witness, types)) {
      if (solver.store().production(part).name != "And") {
        continue;
      }
      for (const Term side : part->children()) {
        const Term smaller = replace_all(solver.store(), witness, part, side);
        if (solver.solve(meets, std::array{left, right, smaller}) != nullptr) {
          return tidy(solver, left, right, smaller);
        }
      }
    }
    return witness;
  }

  z3::context context;
  z3::solver sat{context, z3::solver::simple()};
  RuleProperties properties;
  RuleReadings readings{properties};
  JudgmentId meets;
  SortId types;
  bool is_standard;
  double timeout;
};

SupertypeSearch::Result Searcher::find(Solver& solver, Term left, Term right) {
  Query query(context, solver, readings, types, left, right);
  SymbolicRunner& runner = query.runner;
  Symbolic* candidate = query.candidate({left, right}, 1);
  Term witness = nullptr;
  const z3::check_result result =
      check(runner.holds(meets, {runner.known(left), runner.known(right), candidate}),
            [&](const z3::model& model) { witness = runner.in_model(candidate, model); });
  if (witness != nullptr && solver.solve(meets, std::array{left, right, witness}) != nullptr) {
    return {tidy(solver, left, right, witness), true, {}};
  }
  const std::string bound =
      fmt::format("Z3 finds no common supertype that is not top-like, to depth {}", query.depth);
  if (result == z3::unsat && is_standard) {
    return {nullptr, true, bound + ", and for these subtyping rules none can lie deeper"};
  }
  if (std::map<std::pair<Term, Term>, bool> settled; has_none(solver, left, right, settled)) {
    return {nullptr, true,
            "Z3 shows that every common supertype is top-like, by induction on the supertype"};
  }
  return {nullptr, false,
          result == z3::unsat ? bound + ", but no bound is known for these subtyping rules"
                              : "Z3 gave no answer that the rules confirm"};
}

// A term is its constructor, and then its number and text if it is a leaf, or else its children.
void write_term(Term term, Z3Process::Message& message) {
  check_stack();
  message.push_back(std::to_string(term->constructor));
  if (term->is_leaf()) {
    message.insert(message.end(), {std::to_string(term->number()), std::string(term->text())});
  }
  std::ranges::for_each(term->children(), [&](Term child) { write_term(child, message); });
}

Term read_term(Store& store, Z3Process::Message::const_iterator& next) {
  check_stack();
  const auto constructor = static_cast<ConstructorId>(std::stoi(*next++));
  if (constructor < kLeafCount) {
    const std::int64_t number = std::stoll(*next++);
    return store.leaf(static_cast<Leaf>(constructor), number, *next++);
  }
  std::vector<Term> children(store.grammar().productions[constructor].places.size());
  std::ranges::generate(children, [&] { return read_term(store, next); });
  return store.make(constructor, children);
}

}  // namespace

// A request is the limit on steps and the two types. A reply is the method, whether it is decided,
// and any witness.
struct SupertypeSearch::State {
  State(const Calculus& calculus, JudgmentId meets, double timeout)
      : store(calculus.grammar),
        z3([this, &calculus, meets, timeout](const Z3Process::Message& request) {
          if (!searcher) {
            searcher.emplace(calculus, meets, timeout);
          }
          store.clear();
          Solver solver(calculus, store, {.steps = std::stoull(request[0])});
          auto next = request.begin() + 1;
          const Term left = read_term(store, next);
          const Result result = searcher->find(solver, left, read_term(store, next));
          Z3Process::Message reply{result.method, result.decided ? "decided" : ""};
          if (result.witness != nullptr) {
            write_term(result.witness, reply);
          }
          return reply;
        }) {}

  // These two are used only in Z3's process.
  Store store;
  std::optional<Searcher> searcher;
  Z3Process z3;
};

SupertypeSearch::SupertypeSearch(const Calculus& calculus, JudgmentId meets, double timeout)
    : state_(std::make_unique<State>(calculus, meets, timeout)) {}

SupertypeSearch::~SupertypeSearch() = default;

SupertypeSearch::Result SupertypeSearch::find(Solver& solver, Term left, Term right) {
  Z3Process::Message request{std::to_string(solver.options().steps)};
  write_term(left, request);
  write_term(right, request);
  const auto answer = state_->z3.ask(request);
  if (const std::string* reason = std::get_if<std::string>(&answer)) {
    return {nullptr, false, *reason};
  }
  const auto& reply = std::get<Z3Process::Message>(answer);
  auto witness = reply.begin() + 2;
  return {witness == reply.end() ? nullptr : read_term(solver.store(), witness), !reply[1].empty(),
          reply[0]};
}

}  // namespace fand
