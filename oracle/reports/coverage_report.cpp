#include "oracle/reports/coverage_report.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/figures/markup.h"

namespace fand {
namespace {

using Rows = std::vector<Coverage::Use>;

// Sizes are taken together from one power of two up to the next.
Rows size_rows(const Coverage& coverage) {
  std::map<std::size_t, std::uint64_t> by_least;
  for (const auto& [nodes, count] : coverage.sizes) {
    by_least[std::bit_floor(nodes)] += count;
  }
  Rows rows;
  for (const auto& [least, count] : by_least) {
    rows.push_back(
        {least <= 1 ? counted(least, "node") : fmt::format("{} to {} nodes", least, 2 * least - 1),
         count});
  }
  return rows;
}

std::string heading_of(const Finding& finding) {
  return fmt::format("{}: {} of {} met its premises", finding.theorem->name, finding.met,
                     counted(finding.cases, "case"));
}

std::string rows_text(std::string_view title, const Rows& rows) {
  std::string text = fmt::format("\n  {}\n", title);
  for (const auto& [name, count] : rows) {
    text += fmt::format("  {:>12}  {}\n", count == 0 ? "never" : std::to_string(count), name);
  }
  return rows.empty() ? "" : text;
}

// A bar's length goes by the logarithm, since some rules are a million times as common as others.
std::string rows_html(std::string_view title, const Rows& rows) {
  std::string html = fmt::format("<table><caption>{}</caption>\n", title);
  const std::uint64_t most =
      rows.empty() ? 0 : std::ranges::max(rows, {}, &Coverage::Use::count).count;
  for (const auto& [name, count] : rows) {
    html += fmt::format(
        R"(<tr{}><th>{}</th><td>{}</td><td><meter max="{:.2f}" value="{:.2f}"></meter></td></tr>)"
        "\n",
        count == 0 ? R"( class="never")" : "", markup_escaped(name),
        count == 0 ? "never" : std::to_string(count), std::log1p(static_cast<double>(most)),
        std::log1p(static_cast<double>(count)));
  }
  return html + "</table>\n";
}

}  // namespace

Json coverage_json(const Coverage& coverage) {
  Json json{{"uses", Json::array()}, {"sizes", Json::array()}, {"samples", Json::array()}};
  for (const auto& [rule, count] : coverage.uses) {
    json["uses"].push_back({{"rule", rule}, {"count", count}});
  }
  for (const auto& [nodes, count] : coverage.sizes) {
    json["sizes"].push_back({{"nodes", nodes}, {"count", count}});
  }
  for (const auto& [width, sample] : coverage.samples) {
    json["samples"].push_back(sample);
  }
  return json;
}

std::string coverage_text(const std::vector<Finding>& findings) {
  std::string text;
  for (const Finding& finding : findings) {
    text += heading_of(finding) + "\n" + rows_text("Uses of rules", finding.coverage.uses) +
            rows_text("Sizes", size_rows(finding.coverage)) +
            (finding.coverage.samples.empty() ? "" : "\n  Samples\n");
    for (const auto& [width, sample] : finding.coverage.samples) {
      text += fmt::format("    {}\n", sample);
    }
    text += "\n";
  }
  return text;
}

std::string coverage_page(const std::string& calculus, const std::vector<Finding>& findings) {
  std::string body;
  for (const Finding& finding : findings) {
    body += fmt::format("<h2>{}</h2>\n<section>\n{}<div>\n{}<h3>Samples</h3>\n",
                        markup_escaped(heading_of(finding)),
                        rows_html("Uses of rules", finding.coverage.uses),
                        rows_html("Sizes", size_rows(finding.coverage)));
    for (const auto& [width, sample] : finding.coverage.samples) {
      body += fmt::format("<p><code>{}</code></p>\n", markup_escaped(sample));
    }
    body += "</div>\n</section>\n";
  }
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>Coverage of {0}</title>
<style>
body {{ font: 15px/1.4 system-ui, sans-serif; margin: 2em auto; max-width: 70em; padding: 0 1em; }}
section {{ display: flex; flex-wrap: wrap; gap: 1em 3em; align-items: start; }}
section > div {{ flex: 1 1 20em; }}
caption, h3 {{ font-size: 1em; font-weight: bold; text-align: left; }}
th {{ font-weight: normal; text-align: left; }}
td {{ padding-left: 1em; text-align: right; }}
.never {{ color: #b00020; }}
</style>
<h1>Coverage of {0}</h1>
{1}</html>
)",
                     markup_escaped(calculus), body);
}

}  // namespace fand
