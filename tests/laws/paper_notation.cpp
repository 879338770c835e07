#include "tests/laws/paper_notation.h"

#include <algorithm>
#include <functional>
#include <set>

#include <fmt/format.h>

#include "checker/kernel/bridge.h"
#include "checker/loader/loader.h"
#include "checker/output/diagnostic_text.h"
#include "checker/output/json.h"
#include "checker/programs/replay.h"
#include "checker/terms/binding.h"
#include "checker/terms/groups.h"
#include "checker/terms/normal_form.h"
#include "tests/laws/common.h"
#include "tests/laws/random_terms.h"

namespace fand::test {
namespace {

using List = std::vector<Term>;

constexpr std::string_view kGrammar = R"(
index i j m n
sort Variable: x y is name
sort Pattern: p
  | x                      :: Var
  | <p1, p2>               :: Both
sort Term: e d
  | o                      :: O
  | x                      :: Var
  | f(e)                   :: F
  | g(e1, e2)              :: G
  | lam x. e               :: Lam binds x in e
  | [e1, ..., en]          :: List
  | fun x1 ... xn. e       :: Fun binds x1...xn in e
  | let p = e1 in e2       :: Let binds p in e2
map Map: M
  | none                   :: Empty
  | M, x = e               :: Entry
context Context: G
  | empty                  :: Empty
  | G, x: e                :: Entry
)";

constexpr std::string_view kRules = R"(
judgment value e :: value
judgment step e ~> e' :: step out e'
judgment values e :: values
judgment pick e ~> e' :: pick out e'
judgment included e1 | e2 :: included
judgment unlike e :: unlike
judgment without e ~> e' :: without out e'
judgment apply e1 | e2 ~> e' :: apply out e'
judgment nested e ~> e' :: nested out e'
judgment same M1 | M2 :: same
judgment put M1 | x | e | M2 :: put
judgment all M :: all
judgment drop G | x ~> G' :: drop out G'
judgment either e :: either
program check=value
engine rules step=step result=value

--- Value
value v

--- Step
step E[f(e)] ~> E[e]

e1 is Value  ...  en is Value
--- Values
values [e1, ..., en]

--- Pick
pick [e1, ..., en] ~> ej

for all j
  then ei = dj
--- Included
included [d1, ..., dm] | [e1, ..., en]

distinct e1, ..., en
--- Unlike
unlike [e1, ..., en]

--- Without
without [d1, ..., dm, f(e), e1, ..., en] ~> [d1, ..., dm, e1, ..., en]

--- Apply
apply fun x1 ... xn. e | [d1, ..., dn] ~> [d1/x1, ..., dn/xn]e

--- NestedNone
nested fun . e ~> e

nested fun x1 ... xn. e ~> d
--- NestedMore
nested fun x x1 ... xn. e ~> lam x. d

--- NestedLet
nested let <x, y> = d in e ~> g(d, lam x. lam y. e)

--- Same
same M | M

M2 = M1, x = e
--- Put
put M1 | x | e | M2

for all x = e in M
  then e is Value
--- All
all M

--- Drop
drop G1, x: e, G2 | x ~> G1, G2

e is Value
or step e ~> e'
--- Either
either e
)";

// A form of the subsort or of a frame. Each letter says what may stand at a place: `e` anything,
// `v` a value, `E` the hole. For a list the letters are for runs of items.
struct Shape {
  std::string_view constructor;
  std::string_view places;
  std::string_view text;
};

constexpr std::array kValueShapes{Shape{"Var", "e", "x"},
                                  Shape{"F", "v", "f(v)"},
                                  Shape{"G", "vv", "g(v, v)"},
                                  Shape{"G", "ev", "g(e, v)"},
                                  Shape{"Lam", "ee", "lam x. e"},
                                  Shape{"Lam", "ev", "lam x. v"},
                                  Shape{"List", "v", "[v1, ..., vn]"},
                                  Shape{"Fun", "ee", "fun x1 ... xn. e"}};

constexpr std::array kFrameShapes{Shape{"F", "E", "f(E)"},
                                  Shape{"G", "Ee", "g(E, e)"},
                                  Shape{"G", "vE", "g(v, E)"},
                                  Shape{"Lam", "eE", "lam x. E"},
                                  Shape{"Let", "eEe", "let p = E in e"},
                                  Shape{"Fun", "eE", "fun x1 ... xn. E"},
                                  Shape{"List", "vEe", "[v1, ..., vm, E, e1, ..., en]"},
                                  Shape{"List", "eEv", "[e1, ..., em, E, v1, ..., vn]"}};

// What the rules are meant to say, worked out directly.
class Model {
 public:
  Model(Store& store, std::vector<Shape> values, std::vector<Shape> frames)
      : store_(store), values_(std::move(values)), frames_(std::move(frames)) {}

  // The outputs of each answer, or a null for each if it has none.
  List answers(std::string_view judgment, Terms in) {
    const auto holds = [](bool truth) { return List(truth ? 1 : 0); };
    const auto are_equal = [&](Term one, Term other) { return equal(store_, one, other); };
    const auto is_a_value = [&](Term term) { return is_value(term); };
    const std::optional<List> items = items_of(in[0]);
    const std::map<std::string_view, std::function<List()>> cases{
        {"value", [&] { return holds(is_value(in[0])); }},
        {"step", [&] { return steps(in[0]); }},
        {"values", [&] { return holds(items && std::ranges::all_of(*items, is_a_value)); }},
        {"pick", [&] { return items.value_or(List()); }},
        {"included", [&] { return holds(items && includes(in[1], *items)); }},
        {"unlike", [&] { return holds(items && as_set(*items).size() == items->size()); }},
        {"without", [&] { return without_an_f(in[0]); }},
        {"apply", [&] { return applied(in[0], in[1]); }},
        {"nested", [&] { return nested(in[0]); }},
        {"same", [&] { return holds(entries(in[0]) == entries(in[1])); }},
        {"put",
         [&] {
           return holds(entries(store_.make(constructor("Map", "Entry"),
                                            {{in[0], in[1], in[2]}})) == entries(in[3]));
         }},
        {"all",
         [&] {
           return holds(
               std::ranges::all_of(entries(in[0]), is_a_value, &Entries::value_type::second));
         }},
        {"drop", [&] { return dropped(in[0], in[1], are_equal); }},
        {"either", [&] { return holds(is_value(in[0]) || !steps(in[0]).empty()); }}};
    return cases.at(judgment)();
  }

  std::set<Term> as_set(const List& terms) {
    std::set<Term> set;
    std::ranges::transform(terms, std::inserter(set, set.end()), [&](Term term) {
      return term == nullptr ? term : canonical(store_, term);
    });
    return set;
  }

 private:
  using Entries = std::map<Level, Term>;

  [[nodiscard]] bool is(Term term, std::string_view name) const {
    return store_.production(term).name == name;
  }
  [[nodiscard]] ConstructorId constructor(std::string_view sort, std::string_view name) const {
    return store_.grammar().find(store_.grammar().find_sort(sort).value(), name).value();
  }
  Term make(std::string_view name, const List& parts) {
    return store_.make(constructor("Term", name), parts);
  }

  static List elements(Term sequence) {
    List items;
    for (; sequence->arity > 0; sequence = sequence->child(1)) {
      items.push_back(sequence->child(0));
    }
    return items;
  }

  std::optional<List> items_of(Term term) {
    return is(term, "List") ? std::optional(elements(term->child(0))) : std::nullopt;
  }

  Term list_of(const List& items) {
    const SortId sort = store_.grammar().productions[constructor("Term", "List")].places[0];
    const SequenceForm form = store_.grammar().sorts[sort].sequence.value();
    Term rest = store_.make(form.empty);
    for (auto item = items.rbegin(); item != items.rend(); ++item) {
      rest = store_.make(form.more, {{*item, rest}});
    }
    return make("List", {rest});
  }

  bool includes(Term list, const List& items) {
    const std::optional<List> all = items_of(list);
    return all && std::ranges::includes(as_set(*all), as_set(items));
  }

  bool fits(char letter, Term term) { return letter != 'v' || is_value(term); }

  bool is_value(Term term) {
    term = without_links(store_.grammar(), term);
    const auto part_fits = [&](char letter, Term part) { return fits(letter, part); };
    return is(term, "O") || std::ranges::any_of(values_, [&](const Shape& shape) {
             const List parts =
                 items_of(term).value_or(List(term->children().begin(), term->children().end()));
             return is(term, shape.constructor) &&
                    std::ranges::equal(is(term, "List") ? std::string(parts.size(), 'v')
                                                        : std::string(shape.places),
                                       parts, part_fits);
           });
  }

  // Names are left as they are, and no step brings a name in.
  List steps(Term term) {
    List results = is(term, "F") ? List{term->child(0)} : List();
    const bool is_list = is(term, "List");
    const List parts =
        items_of(term).value_or(List(term->children().begin(), term->children().end()));
    const Term bare = without_links(store_.grammar(), term);
    for (std::size_t hole = 0; hole < parts.size(); ++hole) {
      const auto has_hole_here = [&](const Shape& shape) {
        const std::string places =
            is_list ? std::string(hole, shape.places.front()) + 'E' +
                          std::string(parts.size() - hole - 1, shape.places.back())
                    : std::string(shape.places);
        return is(term, shape.constructor) && places[hole] == 'E' &&
               std::ranges::equal(places, parts,
                                  [&](char letter, Term part) { return fits(letter, part); });
      };
      if (bare != term ? hole == 0 : std::ranges::none_of(frames_, has_hole_here)) {
        continue;
      }
      for (const Term inner : steps(parts[hole])) {
        List changed = parts;
        changed[hole] = inner;
        results.push_back(is_list ? list_of(changed) : store_.make(term->constructor, changed));
      }
    }
    return results;
  }

  List without_an_f(Term list) {
    const List items = items_of(list).value_or(List());
    List results;
    for (std::size_t place = 0; place < items.size(); ++place) {
      List rest = items;
      rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(place));
      results.insert(results.end(), is(items[place], "F") ? 1 : 0, list_of(rest));
    }
    return results;
  }

  // Each link is an ordinary binder, so one substitution after another is simultaneous.
  List applied(Term function, Term arguments) {
    const std::optional<List> items = items_of(arguments);
    const Term bare = without_links(store_.grammar(), function);
    if (!items || !is(bare, "Fun") || elements(bare->child(0)).size() != items->size()) {
      return {};
    }
    Term body = nested(function)[0];
    for (const Term item : *items) {
      body = substitute(store_, item, body->child(0)->level(), body->child(1));
    }
    return {body};
  }

  List nested(Term term) {
    const Term bare = without_links(store_.grammar(), term);
    const bool is_pair = is(bare, "Let") && is(bare->child(0), "Both") &&
                         is(bare->child(0)->child(0), "Var") && is(bare->child(0)->child(1), "Var");
    if (!is_pair && !is(bare, "Fun")) {
      return {};
    }
    const std::function<Term(Term)> lambdas = [&](Term link) {
      return link == bare ? bare->children().back()
                          : make("Lam", {link->child(0), lambdas(link->child(1))});
    };
    return {is_pair ? make("G", {bare->child(1), lambdas(term)}) : lambdas(term)};
  }

  Entries entries(Term map) {
    Entries found;
    for (; map->arity > 0; map = map->child(0)) {
      found.emplace(map->child(1)->level(), canonical(store_, map->child(2)));
    }
    return found;
  }

  List dropped(Term context, Term key, const std::function<bool(Term, Term)>& are_equal) {
    if (context->arity == 0) {
      return {};
    }
    List results = dropped(context->child(0), key, are_equal);
    for (Term& rest : results) {
      rest = store_.make(context->constructor, {{rest, context->child(1), context->child(2)}});
    }
    results.insert(results.end(), are_equal(context->child(1), key) ? 1 : 0, context->child(0));
    return results;
  }

  Store& store_;
  std::vector<Shape> values_;
  std::vector<Shape> frames_;
};

std::vector<Shape> some_of(std::span<const Shape> shapes, Random& random, std::string& text) {
  std::vector<Shape> chosen;
  for (const Shape& shape : shapes) {
    if (random.chance(50)) {
      text += fmt::format("  | {}\n", chosen.emplace_back(shape).text);
    }
  }
  return chosen;
}

class NotationTrials {
 public:
  NotationTrials(const Calculus& calculus, Store& store, Model model, Random& random,
                 LawReport& report)
      : calculus_(calculus),
        store_(store),
        model_(std::move(model)),
        random_(random),
        counts_(report.counts),
        terms_(store, random) {}

  void check(JudgmentId id) {
    const Judgment& judgment = calculus_.judgments[id];
    const List inputs = inputs_for(judgment);
    const std::set<Term> meant = model_.as_set(model_.answers(judgment.name, inputs));
    Solver solver(calculus_, store_);
    List ours;
    const Answer* last = nullptr;
    for (const Answer* answer = solver.first(solver.goal(id, inputs, kAllOutputs));
         answer != nullptr; answer = solver.next(*answer)) {
      ours.push_back(judgment.outputs.empty() ? nullptr : answer->output(0));
      last = answer;
    }
    require(model_.as_set(ours) == meant, "the engine", id, inputs);
    require(model_.as_set(by_kernel(id, inputs)) == meant, "the kernel", id, inputs);
    if (judgment.name == "step") {
      const JudgmentId quick = calculus_.engines.at("rules").quick_step.value();
      List steps;
      for (const Answer* answer = solver.first(solver.goal(quick, inputs, kAllOutputs));
           answer != nullptr; answer = solver.next(*answer)) {
        steps.push_back(answer->output(0));
      }
      require(model_.as_set(steps) == meant, "the engine's quick step", id, inputs);
    }
    if (last != nullptr) {
      Derivations derivations(solver);
      replay_derivations(calculus_,
                         derivations_json(derivations, {derivations.add(*last)}, 1 << 20), {});
    }
    ++counts_[fmt::format("`{}` {}", judgment.name, last != nullptr ? "holds" : "fails")];
  }

 private:
  // Mostly of the forms that the rule is about, and often alike.
  List inputs_for(const Judgment& judgment) {
    constexpr int kTries = 12;
    List inputs;
    for (int tries = random_.chance(80) ? kTries : 1; tries > 0; --tries) {
      inputs.clear();
      for (const SortId sort : judgment.inputs) {
        inputs.push_back(normalised(store_, terms_.term(sort, random_.between(1, 4))));
      }
      tries = model_.answers(judgment.name, inputs).empty() ? tries : 0;
    }
    return inputs;
  }

  List by_kernel(JudgmentId id, Terms inputs) {
    kernel::Search search(calculus_, {});
    kernel::Bridge bridge(search.universe, store_);
    List outputs;
    search.solve(id, bridge.to_kernel(inputs), [&](const kernel::Terms& found) {
      outputs.push_back(found.empty() ? nullptr : bridge.to_store(found[0]));
      return false;
    });
    return outputs;
  }

  void require(bool agrees, std::string_view who, JudgmentId id, const List& inputs) {
    Printer printer(calculus_.grammar, {.one_scope = true});
    const Statement goal{.judgment = id,
                         .inputs = inputs,
                         .outputs = List(calculus_.judgments[id].outputs.size(), store_.hole("?"))};
    if (!agrees) {
      throw Violation{
          fmt::format("{} does not give what `{}` means", who, print(calculus_, goal, printer))};
    }
  }

  const Calculus& calculus_;
  Store& store_;
  Model model_;
  Random& random_;
  std::map<std::string, std::uint64_t>& counts_;
  RandomTerms terms_;
};

}  // namespace

void check_paper_notation(Random& random, LawReport& report, std::string& text) {
  constexpr int kGoalsPerJudgment = 3;
  text = std::string(kGrammar) + "sort Value: v within Term\n  | o\n";
  std::vector<Shape> values = some_of(kValueShapes, random, text);
  text += "sort Frame: E around Term\n  | □\n";
  std::vector<Shape> frames = some_of(kFrameShapes, random, text);
  text += kRules;
  const Calculus calculus =
      load_calculus(RuleFile{"random", "random", decode_source("random", text), ""});
  Store store(calculus.grammar);
  NotationTrials trials(calculus, store, {store, std::move(values), std::move(frames)}, random,
                        report);
  for (const JudgmentId id : calculus.visible_judgments()) {
    for (int goal = 0;
         calculus.judgments[id].helper == spec::Helper::None && goal < kGoalsPerJudgment; ++goal) {
      trials.check(id);
    }
  }
}

}  // namespace fand::test
