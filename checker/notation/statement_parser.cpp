#include "checker/notation/statement_parser.h"

#include <algorithm>

namespace fand {
namespace {

// The pieces that cannot be left out: through the last input and the brackets around it, and at
// least one token.
std::size_t required_pieces(const spec::Judgment& judgment) {
  const auto notation =
      std::span(judgment.notation).first(judgment.notation.size() - 2 * judgment.shared);
  if (judgment.output_places == 0) {
    return notation.size();
  }
  std::size_t required = 0;
  std::size_t place = 0;
  for (std::size_t i = 0; i < notation.size(); ++i) {
    if (notation[i].is_place() && !has_place(judgment.output_places, place++)) {
      required = i + 1;
    }
  }
  const auto is_token = [](const Piece& piece) { return !piece.is_place(); };
  const auto first_token = std::ranges::find_if(notation, is_token) - notation.begin();
  required = std::max(required, static_cast<std::size_t>(first_token) + 1);
  while (required < notation.size() && !notation[required].space_before &&
         is_token(notation[required])) {
    ++required;
  }
  return std::min(required, notation.size());
}

StatementTree split_by_mode(JudgmentId id, const spec::Judgment& judgment,
                            std::vector<const Tree*> places) {
  StatementTree statement{.judgment = id};
  places.resize(judgment.inputs.size() + judgment.outputs.size());
  for (std::size_t place = 0; place < places.size(); ++place) {
    const bool is_output = has_place(judgment.output_places, place) ||
                           statement.inputs.size() == judgment.inputs.size();
    (is_output ? statement.outputs : statement.inputs).push_back(places[place]);
  }
  return statement;
}

}  // namespace

StatementParser::StatementParser(const spec::Calculus& calculus, Forest& forest,
                                 NotationParser& parser, std::vector<JudgmentId> judgments)
    : calculus_(calculus), forest_(forest), parser_(parser), judgments_(std::move(judgments)) {
  // Names and literals come first, so that `x = y` compares names. Then the newest sorts do.
  const std::vector<Sort>& sorts = calculus.grammar.sorts;
  for (auto sort = static_cast<SortId>(sorts.size()); sort-- > 0;) {
    if (!sorts[sort].sequence) {
      sorts_.push_back(sort);
    }
  }
  std::ranges::stable_partition(sorts_, [&](SortId sort) { return sorts[sort].leaf.has_value(); });
}

bool StatementParser::mentions(std::string_view token) const {
  return parser_.mentions(token);
}

StatementTree StatementParser::premise() {
  const std::optional<std::size_t> after_not = parser_.literal("not", parser_.begin());
  const std::size_t at = after_not.value_or(parser_.begin());
  std::optional<StatementTree> statement = any_judgment(at, false);
  if (!statement) {
    statement = side_condition(at);
  }
  if (!statement && after_not) {
    // The word may belong to the calculus, as in `not e --> e'`.
    if (std::optional<StatementTree> whole = any_judgment(parser_.begin(), false)) {
      return *whole;
    }
  }
  if (!statement && parser_.try_harder()) {
    return premise();
  }
  if (!statement) {
    any_judgment(at, true);
    parser_.fail();
  }
  statement->negated = statement->negated != after_not.has_value();
  return *statement;
}

StatementTree StatementParser::judgment() {
  for (const bool thorough : {false, true}) {
    if (std::optional<StatementTree> statement = any_judgment(parser_.begin(), thorough)) {
      return *statement;
    }
  }
  if (parser_.try_harder()) {
    return judgment();
  }
  parser_.fail();
}

// Unless `thorough`, judgments whose tokens the line lacks are not tried: that only serves to
// word an error.
std::optional<StatementTree> StatementParser::any_judgment(std::size_t at, bool thorough) {
  for (const JudgmentId id : judgments_) {
    const spec::Judgment& judgment = calculus_.judgments[id];
    const auto present = [&](const Piece& piece) {
      return piece.is_place() || piece.text == ";" || mentions(piece.text);
    };
    const auto required = std::span(judgment.notation).first(required_pieces(judgment));
    if (thorough || std::ranges::all_of(required, present)) {
      if (std::optional<StatementTree> statement = one_judgment(id, at)) {
        return statement;
      }
    }
  }
  return std::nullopt;
}

std::optional<StatementTree> StatementParser::one_judgment(JudgmentId id, std::size_t at) {
  const spec::Judgment& judgment = calculus_.judgments[id];
  const std::size_t required = required_pieces(judgment);
  Sequences sequences = parser_.pieces(judgment.notation, 0, required, {{.end = at}});
  std::optional<StatementTree> best;
  // Outputs that are left out come before the shared parameters.
  const auto take_first_whole = [&](const Sequences& candidates, std::size_t shared) {
    const auto whole = std::ranges::find_if(
        candidates, [&](const auto& each) { return parser_.at_end(each.end); });
    if (whole != candidates.end()) {
      std::vector<const Tree*> places = whole->places;
      const std::size_t all = judgment.inputs.size() + judgment.outputs.size();
      places.insert(places.end() - static_cast<std::ptrdiff_t>(shared), all - places.size(),
                    nullptr);
      best = split_by_mode(id, judgment, std::move(places));
      best->left_out = whole->left_out;
    }
    return best && !prefers_outputs;
  };
  const std::size_t own = judgment.notation.size() - 2 * judgment.shared;
  for (std::size_t next = required; !sequences.empty(); ++next) {
    const Sequences ended = parser_.with_shared(judgment, sequences);
    if (take_first_whole(ended, judgment.is_function ? 0 : judgment.shared)) {
      break;
    }
    for (std::size_t start = 0; judgment.is_function && start < ended.size(); ++start) {
      Sequences equations =
          parser_.pieces({{"="}, {"", judgment.outputs[0]}}, 0, 2, {ended[start]});
      std::ranges::for_each(equations, [&](auto& each) { each.left_out = ended[start].left_out; });
      take_first_whole(equations, 0);
      if (best && best->outputs[0] != nullptr) {
        break;
      }
    }
    sequences = next < own ? parser_.pieces(judgment.notation, next, next + 1, std::move(sequences))
                           : Sequences();
  }
  return best;
}

std::optional<StatementTree> StatementParser::side_condition(std::size_t at) {
  for (const SortId sort : sorts_) {
    const Piece place{"", sort};
    for (const char* const sign : {"!=", "="}) {
      if (auto sides =
              mentions(sign) ? parser_.complete({place, {sign}, place}, at) : std::nullopt) {
        return StatementTree{
            .kind = spec::Formula::Kind::Match, .negated = *sign == '!', .inputs = *sides};
      }
    }
    const bool is_name = calculus_.grammar.sorts[sort].leaf == kName;
    if (!calculus_.grammar.sorts[sort].leaf) {
      continue;
    }
    if (auto name = is_name && mentions("fresh") ? parser_.complete({{"fresh"}, place}, at)
                                                 : std::nullopt) {
      return StatementTree{.kind = spec::Formula::Kind::Fresh, .outputs = *name};
    }
    for (const SortId other : mentions("notin") ? sorts_ : std::vector<SortId>()) {
      if (auto sides = is_name || calculus_.grammar.has_keys(other, sort)
                           ? parser_.complete({place, {"notin"}, {"", other}}, at)
                           : std::nullopt) {
        Tree key = *sides->front();
        key.sort = sort;  // A literal has none of its own.
        sides->front() = forest_.add(std::move(key));
        return StatementTree{
            .kind = spec::Formula::Kind::Occurs, .negated = true, .inputs = *sides};
      }
    }
  }
  return mentions("in") ? lookup(at) : std::nullopt;
}

// An entry is written as it is when it extends a context, without the context and the comma. It
// may stand in parentheses, and one in brackets may keep both of them, or just the last.
std::optional<std::vector<const Tree*>> StatementParser::entry_in_context(const Production& entry,
                                                                          std::size_t at) {
  const Notation bare = entry.entry_notation();
  std::vector<Notation> spellings{bare, {{"("}}};
  spellings[1].insert(spellings[1].end(), bare.begin(), bare.end());
  spellings[1].push_back({")"});
  if (entry.is_bracketed_entry()) {
    spellings.emplace_back(entry.notation.begin() + 1, entry.notation.end());
    spellings.emplace_back(entry.notation.begin() + 2, entry.notation.end());
  }
  for (Notation& notation : spellings) {
    notation.insert(notation.end(), {{"in"}, {"", entry.sort}});
    if (auto places = parser_.complete(notation, at)) {
      return places;
    }
  }
  return std::nullopt;
}

std::optional<StatementTree> StatementParser::lookup(std::size_t at) {
  const Grammar& grammar = calculus_.grammar;
  for (const SortId sort : sorts_) {
    for (const ConstructorId id : grammar.sorts[sort].productions) {
      const Production& entry = grammar.productions[id];
      if (!grammar.sorts[sort].empty || !entry.is_open_left()) {
        continue;
      }
      if (auto places = entry_in_context(entry, at)) {
        const Tree* context = places->back();
        places->pop_back();
        places->insert(places->begin(), forest_.add({.kind = Tree::Kind::Wildcard, .sort = sort}));
        return StatementTree{.kind = spec::Formula::Kind::Lookup,
                             .inputs = {context},
                             .outputs = {forest_.apply(id, *places, {at, context->span.end})}};
      }
    }
  }
  return std::nullopt;
}

}  // namespace fand
