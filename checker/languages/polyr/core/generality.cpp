#include "checker/languages/polyr/core/generality.h"

#include <algorithm>
#include <set>

#include "checker/base/deep_stack.h"
#include "checker/languages/polyr/core/type_graph.h"

namespace fand::ml {
namespace {

// The target graph is minimal, so two of its types are equal only if they are one node.
class Matcher {
 public:
  using Id = TypeGraph::Id;

  Matcher(const TypeGraph& patterns, const TypeGraph& targets)
      : patterns_(patterns), targets_(targets) {}

  bool matches(Id pattern_id, Id target_id) {
    check_stack();
    const TypeGraph::Node& pattern = patterns_.nodes[pattern_id];
    const TypeGraph::Node& target = targets_.nodes[target_id];
    if (pattern.form == Form::TypeVar) {
      return assign(pattern_id, {.parts = {target_id}});
    }
    if (!assumed_.emplace(pattern_id, target_id).second) {
      return true;
    }
    if (pattern.form != target.form ||
        (pattern.form == Form::DataType && pattern.name->child(0) != target.name->child(0))) {
      return false;
    }
    TypeGraph::Node rest{.is_open = target.is_open};
    std::size_t next = 0;
    const std::size_t end = target.parts.size() - (target.is_open ? 1 : 0);
    for (std::size_t place = 0; place < end; ++place) {
      const bool is_field = place < target.labels.size();
      const bool expects_field = next < pattern.labels.size();
      if (is_field && (!expects_field || pattern.labels[next] != target.labels[place])) {
        rest.labels.push_back(target.labels[place]);
        rest.parts.push_back(target.parts[place]);
      } else if (is_field != expects_field ||
                 !matches(pattern.parts[next++], target.parts[place])) {
        return false;
      }
    }
    if (target.is_open) {
      rest.parts.push_back(target.parts.back());
    }
    return next >= pattern.labels.size() &&
           (pattern.is_open ? assign_row(pattern.parts.back(), rest) : rest.parts.empty());
  }

 private:
  bool assign(Id variable, const TypeGraph::Node& value) {
    return values_.try_emplace(variable, value).first->second == value;
  }

  bool assign_row(Id variable, const TypeGraph::Node& row) {
    const auto is_lacked = [&](Term label) {
      return std::ranges::count(row.labels, label) == 0 &&
             (!row.is_open ||
              std::ranges::count(targets_.nodes[row.parts.back()].labels, label) > 0);
    };
    return std::ranges::all_of(patterns_.nodes[variable].labels, is_lacked) &&
           assign(variable, row);
  }

  const TypeGraph& patterns_;
  const TypeGraph& targets_;
  std::set<std::pair<Id, Id>> assumed_;
  std::map<Id, TypeGraph::Node> values_;
};

TypeGraph::Id minimal(const Syntax& syntax, Term scheme, TypeGraph& graph) {
  const TypeGraph::Id root = graph.add(syntax, scheme);
  return graph.minimise()[root];
}

}  // namespace

bool is_as_general(const Syntax& syntax, Term general, Term specific) {
  TypeGraph patterns;
  TypeGraph targets;
  const TypeGraph::Id pattern = minimal(syntax, general, patterns);
  const TypeGraph::Id target = minimal(syntax, specific, targets);
  return Matcher(patterns, targets).matches(pattern, target);
}

}  // namespace fand::ml
