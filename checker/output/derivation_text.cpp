#include "checker/output/derivation_text.h"

#include <algorithm>
#include <deque>
#include <unordered_map>

#include <fmt/core.h>

#include "checker/base/text.h"

namespace fand {
namespace {

using NodeId = Derivations::NodeId;
using Outcome = Derivations::Outcome;

constexpr PrintStyle kStyle{.aliases = true, .most_nodes = 60};
// Deeper subtrees continue below, so that the margin stays narrow.
constexpr std::size_t kDeepest = 30;
constexpr std::size_t kColumnsPerLevel = 6;

class TreeDrawer {
 public:
  TreeDrawer(const Derivations& derivations, std::size_t most_bytes, std::size_t columns)
      : derivations_(derivations),
        printer_(derivations.calculus().grammar, kStyle),
        most_bytes_(most_bytes),
        columns_(columns),
        deepest_(columns == 0 ? kDeepest : std::min(kDeepest, columns / kColumnsPerLevel)) {}

  std::string draw(NodeId root) {
    count_uses(root);
    draw_node(root, "", "", 0);
    for (; !postponed_.empty(); postponed_.pop_front()) {
      text_ += "\n";
      draw_node(postponed_.front(), "", "", 0);
    }
    return std::move(text_);
  }

 private:
  void count_uses(NodeId root) {
    for (std::vector<NodeId> pending{root}; !pending.empty();) {
      const NodeId id = pending.back();
      pending.pop_back();
      if (++uses_[id] == 1) {
        const std::vector<NodeId>& premises = derivations_[id].premises;
        pending.insert(pending.end(), premises.begin(), premises.end());
      }
    }
  }

  [[nodiscard]] bool is_tall(NodeId id) const {
    return std::ranges::any_of(derivations_[id].premises, [&](NodeId premise) {
      return !derivations_[premise].premises.empty();
    });
  }

  std::string line_for(const Derivations::Node& node) {
    if (node.outcome == Outcome::Untried) {
      return fmt::format("{}   (not reached)", single_spaced(node.written));
    }
    const std::string statement = print(derivations_.calculus(), node.statement, printer_);
    const bool is_named = node.rule != nullptr && !node.rule->name.empty();
    const std::string line =
        is_named ? fmt::format("[{}] {}", node.rule->name, statement) : statement;
    if (node.outcome == Outcome::Fails) {
      return fmt::format("✗ {}   <-- fails here{}", line,
                         node.premises.empty() ? "" : "; the rules give");
    }
    return (node.outcome == Outcome::Blocked ? "✗ " + line : line) + (node.is_elided ? "   ⋮" : "");
  }

  // A line is broken at its last space that fits, if it has one.
  void write(std::string_view first_margin, std::string_view margin, std::string_view line) {
    for (std::string_view lead = first_margin; !line.empty(); lead = margin) {
      std::size_t end = 0;
      for (std::size_t width = display_width(lead); end < line.size();) {
        const CodePoint next = decode_utf8(line, end);
        width += display_width(next.value);
        if (columns_ != 0 && width > columns_ && end > 0) {
          const std::size_t space = line.rfind(' ', end);
          end = space == std::string_view::npos || space == 0 ? end : space;
          break;
        }
        end += std::max<std::size_t>(next.length, 1);
      }
      text_.append(lead).append(trim(line.substr(0, end))).append("\n");
      line = trim(line.substr(end));
    }
  }

  void draw_node(NodeId id, const std::string& branch, const std::string& margin,
                 std::size_t depth) {
    const Derivations::Node& node = derivations_[id];
    std::string line = line_for(node);
    if (text_.size() > most_bytes_) {
      throw_output_limit("the derivation", most_bytes_);
    }
    const bool is_tall_here = is_tall(id);
    if (depth > 0 && is_tall_here && (numbers_.contains(id) || depth == deepest_)) {
      if (numbers_.try_emplace(id, numbers_.size() + 1).second) {
        postponed_.push_back(id);
      }
      write(branch, margin + "   ", line + fmt::format("   (see #{})", numbers_[id]));
      return;
    }
    if (numbers_.contains(id) || (is_tall_here && uses_[id] > 1)) {
      line += fmt::format("   #{}", numbers_.try_emplace(id, numbers_.size() + 1).first->second);
    }
    write(branch, margin + (node.premises.empty() ? "   " : "│  "), line);
    for (std::size_t i = 0; i < node.premises.size(); ++i) {
      const bool last = i + 1 == node.premises.size();
      draw_node(node.premises[i], margin + (last ? "└─ " : "├─ "), margin + (last ? "   " : "│  "),
                depth + 1);
    }
  }

  const Derivations& derivations_;
  Printer printer_;
  std::size_t most_bytes_;
  std::size_t columns_;
  std::size_t deepest_;
  std::unordered_map<NodeId, std::size_t> uses_;
  std::unordered_map<NodeId, std::size_t> numbers_;
  std::deque<NodeId> postponed_;
  std::string text_;
};

}  // namespace

std::string derivation_text(const Derivations& derivations, NodeId root, std::size_t most_bytes,
                            std::size_t columns) {
  return TreeDrawer(derivations, most_bytes, columns).draw(root);
}

}  // namespace fand
