#pragma once

#include <memory>
#include <vector>

namespace fand {

// For a destructor: frees a long chain by a loop, where member destructors would recurse along it.
// `Node::for_each_link` must visit each of a node's pointers to others.
template <typename Node>
void free_links(Node& node) {
  std::vector<std::shared_ptr<Node>> orphans;
  const auto release = [&](std::shared_ptr<Node>& link) {
    if (link.use_count() == 1) {
      orphans.push_back(std::move(link));
    } else {
      link.reset();
    }
  };
  node.for_each_link(release);
  while (!orphans.empty()) {
    const std::shared_ptr<Node> orphan = std::move(orphans.back());
    orphans.pop_back();
    orphan->for_each_link(release);
  }
}

}  // namespace fand
