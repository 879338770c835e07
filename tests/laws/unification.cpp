#include "tests/laws/unification.h"

#include <algorithm>

#include <fmt/format.h>

#include "checker/output/diagnostic_text.h"
#include "checker/output/json.h"
#include "checker/plan/planning.h"
#include "checker/programs/replay.h"
#include "checker/terms/free_names.h"
#include "generators/backward/forward.h"
#include "tests/laws/common.h"
#include "tests/laws/random_terms.h"

namespace fand::test {
namespace {

using spec::Schema;

constexpr SearchOptions kSearch{.steps = 6000};

Calculus as_declarative(spec::Calculus written) {
  for (spec::Judgment& judgment : written.judgments) {
    judgment.is_declarative = !judgment.is_function;
  }
  return planned(std::move(written));
}

class UnificationTrials {
 public:
  UnificationTrials(const Calculus& calculus, Random& random, LawReport& report)
      : calculus_(calculus),
        declarative_(as_declarative(calculus.written())),
        random_(random),
        counts_(report.counts),
        store_(calculus.grammar, {.steps = 200'000}),
        terms_(store_, random) {}

  void check() {
    constexpr int kGoalsPerRule = 3;
    for (const Judgment& judgment : calculus_.judgments) {
      for (std::size_t goal = 0; goal < kGoalsPerRule * judgment.rules.size(); ++goal) {
        store_.clear();
        const Rule& rule = judgment.rules[goal % judgment.rules.size()];
        const std::vector<Term> inputs = terms_.inputs_for(*rule.written);
        const auto is_tried = [&] {
          check_whole(rule.judgment, inputs);
          return true;
        };
        ++counts_[if_decided(is_tried) ? "goals" : "goals given up"];
        if_decided([&] { return check_partial(rule.judgment, inputs); });
      }
    }
    for (int trial = 0; trial < 2 * kGoalsPerRule; ++trial) {
      store_.clear();
      if_decided([&] { return check_random_way(); });
    }
  }

 private:
  [[noreturn]] void fail(JudgmentId judgment, Terms inputs, const std::string& what) {
    Printer printer(calculus_.grammar, {.one_scope = true});
    std::string text = fmt::format("{}, for {} of", what, calculus_.judgments[judgment].name);
    std::ranges::for_each(inputs, [&](Term input) { text += " `" + printer.print(input) + "`"; });
    throw Violation{text};
  }

  bool engine_gives(JudgmentId judgment, Terms inputs, Terms outputs) {
    Solver engine(calculus_, store_, kSearch);
    const Answer* answer = engine.first(engine.goal(judgment, inputs, kAllOutputs));
    while (answer != nullptr && !agree_but_for_new_names(store_, inputs, answer->outputs(), outputs,
                                                         (1U << outputs.size()) - 1)) {
      answer = engine.next(*answer);
    }
    return answer != nullptr;
  }

  void check_whole(JudgmentId judgment, Terms inputs) {
    Solver unifying(declarative_, store_, kSearch);
    const Answer* found = unifying.solve(judgment, inputs);
    if (found == nullptr ? Solver(calculus_, store_, kSearch).solve(judgment, inputs) != nullptr
                         : !engine_gives(judgment, inputs, found->outputs())) {
      fail(judgment, inputs,
           found == nullptr ? "unification says no" : "unification has another answer");
    }
    if (found == nullptr) {
      return;
    }
    Derivations derivations(unifying);
    const Json document = derivations_json(derivations, {derivations.add(*found)}, 20'000);
    try {
      replay_derivations(declarative_, document, {.steps = 60'000});
    } catch (const Error& error) {
      if (error.diagnostic.status == Status::Undecided) {
        throw;
      }
      fail(judgment, inputs,
           "its derivation is refused:\n" + diagnostic_text(error.diagnostic) + document.dump(1));
    }
    ++counts_["derivations"];
  }

  // Each part that has no binder above it is a metavariable, which is unknown or has that part.
  Schema with_gaps(Term term, SortId sort, spec::Rule& rule, std::vector<Term>& values) {
    if (term->is_leaf() || store_.production(term).binders != 0 || random_.chance(50)) {
      rule.metavariables.push_back({"", sort});
      values.push_back(random_.chance(50) ? nullptr : term);
      return {Schema::Kind::Metavariable, static_cast<std::uint16_t>(values.size() - 1), sort};
    }
    Schema node{Schema::Kind::Constructor, term->constructor, sort};
    for (const Term child : term->children()) {
      node.children.push_back(
          with_gaps(child, store_.production(term).places[node.children.size()], rule, values));
    }
    return node;
  }

  Term filled(const Schema& schema, Terms values) {
    std::vector<Term> children;
    std::ranges::transform(schema.children, std::back_inserter(children),
                           [&](const Schema& child) { return filled(child, values); });
    return schema.kind == Schema::Kind::Metavariable ? values[schema.index]
                                                     : store_.make(schema.index, children);
  }

  bool check_partial(JudgmentId judgment, Terms inputs) {
    const Judgment& declared = calculus_.judgments[judgment];
    spec::Rule rule;
    spec::Formula line{.judgment = judgment};
    std::vector<Term> values;
    for (const Term input : inputs) {
      line.inputs.push_back(with_gaps(input, declared.inputs[line.inputs.size()], rule, values));
    }
    for (const SortId sort : declared.outputs) {
      line.outputs.push_back({.sort = sort});
    }
    Solver unifying(random_.chance(50) ? calculus_ : declarative_, store_, kSearch);
    std::vector<Term> found;
    const bool holds =
        unification::Narrowing(unifying.host())
            .satisfy(rule, {&line, 1}, values, [&](const unification::Solution& solution) {
              std::ranges::transform(
                  line.inputs, std::back_inserter(found),
                  [&](const Schema& input) { return filled(input, solution.values); });
              return true;
            });
    if ((Solver(calculus_, store_, kSearch).solve(judgment, holds ? found : inputs) != nullptr) !=
        holds) {
      fail(judgment, holds ? found : inputs,
           holds ? "unification has filled in a goal that fails"
                 : "with parts unknown, unification says no");
    }
    ++counts_[holds ? "unknowns found" : "unknowns ruled out"];
    return true;
  }

  bool check_random_way() {
    const Proposition& claim = calculus_.theorems.at(0).parts.at(0);
    Solver solver(calculus_, store_, kSearch);
    const auto way = random_way(solver, graph_, random_, claim, random_.between(1, 6));
    if (!way) {
      return false;
    }
    const Terms values = Terms(way->values).first(claim.variables.size());
    if (Solver(calculus_, store_, kSearch).try_out(claim, values, 1).instances == 0) {
      fail(0, values, "a random derivation does not meet the theorem's premises");
    }
    ++counts_["random derivations"];
    return true;
  }

  const Calculus& calculus_;
  const Calculus declarative_;
  const RuleGraph graph_{calculus_};
  Random& random_;
  std::map<std::string, std::uint64_t>& counts_;
  Store store_;
  RandomTerms terms_;
};

}  // namespace

void check_unification(const Calculus& calculus, Random& random, LawReport& report) {
  UnificationTrials(calculus, random, report).check();
}

}  // namespace fand::test
