#include "checker/base/components.h"

#include <algorithm>
#include <cstdint>

#include "checker/base/deep_stack.h"

namespace fand {
namespace {

// Tarjan's algorithm.
class ComponentFinder {
 public:
  explicit ComponentFinder(const Digraph& graph) : graph_(graph), earliest_(graph.size()) {}

  // The earliest visit that the vertex leads back to.
  std::size_t visit(std::size_t vertex) {
    if (earliest_[vertex] != kUnvisited) {
      return earliest_[vertex];
    }
    check_stack();
    const std::size_t own = earliest_[vertex] = ++visits_;
    const auto start = static_cast<std::ptrdiff_t>(open_.size());
    open_.push_back(vertex);
    for (const std::size_t next : graph_[vertex]) {
      const std::size_t reached = visit(next);
      earliest_[vertex] = std::min(earliest_[vertex], reached);
    }
    if (earliest_[vertex] == own) {
      for (const std::size_t member : found.emplace_back(open_.begin() + start, open_.end())) {
        earliest_[member] = kDone;
      }
      open_.resize(start);
    }
    return earliest_[vertex];
  }

  std::vector<std::vector<std::size_t>> found;

 private:
  static constexpr std::size_t kUnvisited = 0;
  static constexpr std::size_t kDone = SIZE_MAX;

  const Digraph& graph_;
  std::vector<std::size_t> earliest_;
  std::vector<std::size_t> open_;
  std::size_t visits_ = 0;
};

}  // namespace

std::vector<std::vector<std::size_t>> strong_components(const Digraph& graph) {
  ComponentFinder finder(graph);
  for (std::size_t vertex = 0; vertex < graph.size(); ++vertex) {
    finder.visit(vertex);
  }
  return std::move(finder.found);
}

std::vector<std::size_t> component_numbers(const Digraph& graph) {
  std::vector<std::size_t> numbers(graph.size());
  std::size_t number = 0;
  for (const std::vector<std::size_t>& members : strong_components(graph)) {
    for (const std::size_t member : members) {
      numbers[member] = number;
    }
    ++number;
  }
  return numbers;
}

}  // namespace fand
