#include "checker/output/listing.h"

#include <algorithm>

#include <fmt/format.h>

#include "checker/base/diagnostic.h"
#include "checker/base/text.h"

namespace fand {
namespace {

std::string sort_text(const Grammar& grammar, const Listing& listing, const Sort& sort) {
  std::string text =
      fmt::format("{} {}: {}", sort.is_map ? "map" : (sort.empty ? "context" : "sort"), sort.name,
                  fmt::join(sort.metavariables, " "));
  const auto id_of_sort = static_cast<SortId>(&sort - grammar.sorts.data());
  const auto frames = std::ranges::find(grammar.frames, id_of_sort, &Frames::sort);
  if (frames != grammar.frames.end()) {
    text += " around " + grammar.sorts[frames->around].name + "\n";
    for (const ConstructorId id : sort.productions) {
      text += "  | " + notation_text(grammar.productions[id].notation) + "\n";
    }
    return text;
  }
  text += sort.leaf ? fmt::format(" is {}\n", kLeafNames.at(*sort.leaf)) : "\n";
  for (const ConstructorId id : sort.productions) {
    const Production& production = grammar.productions[id];
    if (listing.shows(production)) {
      text +=
          fmt::format("  | {:<28} :: {}{}\n", notation_text(production.notation), production.name,
                      production.attributes.empty() ? "" : " " + production.attributes);
    }
  }
  for (const Subsort& subsort : grammar.subsorts) {
    if (subsort.sort == id_of_sort) {
      text += fmt::format("\nsort {}: {} within {}\n  | {}\n", subsort.name,
                          fmt::join(subsort.metavariables, " "), sort.name,
                          fmt::join(subsort.forms, "\n  | "));
    }
  }
  return text;
}

void add_named(const Calculus& calculus, const std::string& name, Listing& listing) {
  std::vector<std::string> known;
  for (const JudgmentId id : calculus.visible_judgments()) {
    const Judgment& judgment = calculus.judgments[id];
    Listing::Entry entry{&judgment, {}};
    known.push_back(judgment.name);
    for (const Rule& rule : judgment.rules) {
      known.push_back(rule.name);
      if (judgment.name == name || rule.name == name) {
        entry.rules.push_back(&rule);
      }
    }
    if (judgment.name == name || !entry.rules.empty()) {
      if (listing.judgments.empty() || listing.judgments.back().judgment != &judgment) {
        listing.judgments.push_back({&judgment, {}});
      }
      std::ranges::copy(entry.rules, std::back_inserter(listing.judgments.back().rules));
      return;
    }
  }
  const std::optional<SortId> sort = calculus.grammar.find_sort(name);
  if (!sort) {
    throw Error(Diagnostic(Code::UnknownName, fmt::format("`{}` has no sort, judgment or rule `{}`",
                                                          calculus.name, name))
                    .help(suggestion(name, known)));
  }
  listing.sorts.push_back(&calculus.grammar.sorts[*sort]);
}

}  // namespace

Listing list_calculus(const Calculus& calculus, const std::vector<std::string>& names) {
  Listing listing;
  for (const std::string& name : names) {
    add_named(calculus, name, listing);
  }
  if (!names.empty()) {
    return listing;
  }
  for (const Sort& sort : calculus.grammar.sorts) {
    if ((sort.declared_by == calculus.name || sort.leaf) && !sort.sequence) {
      listing.sorts.push_back(&sort);
    }
  }
  for (const JudgmentId id : calculus.visible_judgments()) {
    const Judgment& judgment = calculus.judgments[id];
    if ((judgment.calculus == calculus.name || judgment.edited) &&
        judgment.helper == spec::Helper::None) {
      Listing::Entry& entry = listing.judgments.emplace_back(Listing::Entry{&judgment, {}});
      for (const Rule& rule : judgment.rules) {
        entry.rules.push_back(&rule);
      }
    }
  }
  return listing;
}

Listing list_changes(const Calculus& calculus) {
  Listing listing{.changes_of = built_in_path(calculus.name)};
  for (const Sort& sort : calculus.grammar.sorts) {
    if (!sort.sequence && std::ranges::any_of(sort.productions, [&](ConstructorId id) {
          return listing.shows(calculus.grammar.productions[id]);
        })) {
      listing.sorts.push_back(&sort);
    }
  }
  for (const JudgmentId id : calculus.visible_judgments()) {
    Listing::Entry entry{&calculus.judgments[id], {}};
    for (const Rule& rule : entry.judgment->rules) {
      if (listing.includes(rule.conclusion.file->name)) {
        entry.rules.push_back(&rule);
      }
    }
    if (!entry.rules.empty() && entry.judgment->helper == spec::Helper::None) {
      listing.judgments.push_back(std::move(entry));
    }
  }
  for (const Origin& removal : calculus.removals) {
    if (listing.includes(removal.file->name)) {
      listing.removed.emplace_back(removal.text());
    }
  }
  return listing;
}

std::string rule_text(const Rule& rule) {
  const std::string conclusion = single_spaced(rule.conclusion.text());
  std::size_t width = display_width(conclusion);
  std::string premises;
  for (const Origin& premise : rule.written->written) {
    const std::string line =
        (premise.text().starts_with("then ") ? "  " : "") + single_spaced(premise.text());
    width = std::max(width, display_width(line));
    premises += (rule.name.empty() ? "    when " : "") + line + "\n";
  }
  if (rule.name.empty()) {
    return "  " + conclusion + "\n" + premises;
  }
  constexpr std::size_t kShortestBar = 3;
  return fmt::format("\n{}{} {}\n{}\n", premises, std::string(std::max(width, kShortestBar), '-'),
                     rule.name, conclusion);
}

std::string form_text(const Calculus& calculus, const Judgment& judgment) {
  std::string text = notation_text(judgment.notation);
  if (judgment.is_function) {
    const std::vector<std::string>& letters =
        calculus.grammar.sorts[judgment.outputs[0]].metavariables;
    const bool is_taken = std::ranges::count(judgment.notation, letters.front(), &Piece::text) > 0;
    text += " = " + letters.front() + (is_taken ? "'" : "");
  }
  return text;
}

std::string listing_text(const Calculus& calculus, const Listing& listing) {
  std::vector<std::string> sections;
  sections.reserve(listing.sorts.size() + listing.judgments.size());
  if (!calculus.grammar.indices.empty() && !listing.sorts.empty()) {
    sections.push_back(fmt::format("index {}\n", fmt::join(calculus.grammar.indices, " ")));
  }
  for (const Sort* sort : listing.sorts) {
    sections.push_back(sort_text(calculus.grammar, listing, *sort));
  }
  for (const auto& [judgment, rules] : listing.judgments) {
    std::string text = fmt::format("{}{} {}\n", sections.empty() ? "" : "\n",
                                   judgment->is_function ? "function" : "judgment",
                                   single_spaced(judgment->origin.text()));
    for (const Rule* rule : rules) {
      text += rule_text(*rule);
    }
    sections.push_back(std::move(text));
  }
  if (!listing.removed.empty()) {
    sections.push_back(fmt::format("remove {}\n", fmt::join(listing.removed, " ")));
  }
  return fmt::format("{}", fmt::join(sections, "\n"));
}

}  // namespace fand
