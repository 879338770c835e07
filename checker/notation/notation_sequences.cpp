// The notation parser's sequences, and the forms of rules that have dots or holes.

#include <map>

#include "checker/notation/notation_parser.h"
#include "checker/terms/metavariables.h"

namespace fand {

std::vector<NotationParser::Sequence> NotationParser::with_shared(const spec::Signature& judgment,
                                                                  std::vector<Sequence> starts) {
  const Notation& notation = judgment.notation;
  for (std::size_t piece = notation.size() - 2 * judgment.shared; piece < notation.size();
       piece += 2) {
    const Piece& parameter = notation[piece + 1];
    const std::optional<ConstructorId> empty = grammar_.sorts[parameter.sort].empty;
    std::vector<Sequence> next;
    for (Sequence& start : starts) {
      const auto after =
          start.left_out == 0 ? literal(notation[piece].text, start.end) : std::nullopt;
      if (after) {
        std::ranges::move(advance({{start.places, *after}}, parameter, 0, false),
                          std::back_inserter(next));
      }
      const Span span{start.end, start.end};
      start.places.push_back(
          mode_ != Mode::Rule && empty
              ? forest_.apply(*empty, {}, span)
              : forest_.add(
                    {.kind = mode_ == Mode::Rule ? Tree::Kind::Metavariable : Tree::Kind::Name,
                     .sort = parameter.sort,
                     .span = span,
                     .text = parameter.text}));
      ++start.left_out;
      next.push_back(std::move(start));
    }
    starts = std::move(next);
  }
  for (Sequence& whole : starts) {
    if (judgment.shared > 1 && static_cast<std::size_t>(whole.left_out) + 1 == judgment.shared) {
      place_by_name(notation[notation.size() - 2 * judgment.shared + 1],
                    std::span(whole.places).last(judgment.shared));
    }
  }
  return starts;
}

// `with D, x: A` is about the parameter `D`, though it is not the first.
void NotationParser::place_by_name(const Piece& first, std::span<const Tree*> parameters) {
  const Tree* root = parameters[0];
  while (root->kind == Tree::Kind::Node && !root->children.empty()) {
    root = root->children[0];
  }
  for (const Tree*& other : parameters.subspan(1)) {
    if (root->kind == Tree::Kind::Metavariable && other->kind == root->kind &&
        other->sort == first.sort && other->text == root->text) {
      Tree own = *other;
      own.text = first.text;
      other = std::exchange(parameters[0], forest_.add(std::move(own)));
      return;
    }
  }
}

// Past `, ..., ` with this separator.
std::optional<std::size_t> NotationParser::after_dots(const Notation& separator, std::size_t at) {
  const auto after_separator = [&](std::size_t from) {
    return separator.empty() ? from : literal(separator[0].text, from);
  };
  if (mode_ != Mode::Rule || grammar_.indices.empty()) {
    return std::nullopt;
  }
  const std::size_t start = skip(after_separator(at).value_or(at));
  const std::size_t length = dots_length(text_, start);
  return length == 0 ? std::nullopt : after_separator(start + length);
}

// One item of a sequence, or one entry of a context, as a node with a wildcard for its link.
NotationParser::Readings NotationParser::items(ConstructorId id, std::size_t at) {
  const Production& production = grammar_.productions[id];
  const Sort& sort = grammar_.sorts[production.sort];
  const std::size_t end = production.notation.size() - (sort.empty ? 0 : 1);
  std::vector<Sequence> sequences{{.end = at}};
  for (std::size_t piece = sort.empty ? 2 : 0; piece < end; ++piece) {
    const int precedence = sort.sequence && piece + 1 == end ? sort.sequence->edge() : 0;
    sequences = advance(sequences, production.notation[piece], precedence, false);
  }
  Readings found;
  for (Sequence& each : sequences) {
    const Tree* link = forest_.add({.kind = Tree::Kind::Wildcard, .sort = production.sort});
    each.places.insert(sort.empty ? each.places.begin() : each.places.end(), link);
    if (each.end > skip(at)) {
      found.push_back({forest_.apply(id, std::move(each.places), {skip(at), each.end}), each.end});
    }
  }
  return found;
}

// sequence ::= [segment (separator segment)*]      segment ::= item | item "..." item
NotationParser::Readings NotationParser::sequences(SortId sort, std::size_t at) {
  struct Segment {
    const Tree* first = nullptr;
    const Tree* last = nullptr;  // Only for a range.
    std::size_t previous = 0;    // Where the segment before it ends.
  };
  const SequenceForm& form = grammar_.sorts[sort].sequence.value();
  std::map<std::size_t, Segment> by_end{{at, {}}};
  for (const auto& [end, segment] : by_end) {
    const std::optional<std::size_t> start =
        end == at || form.separator.empty() ? end : literal(form.separator[0].text, end);
    for (const Reading& first : start ? items(form.more, *start) : Readings()) {
      by_end.emplace(first.end, Segment{first.tree, nullptr, end});
      const std::optional<std::size_t> resumed = after_dots(form.separator, first.end);
      for (const Reading& last : resumed ? items(form.more, *resumed) : Readings()) {
        by_end.emplace(last.end, Segment{first.tree, last.tree, end});
      }
    }
  }
  Readings found;
  const std::size_t most = readings_kept(by_end.size());
  for (auto entry = by_end.rbegin(); entry != by_end.rend() && found.size() < most; ++entry) {
    const Tree* rest = forest_.apply(form.empty, {}, {entry->first, entry->first});
    for (std::size_t end = entry->first; end != at; end = by_end[end].previous) {
      const Segment& segment = by_end[end];
      rest = segment.last != nullptr
                 ? forest_.range(segment.first, segment.last, rest)
                 : forest_.with_child(*segment.first, segment.first->children.size() - 1, rest);
    }
    found.push_back({rest, entry->first});
  }
  return found;
}

// What may follow a context in a rule: `, ..., entry` after an entry, or `, G2`.
void NotationParser::add_context_forms(const Reading& left, Readings& found) {
  const SortId sort = left.tree->sort;
  for (const ConstructorId id : grammar_.sorts[sort].productions) {
    const Notation& notation = grammar_.productions[id].notation;
    if (notation.size() < 3 || !grammar_.productions[id].is_open_left()) {
      continue;
    }
    const bool ends_in_it = left.tree->kind == Tree::Kind::Node && left.tree->index == id;
    const auto resumed = ends_in_it ? after_dots({notation[1]}, left.end) : std::nullopt;
    for (const Reading& last : resumed ? items(id, *resumed) : Readings()) {
      const Tree* first = forest_.with_child(*left.tree, 0, last.tree->children[0]);
      found.push_back({forest_.range(first, last.tree, left.tree->children[0]), last.end, 0});
    }
    const std::optional<std::size_t> next = literal(notation[1].text, left.end);
    if (const auto right = next && is_lenient_ ? metavariable(sort, skip(*next)) : std::nullopt) {
      found.push_back({forest_.add({.kind = Tree::Kind::Join,
                                    .sort = sort,
                                    .span = {left.tree->span.begin, right->end},
                                    .children = {left.tree, right->tree}}),
                       right->end, 0});
    }
  }
}

// `E[e]`; and in the forms of a frame, `E` or the hole by itself.
void NotationParser::add_plugs(SortId sort, std::size_t at, Readings& found) {
  if (const auto end = hole_.empty() ? std::nullopt : literal(hole_, at)) {
    found.push_back(
        {forest_.add({.kind = Tree::Kind::Hole, .sort = sort, .span = {at, *end}}), *end});
  }
  for (const Frames& frames : grammar_.frames) {
    const auto frame = frames.around == sort ? metavariable(frames.sort, at) : std::nullopt;
    if (!frame || frame->tree->kind == Tree::Kind::Wildcard) {
      continue;
    }
    if (reads_frames_) {
      found.push_back(*frame);
      continue;
    }
    const Notation brackets{{"["}, {"", frames.hole}, {"]"}};
    for (const Sequence& inside : pieces(brackets, 0, 3, {{.end = frame->end}})) {
      found.push_back({forest_.add({.kind = Tree::Kind::Plug,
                                    .sort = sort,
                                    .span = {at, inside.end},
                                    .children = {frame->tree, inside.places[0]}}),
                       inside.end});
    }
  }
}

// `[v1/x1, ..., vn/xn, v/x]e`, with more than one pair.
void NotationParser::add_simultaneous(SortId sort, SortId replacements, SortId names,
                                      std::size_t at, Readings& found) {
  const Notation pair_form{{"", replacements}, {"/"}, {"", names}};
  std::size_t end = at + 1;
  const auto read_pair = [&](std::size_t from) -> const Tree* {
    const std::vector<Sequence> pairs = pieces(pair_form, 0, 3, {{.end = from}});
    end = pairs.empty() ? end : pairs[0].end;
    return pairs.empty() ? nullptr
                         : forest_.add({.kind = Tree::Kind::Substitution,
                                        .span = {skip(from), end},
                                        .children = pairs[0].places});
  };
  std::vector<const Tree*> parts;
  for (std::optional<std::size_t> next = end; next; next = literal(",", end)) {
    const Tree* first = read_pair(*next);
    const auto resumed = first == nullptr ? std::nullopt : after_dots({{","}}, end);
    const Tree* last = resumed ? read_pair(*resumed) : first;
    if (last == nullptr) {
      return;
    }
    parts.push_back(resumed ? forest_.range(first, last, first) : first);
  }
  const std::optional<std::size_t> closed = literal("]", end);
  if (!closed || (parts.size() == 1 && parts[0]->kind != Tree::Kind::Range)) {
    return;
  }
  for (const Reading& body : readings(sort, kAtomic, *closed)) {
    Tree whole{
        .kind = Tree::Kind::Simultaneous, .sort = sort, .span = {at, body.end}, .children = parts};
    whole.children.push_back(body.tree);
    found.push_back({forest_.add(std::move(whole)), body.end, body.precedence});
  }
}

}  // namespace fand
