#pragma once

#include <cstddef>
#include <vector>

namespace fand {

// For each vertex, those that it has an edge to.
using Digraph = std::vector<std::vector<std::size_t>>;

// The vertices of each strongly connected component, in the order of a depth-first walk. A
// component comes after those that it reaches.
std::vector<std::vector<std::size_t>> strong_components(const Digraph& graph);
// For each vertex, the place of its component among those.
std::vector<std::size_t> component_numbers(const Digraph& graph);

}  // namespace fand
