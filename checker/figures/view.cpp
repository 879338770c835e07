#include "checker/figures/view.h"

#include <algorithm>
#include <map>
#include <tuple>
#include <unordered_map>
#include <utility>

#include <fmt/core.h>

#include "checker/base/deep_stack.h"
#include "checker/base/text.h"

namespace fand {
namespace {

class Viewer {
 public:
  using NodeId = Derivations::NodeId;

  Viewer(Derivations& derivations, const ViewOptions& options)
      : derivations_(derivations),
        calculus_(derivations.calculus()),
        store_(derivations.store()),
        options_(options) {
    std::vector<std::string> names{"conditions"};
    for (const JudgmentId id : calculus_.visible_judgments()) {
      names.push_back(calculus_.judgments[id].name);
    }
    for (const std::string& name : options.hidden) {
      if (std::ranges::count(names, name) == 0) {
        const std::string advice = suggestion(name, names);
        throw Error(Diagnostic(Code::UnknownName,
                               fmt::format("`{}` has no judgment `{}`", calculus_.name, name))
                        .help(advice.empty() ? "`fand rules` gives each judgment's name after `::`"
                                             : advice));
      }
    }
  }

  NodeId view(NodeId id, std::size_t depth) {
    check_stack();
    const std::pair key(id, options_.depth ? std::min(depth, *options_.depth) : 0);
    if (const auto found = views_.find(key); found != views_.end()) {
      return found->second;
    }
    Derivations::Node node = derivations_[id];
    const bool is_deepest = options_.depth && depth >= *options_.depth;
    const std::vector<NodeId> all = std::exchange(node.premises, {});
    for (const NodeId premise : all) {
      const bool holds = derivations_[premise].outcome == Derivations::Outcome::Holds;
      if (!holds || (!is_deepest && !is_hidden(derivations_[premise]))) {
        node.premises.push_back(view(premise, depth + 1));
      }
    }
    node.is_elided = is_deepest && node.premises.empty() && !all.empty();
    simplify(node.statement);
    return views_[key] = shared(std::move(node));
  }

 private:
  [[nodiscard]] bool is_hidden(const Derivations::Node& node) const {
    const auto hides = [&](std::string_view name) {
      return std::ranges::count(options_.hidden, name) > 0;
    };
    const Statement& statement = node.statement;
    return (statement.kind == Step::Kind::Judge &&
            hides(calculus_.judgments[statement.judgment].name)) ||
           (node.rule == nullptr && hides("conditions"));
  }

  // The first output that holds terms of the target language, unless an input does too.
  std::size_t first_elaboration(const Judgment& judgment) {
    const auto [entry, is_new] = elaborations_.try_emplace(&judgment, judgment.outputs.size());
    if (is_new && calculus_.check && calculus_.judgments[*calculus_.check].outputs.size() > 1 &&
        !judgment.is_function) {
      const auto holds_target = [&](SortId sort) {
        return std::ranges::count(calculus_.grammar.sorts_within(sort),
                                  calculus_.judgments[*calculus_.check].outputs[1]) > 0;
      };
      // A source term may hold one too, as a value of a direct semantics.
      const auto is_given_target = [&](SortId sort) {
        return holds_target(sort) &&
               std::ranges::count(calculus_.judgments[*calculus_.check].inputs, sort) == 0;
      };
      if (std::ranges::none_of(judgment.inputs, is_given_target)) {
        entry->second =
            std::ranges::find_if(judgment.outputs, holds_target) - judgment.outputs.begin();
      }
    }
    return entry->second;
  }

  void simplify(Statement& statement) {
    if (options_.hides_elaborations && statement.kind == Step::Kind::Judge &&
        !statement.outputs.empty()) {
      const std::size_t first = first_elaboration(calculus_.judgments[statement.judgment]);
      std::fill(statement.outputs.begin() + static_cast<std::ptrdiff_t>(first),
                statement.outputs.end(), store_.hole("_"));
    }
    for (std::vector<Term>* terms : {&statement.inputs, &statement.outputs}) {
      std::ranges::transform(*terms, terms->begin(), [&](Term term) { return unplaced(term); });
    }
  }

  Term unplaced(Term term) {
    if (term->is_leaf()) {
      return term;
    }
    if (!unplaced_.contains(term)) {
      check_stack();
      const auto each_unplaced = [&](Terms terms) {
        std::vector<Term> results(terms.size());
        std::ranges::transform(terms, results.begin(), [&](Term part) { return unplaced(part); });
        return results;
      };
      const bool has_alias = term->note != nullptr && term->note->arity > 0;
      const Term note =
          has_alias ? store_.note({}, each_unplaced(term->note->children())) : nullptr;
      const Term result = store_.make(term->constructor, each_unplaced(term->children()), note);
      unplaced_[term] = result;
    }
    return unplaced_[term];
  }

  NodeId shared(Derivations::Node node) {
    if (node.outcome != Derivations::Outcome::Holds) {
      return derivations_.add(std::move(node));
    }
    const Statement& statement = node.statement;
    const auto [entry, is_new] =
        nodes_.try_emplace({node.rule, statement.kind, statement.negated, statement.judgment,
                            statement.inputs, statement.outputs, node.premises});
    return is_new ? entry->second = derivations_.add(std::move(node)) : entry->second;
  }

  using Key = std::tuple<const Rule*, Step::Kind, bool, JudgmentId, std::vector<Term>,
                         std::vector<Term>, std::vector<NodeId>>;

  Derivations& derivations_;
  const Calculus& calculus_;
  Store& store_;
  const ViewOptions& options_;
  std::map<std::pair<NodeId, std::size_t>, NodeId> views_;
  std::map<Key, NodeId> nodes_;
  std::map<const Judgment*, std::size_t> elaborations_;
  std::unordered_map<Term, Term> unplaced_;
};

}  // namespace

Derivations::NodeId add_view(Derivations& derivations, Derivations::NodeId root,
                             const ViewOptions& options) {
  return Viewer(derivations, options).view(root, 0);
}

}  // namespace fand
