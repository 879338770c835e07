#include <map>

#include <fmt/core.h>

#include "checker/base/deep_stack.h"
#include "checker/base/text.h"
#include "checker/figures/markup.h"
#include "checker/output/json.h"
#include "checker/output/listing.h"
#include "page_assets.h"

namespace fand {
namespace {

// The steps as a table, from which page.js draws only those that are unfolded.
class StepTable {
 public:
  explicit StepTable(const Derivations& derivations)
      : derivations_(derivations),
        printer_(derivations.calculus().grammar, {.aliases = true, .most_nodes = 150}) {}

  std::size_t add(Derivations::NodeId id) {
    constexpr std::array kStatuses{"holds", "blocked", "fails", "untried"};
    check_stack();
    const auto [entry, is_new] = places_.try_emplace(id, places_.size());
    const std::size_t place = entry->second;
    if (is_new) {
      const Derivations::Node& node = derivations_[id];
      const bool is_untried = node.outcome == Derivations::Outcome::Untried;
      steps.push_back(
          {{"text", (is_untried ? single_spaced(node.written)
                                : print(derivations_.calculus(), node.statement, printer_)) +
                        (node.is_elided ? "  ⋮" : "")},
           {"status", kStatuses.at(static_cast<std::size_t>(node.outcome))},
           {"rule", node.rule == nullptr ? -1 : rule_place(*node.rule)},
           {"premises", Json::array()}});
      for (const Derivations::NodeId premise : node.premises) {
        const std::size_t inner = add(premise);
        steps[place]["premises"].push_back(inner);
      }
    }
    return place;
  }

  Json steps = Json::array();
  Json rules = Json::array();

 private:
  int rule_place(const Rule& rule) {
    const auto [entry, is_new] = rule_places_.try_emplace(&rule, rules.size());
    if (is_new) {
      rules.push_back({{"name", rule.name}, {"text", trim(rule_text(rule))}});
    }
    return entry->second;
  }

  const Derivations& derivations_;
  Printer printer_;
  std::map<Derivations::NodeId, std::size_t> places_;
  std::map<const Rule*, int> rule_places_;
};

}  // namespace

std::string derivations_html(const Derivations& derivations,
                             const std::vector<Derivations::NodeId>& roots,
                             std::string_view title) {
  constexpr std::string_view kPage = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{0}</title>
<style>
{1}</style>
</head>
<body>
<header>
<h1>{0}</h1>
<input id="search" type="search" placeholder="Search rules and terms" aria-label="Search">
<button id="previous">Previous</button> <button id="next">Next</button> <output id="count"></output>
<button id="unfold">Unfold all</button> <button id="fold">Fold all</button>
</header>
<main><noscript>This page needs JavaScript.</noscript><ul id="tree"></ul></main>
<pre id="rule" hidden></pre>
<script id="derivation" type="application/json">{2}</script>
<script>
{3}</script>
</body>
</html>
)";
  StepTable table(derivations);
  Json places = Json::array();
  for (const Derivations::NodeId root : roots) {
    places.push_back(table.add(root));
  }
  // With no `<` in it, nothing in the data can end its element.
  std::string data;
  for (const char character :
       json_text({{"roots", places}, {"steps", table.steps}, {"rules", table.rules}})) {
    data += character == '<' ? std::string_view("\\u003c") : std::string_view(&character, 1);
  }
  return fmt::format(kPage, markup_escaped(title), kPageStyle, data, kPageScript);
}

}  // namespace fand
