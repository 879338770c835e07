#include "checker/languages/polyr/core/type_graph.h"

#include <algorithm>
#include <numeric>

#include "checker/base/components.h"
#include "checker/base/deep_stack.h"
#include "checker/terms/binding.h"
#include "checker/terms/equivalence.h"

namespace fand::ml {
namespace {

using Id = TypeGraph::Id;
using GraphNode = TypeGraph::Node;

constexpr Id kUnnumbered = UINT32_MAX;

class TypeReader {
 public:
  TypeReader(const Syntax& syntax, TypeGraph& graph) : syntax_(syntax), graph_(graph) {}

  Id scheme(Term term) {
    for (; syntax_.form(term) == Form::Forall || syntax_.form(term) == Form::ForallRow;
         term = term->children().back()) {
      if (syntax_.form(term) == Form::ForallRow) {
        kinds_[term->child(0)->level()] = Syntax::labels_of(term->child(1));
      }
    }
    return read(term);
  }

 private:
  Id read(Term term) {
    check_stack();
    const auto [entry, is_new] = ids_.try_emplace(term, graph_.nodes.size());
    const Id id = entry->second;
    if (is_new) {
      graph_.nodes.emplace_back();
      GraphNode node = node_of(unfolded(syntax_.store(), term));
      graph_.nodes[id] = std::move(node);
    }
    return id;
  }

  GraphNode node_of(Term term) {
    GraphNode node{syntax_.form(term)};
    if (node.form == Form::TypeVar || node.form == Form::RowVar) {
      node.name = syntax_.store().name(term->child(0)->level(), {});
      node.labels = kinds_[node.name->level()];
      return node;
    }
    if (node.form == Form::DataType) {
      node.name =
          declarations_.try_emplace(canonical(syntax_.store(), term->child(0)), term->child(0))
              .first->second;
      for (Term list = term->child(1); list->arity > 0; list = list->child(1)) {
        node.parts.push_back(read(list->child(0)));
      }
      return node;
    }
    const Row row = node.has_row() ? syntax_.row_of(term->child(0)) : Row();
    for (const Field& field : row.fields) {
      node.labels.push_back(field.label);
      node.parts.push_back(read(field.type));
    }
    for (const Term part : term->children().subspan(node.has_row() ? 1 : 0)) {
      node.parts.push_back(read(part));
    }
    node.is_open = node.has_row() && syntax_.form(row.tail) != Form::EmptyRow;
    if (node.is_open) {
      node.parts.push_back(read(row.tail));
    }
    return node;
  }

  const Syntax& syntax_;
  TypeGraph& graph_;
  std::unordered_map<Term, Id> ids_;
  std::unordered_map<Term, Term> declarations_;
  std::unordered_map<Level, std::vector<Term>> kinds_;
};

struct NodeHash {
  std::size_t operator()(const GraphNode& node) const {
    std::uint64_t hash = mix(static_cast<std::uint64_t>(node.form), node.name);
    for (const Term label : node.labels) {
      hash = mix(hash, label);
    }
    for (const Id part : node.parts) {
      hash = mix(hash, std::uint64_t{part});
    }
    return hash;
  }
};

// Nodes whose parts are classes, each with its own class.
using Classes = std::unordered_map<GraphNode, Id, NodeHash>;

GraphNode with_classes(GraphNode node, const std::vector<Id>& class_of) {
  for (Id& part : node.parts) {
    part = class_of[part];
  }
  return node;
}

// The nodes, with each after those that it reaches outside its component.
std::vector<Id> bottom_up(const std::vector<Id>& component) {
  std::vector<Id> order(component.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Id id) { return component[id]; });
  return order;
}

}  // namespace

Id TypeGraph::add(Node node) {
  nodes.push_back(std::move(node));
  return static_cast<Id>(nodes.size() - 1);
}

Id TypeGraph::add(const Syntax& syntax, Term scheme) {
  return TypeReader(syntax, *this).scheme(scheme);
}

std::vector<Id> TypeGraph::components() const {
  Digraph graph;
  graph.reserve(nodes.size());
  for (const Node& node : nodes) {
    graph.emplace_back(node.parts.begin(), node.parts.end());
  }
  const std::vector<std::size_t> numbers = component_numbers(graph);
  return {numbers.begin(), numbers.end()};
}

std::vector<bool> TypeGraph::cyclic(const std::vector<Id>& component) const {
  std::vector<bool> result(nodes.size());
  for (Id id = 0; id < nodes.size(); ++id) {
    result[id] = std::ranges::any_of(nodes[id].parts,
                                     [&](Id part) { return component[part] == component[id]; });
  }
  return result;
}

// Only what a cycle reaches needs Moore's rounds of refinement. The rest is shared from below.
std::vector<Id> TypeGraph::minimise() {
  const std::vector<Id> component = components();
  const std::vector<Id> order = bottom_up(component);
  std::vector<bool> is_under_cycle = cyclic(component);
  std::vector<Id> refined;
  for (auto id = order.rbegin(); id != order.rend(); ++id) {
    if (is_under_cycle[*id]) {
      refined.push_back(*id);
      std::ranges::for_each(nodes[*id].parts, [&](Id part) { is_under_cycle[part] = true; });
    }
  }
  std::vector<Id> class_of(nodes.size());
  Classes classes;
  const auto classify = [&](Id id) {
    return classes.try_emplace(with_classes(nodes[id], class_of), classes.size()).first->second;
  };
  // Classes are numbered as they are met, so the last round changes no number.
  for (std::size_t count = SIZE_MAX; count != classes.size();) {
    count = classes.size();
    classes.clear();
    std::vector<Id> next(refined.size());
    std::ranges::transform(refined, next.begin(), classify);
    for (std::size_t place = 0; place < refined.size(); ++place) {
      class_of[refined[place]] = next[place];
    }
  }
  for (const Id id : order) {
    class_of[id] = is_under_cycle[id] ? class_of[id] : classify(id);
  }
  nodes.resize(classes.size());
  for (const auto& [node, id] : classes) {
    nodes[id] = node;
  }
  return class_of;
}

TypeWriter::TypeWriter(const Syntax& syntax, const TypeGraph& graph)
    : syntax_(syntax),
      graph_(graph),
      component_(graph.components()),
      binder_(graph.nodes.size()),
      closed_(graph.nodes.size()) {
  const std::vector<Id> order = bottom_up(component_);
  std::vector<Level> highest(graph.nodes.size());  // By component.
  for (const Id id : order) {
    const GraphNode& node = graph.nodes[id];
    Level& own = highest[component_[id]];
    own = std::max(own, node.name == nullptr ? 0 : node.name->highest_free);
    for (const Id part : node.parts) {
      own = std::max(own, highest[component_[part]]);
    }
  }
  const std::vector<bool> is_cyclic = graph.cyclic(component_);
  for (const Id id : order) {
    if (is_cyclic[id] && graph.nodes[id].form == Form::SumType) {
      binder_[id] = ++highest[component_[id]];
    }
  }
}

Term TypeWriter::term(Id id, const Open& open) {
  check_stack();
  Term& known = open.empty() ? closed_[id] : inner_[{id, open}];
  if (known != nullptr) {
    return known;
  }
  if (binder_[id] == 0) {
    return known = body(id, open);
  }
  const Term name = syntax_.store().name(binder_[id], "t");
  const auto place = std::ranges::lower_bound(open, id);
  if (place != open.end() && *place == id) {
    return known = syntax_.make(Form::TypeVar, {name});
  }
  Open wider = open;
  wider.insert(wider.begin() + (place - open.begin()), id);
  const Term sum = body(id, wider);
  return known = occurs_free(syntax_.store(), name->level(), sum)
                     ? syntax_.make(Form::RecursiveType, {name, sum})
                     : sum;
}

Term TypeWriter::body(Id id, const Open& open) {
  const GraphNode& node = graph_.nodes[id];
  if (node.form == Form::TypeVar || node.form == Form::RowVar) {
    return syntax_.make(node.form, {node.name});
  }
  std::vector<Term> parts;
  parts.reserve(node.parts.size());
  for (const Id part : node.parts) {
    parts.push_back(component_[part] == component_[id] ? term(part, open) : term(part));
  }
  if (node.form == Form::DataType) {
    return syntax_.make(node.form, {node.name, syntax_.instance_of(parts)});
  }
  if (!node.has_row()) {
    return syntax_.store().make(syntax_.constructor(node.form), parts);
  }
  Row row{{}, node.is_open ? parts.back() : syntax_.make(Form::EmptyRow)};
  for (std::size_t place = 0; place < node.labels.size(); ++place) {
    row.fields.push_back({node.labels[place], parts[place]});
  }
  const Term written = syntax_.term_of(row);
  if (node.form == Form::CasesType) {
    return syntax_.make(node.form, {written, parts[node.labels.size()]});
  }
  return node.form == Form::RowField ? written : syntax_.make(node.form, {written});
}

}  // namespace fand::ml
