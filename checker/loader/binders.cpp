#include "checker/loader/binders.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/terms/groups.h"
#include "checker/terms/metavariables.h"

namespace fand {
namespace {

using Role = BinderGroup::Role;

// The metavariables in the text of a place: one, or those of a sequence's two ends.
std::vector<MetavariableWord> metavariables_in(const Grammar& grammar, std::string_view text) {
  std::vector<MetavariableWord> words;
  for (std::size_t at = 0; at < text.size();) {
    const std::optional<MetavariableWord> word = read_metavariable(grammar, text, at);
    at = word ? words.emplace_back(*word).end : std::max(word_end(text, at), at + 1);
  }
  return words;
}

std::vector<SortId> item_places(const Grammar& grammar, SortId sequence) {
  std::vector<SortId> places =
      grammar.productions[grammar.sorts[sequence].sequence.value().more].places;
  places.pop_back();
  return places;
}

// The sorts of the names that a group binds.
std::vector<SortId> bound_sorts(const Grammar& grammar, const Production& production) {
  std::vector<SortId> found;
  for (std::size_t place = 0; place < production.places.size(); ++place) {
    const SortId whole = production.places[place];
    const std::vector<SortId> sorts =
        grammar.sorts[whole].sequence ? item_places(grammar, whole) : std::vector{whole};
    for (std::size_t item = 0; item < sorts.size(); ++item) {
      if (production.group.value().roles[place][item] != Role::Binder) {
        continue;
      }
      found.push_back(sorts[item]);
      for (const SortId pattern : pattern_sorts(grammar, sorts[item], production.sort)) {
        for (const ConstructorId id : grammar.sorts[pattern].productions) {
          std::ranges::copy(grammar.productions[id].places, std::back_inserter(found));
        }
      }
    }
  }
  std::erase_if(found, [&](SortId sort) { return grammar.sorts[sort].leaf != kName; });
  return found;
}

}  // namespace

std::size_t place_named(const Grammar& grammar, const SourcePtr& file, const Notation& notation,
                        std::string_view word) {
  const std::vector<MetavariableWord> named = metavariables_in(grammar, word);
  std::vector<bool> places;
  for (const Piece& piece : notation) {
    if (piece.is_place()) {
      places.push_back(!named.empty() &&
                       std::ranges::count(metavariables_in(grammar, piece.text), named.back().name,
                                          &MetavariableWord::name) > 0);
    }
  }
  if (std::ranges::count(places, true) != 1) {
    fail_at(file, word, Code::BadDeclaration,
            fmt::format("`{}` must name exactly one place of the notation", word));
  }
  return static_cast<std::size_t>(std::ranges::find(places, true) - places.begin());
}

std::size_t BindsReader::read(std::span<const std::string_view> words) {
  const auto in = std::ranges::find(words, "in");
  if (in == words.begin() || words.end() - in < 2) {
    return 0;
  }
  const auto end = std::find_if(in + 1, words.end(), [&](std::string_view word) {
    return !read_metavariable(grammar_, word) && dots_length(word, 0) == 0;
  });
  bindings_.push_back({parts_in({words.begin(), in}), parts_in({in + 1, end})});
  return static_cast<std::size_t>(end - words.begin());
}

// A sequence is known by its last item.
std::vector<BindsReader::Part> BindsReader::parts_in(std::span<const std::string_view> words) {
  std::vector<Part> parts;
  const std::string_view text = words.empty()
                                    ? std::string_view()
                                    : std::string_view(words.front().begin(), words.back().end());
  std::vector<std::pair<std::string_view, bool>> names;  // Each, and whether it follows dots.
  bool follows_dots = false;
  for (std::size_t at = 0; at < text.size();) {
    const std::optional<MetavariableWord> word = read_metavariable(grammar_, text, at);
    const std::size_t end = word ? word->end : word_end(text, at);
    if (const std::size_t dots = dots_length(text, at); dots > 0 && !names.empty()) {
      names.pop_back();
      follows_dots = true;
      at += dots;
    } else if (end > at) {
      names.emplace_back(text.substr(at, end - at), std::exchange(follows_dots, false));
      at = end;
    } else {
      ++at;
    }
  }
  for (const auto& [name, is_item] : names) {
    if (const auto word = read_metavariable(grammar_, name); !is_item && word && word->is_indexed) {
      fail_at(file_, name, Code::BadDeclaration, "an item of a sequence cannot bind by itself",
              "for names that each bind in their own item, declare a sort of items, such as "
              "`| l x => t :: Branch binds x in t`; for names that all bind, write `x1...xn`");
    }
    const std::size_t place =
        is_item ? 0 : place_named(grammar_, file_, production_.notation, name);
    parts.push_back(is_item ? item_named(name) : Part{place, {}, production_.places[place], name});
  }
  return parts;
}

BindsReader::Part BindsReader::item_named(std::string_view word) {
  std::size_t place = 0;
  for (const Piece& piece : production_.notation) {
    std::size_t item = 0;
    const bool is_sequence = piece.is_place() && grammar_.sorts[piece.sort].sequence;
    for (const MetavariableWord& each : metavariables_in(grammar_, is_sequence ? piece.text : "")) {
      if (each.is_indexed && each.name == plain_spelling(grammar_, word)) {
        return {place, item, item_places(grammar_, piece.sort)[item], word};
      }
      item += each.is_indexed ? 1 : 0;
    }
    place += piece.is_place() ? 1 : 0;
  }
  fail_at(file_, word, Code::BadDeclaration,
          fmt::format("no sequence of the notation ends in `{}`", word));
}

// Single names, whose scope is whole places.
bool BindsReader::is_simple(const Binding& binding) const {
  const auto is_one_name = [&](const Part& part) {
    return !part.item && grammar_.sorts[part.sort].leaf;
  };
  const auto is_whole = [&](const Part& part) {
    return !part.item || item_places(grammar_, production_.places[part.place]).size() ==
                             static_cast<std::size_t>(
                                 std::ranges::count(binding.scope, part.place, &Part::place));
  };
  return std::ranges::all_of(binding.binders, is_one_name) &&
         std::ranges::all_of(binding.scope, is_whole);
}

void BindsReader::finish() {
  const bool is_group =
      !std::ranges::all_of(bindings_, [&](const Binding& each) { return is_simple(each); });
  BinderGroup group;
  for (const SortId sort : production_.places) {
    group.roles.emplace_back(grammar_.sorts[sort].sequence ? item_places(grammar_, sort).size()
                                                           : 1);
  }
  for (const Binding& binding : bindings_) {
    for (const Part& binder : binding.binders) {
      if (grammar_.sorts[binder.sort].leaf.value_or(kName) != kName ||
          binder.sort == production_.sort || grammar_.is_context(binder.sort)) {
        fail_at(file_, binder.text, Code::WrongSort,
                "only a name can be bound, or a pattern of names",
                "declare its sort with `is name`");
      }
      if (is_group && (!std::ranges::is_permutation(binding.scope, bindings_[0].scope) ||
                       std::ranges::count(binding.scope, binder) > 0)) {
        fail_at(
            file_, binder.text, Code::BadDeclaration,
            "where a sequence or a pattern binds, all binders have one scope, and are not in it");
      }
      group.roles[binder.place][binder.item.value_or(0)] = Role::Binder;
      production_.binders |= is_group ? 0 : 1U << binder.place;
      for (const Part& part : binding.scope) {
        group.roles[part.place][part.item.value_or(0)] = Role::Scope;
        production_.scopes[part.place] |= is_group ? 0 : 1U << binder.place;
      }
    }
  }
  if (is_group) {
    production_.group = std::move(group);
  }
}

void add_links(Grammar& grammar) {
  for (std::size_t id = 0; id < grammar.productions.size(); ++id) {
    if (!grammar.productions[id].group) {
      continue;
    }
    grammar.has_groups = true;
    const SortId sort = grammar.productions[id].sort;
    for (const SortId names : bound_sorts(grammar, grammar.productions[id])) {
      std::vector<ConstructorId>& links = grammar.productions[id].group.value().links;
      if (std::ranges::none_of(links, [&](ConstructorId link) {
            return grammar.productions[link].places[0] == names;
          })) {
        links.push_back(static_cast<ConstructorId>(grammar.productions.size()));
        grammar.productions.push_back({.sort = sort,
                                       .notation = {{"", names}, {"", sort}},
                                       .places = {names, sort},
                                       .binders = 1,
                                       .scopes = {0, 1},
                                       .is_link = true});
      }
    }
  }
}

}  // namespace fand
