#include "checker/notation/notation_parser.h"

#include <algorithm>
#include <map>
#include <utility>

#include "checker/base/deep_stack.h"
#include "checker/base/text.h"
#include "checker/notation/aliases.h"

namespace fand {
namespace {

// At first only the longest readings of a term are kept, or a long chain would take quadratic time.
constexpr std::size_t kReadingsOfLine = 16;
constexpr std::size_t kReadingsOfProgram = 3;
constexpr std::size_t kMostReadings = 4'000'000;

// A token is not the start of a longer word, though a number may follow a letter of another script.
bool stands_at(std::string_view text, std::size_t at, std::string_view token) {
  const std::size_t end = at + token.size();
  return text.substr(at).starts_with(token) &&
         (word_end(text, at) <= end ||
          (is_digit(text[end]) && !is_latin_or_greek(decode_utf8(token, 0).value)));
}

}  // namespace

NotationParser::NotationParser(const spec::Calculus& calculus, Forest& forest, SourcePtr source,
                               Span span, Mode mode, const Limits& limits)
    : judgments_(calculus.judgments),
      grammar_(calculus.grammar),
      forest_(forest),
      source_(std::move(source)),
      text_(source_->slice({0, span.end})),
      begin_(span.begin),
      mode_(mode),
      furthest_(span.begin) {
  check_nesting(limits.nesting);
}

NotationParser::NotationParser(const Grammar& grammar, Forest& forest, SourcePtr source)
    : grammar_(grammar),
      forest_(forest),
      source_(std::move(source)),
      text_(source_->text),
      begin_(0),
      mode_(Mode::Goal) {}

void NotationParser::check_nesting(std::size_t limit) const {
  std::size_t depth = 0;
  for (std::size_t at = skip(begin_); at < text_.size(); at = skip(at + 1)) {
    const char next = text_[at];
    if (next == '"') {
      for (++at; at < text_.size() && text_[at] != '"' && text_[at] != '\n'; ++at) {
        at += text_[at] == '\\' ? 1 : 0;
      }
    } else if (next == '\'' && at + 2 < text_.size() && text_[at + 2] == '\'') {
      at += 2;
    } else if ((next == '(' || next == '[' || next == '{') && ++depth > limit) {
      throw_nesting_limit(source_, {at, at + 1}, limit);
    } else if ((next == ')' || next == ']' || next == '}') && depth > 0) {
      --depth;
    }
  }
}

void NotationParser::use_functions(const std::vector<JudgmentId>& judgments) {
  for (const JudgmentId id : judgments) {
    if (judgments_[id].is_function) {
      functions_.push_back(id);
    }
  }
}

std::size_t NotationParser::skip(std::size_t at) const {
  if (at < text_.size() && text_[at] > '#' && text_[at] != '-' && (text_[at] & 0x80) == 0) {
    return at;
  }
  at = skip_spaces(text_, at);
  const std::string_view comment = mode_ == Mode::Program ? "--" : "#";
  while (text_.substr(at).starts_with(comment)) {
    at = skip_spaces(text_, std::min(text_.find('\n', at), text_.size()));
  }
  return at;
}

std::string_view NotationParser::word_at(std::size_t at) const {
  return text_.substr(at, word_end(text_, at) - at);
}

bool NotationParser::reaches(std::size_t at) {
  if (at > furthest_) {
    furthest_ = at;
    wanted_tokens_.clear();
    wanted_sorts_.clear();
  }
  return at == furthest_;
}

std::optional<std::size_t> NotationParser::literal(std::string_view token, std::size_t at,
                                                   bool required) {
  at = skip(at);
  if (stands_at(text_, at, token)) {
    return at + token.size();
  }
  if (const CodePoint sign = decode_utf8(token, 0); is_lenient_ && is_greek(sign.value) &&
                                                    sign.length == token.size() &&
                                                    text_.substr(at).starts_with(token)) {
    return at + token.size();  // As in `μX. T`.
  }
  for (const std::string_view alias :
       is_lenient_ ? aliases_of(token) : std::vector<std::string_view>()) {
    if (stands_at(text_, at, alias) && !is_token(alias)) {
      return at + alias.size();
    }
  }
  if (reaches(at) && required) {
    wanted_tokens_.emplace_back(token);
  }
  return std::nullopt;
}

std::vector<std::string_view> NotationParser::aliases_of(std::string_view token) const {
  std::vector<std::string_view> found;
  for (const Alias& alias : kAliases) {
    const auto is_rival = [&](const Alias& other) {
      return &other != &alias && other.ascii == alias.ascii && is_token(other.symbol);
    };
    if (alias.ascii == token) {
      found.push_back(alias.symbol);
    } else if (alias.symbol == token && std::ranges::none_of(kAliases, is_rival)) {
      found.push_back(alias.ascii);
    }
  }
  return found;
}

bool NotationParser::is_token(std::string_view text) const {
  const auto has_it = [&](const Notation& notation) {
    return std::ranges::any_of(
        notation, [&](const Piece& piece) { return !piece.is_place() && piece.text == text; });
  };
  const auto is_written_with_it = [&](const spec::Judgment& judgment) {
    return !judgment.calculus.empty() && has_it(judgment.notation);
  };
  return (mode_ == Mode::Rule && (text == "in" || text == "notin" || text == "!=")) ||
         std::ranges::any_of(grammar_.productions, has_it, &Production::notation) ||
         std::ranges::any_of(judgments_, is_written_with_it);
}

bool NotationParser::mentions(std::string_view token) const {
  const auto is_there = [&](std::string_view each) {
    return text().find(each) != std::string_view::npos;
  };
  return is_there(token) || (is_lenient_ && std::ranges::any_of(aliases_of(token), is_there));
}

bool NotationParser::at_end(std::size_t at) {
  at = skip(at);
  reaches(at);
  return at == text_.size();
}

std::optional<std::vector<const Tree*>> NotationParser::complete(const Notation& notation,
                                                                 std::size_t at) {
  for (Sequence& sequence : pieces(notation, 0, notation.size(), {{.end = at}})) {
    if (at_end(sequence.end)) {
      return std::move(sequence.places);
    }
  }
  return std::nullopt;
}

const Tree* NotationParser::whole(SortId sort) {
  do {
    for (const Reading& reading : term(sort, begin_)) {
      if (at_end(reading.end)) {
        return reading.tree;
      }
    }
  } while (try_harder());
  fail();
}

bool NotationParser::try_harder() {
  if (is_thorough_ || (is_lenient_ && !has_cut_corners_)) {
    return false;
  }
  memo_.clear();
  is_thorough_ = std::exchange(is_lenient_, true);
  return true;
}

std::vector<NotationParser::Reading> NotationParser::term(SortId sort, std::size_t at) {
  return readings(sort, 0, at);
}

const NotationParser::Readings& NotationParser::readings(SortId sort, int precedence,
                                                         std::size_t at) {
  at = skip(at);
  const std::uint64_t key = std::uint64_t{at} << 32 | std::uint64_t{sort} << 16 | precedence;
  const auto [entry, is_new] = memo_.try_emplace(key);
  Memo& memo = entry->second;
  Readings& found = memo.readings;
  if (!is_new) {
    memo.is_left_recursive = memo.is_left_recursive || !memo.is_finished;
    has_cut_corners_ = has_cut_corners_ || !memo.is_finished;
    return found;
  }
  if (is_thorough_) {
    memo_keys_.push_back(key);
  }
  const std::size_t older = memo_keys_.size();
  check_stack();
  if (grammar_.sorts[sort].leaf) {
    add_holes(sort, at, found);
    if (const std::optional<Reading> reading = leaf(sort, at)) {
      found.push_back(*reading);
    }
  } else if (grammar_.sorts[sort].sequence) {
    found = sequences(sort, at);
  } else {
    found = with_operators(sort, precedence, at, first_operands(sort, precedence, at));
  }
  if (is_thorough_ && memo.is_left_recursive) {
    grow(found, sort, precedence, at, older);
  }
  memo.is_finished = true;
  if (found.empty() && reaches(at)) {
    wanted_sorts_.push_back(sort);
  }
  return found;
}

// Reads the term again, with the readings so far for where it starts with itself, until no more
// come. What has been found at this place since it began rests on those, and is forgotten.
void NotationParser::grow(Readings& seed, SortId sort, int precedence, std::size_t at,
                          std::size_t older) {
  for (std::size_t known = 0; seed.size() > known;) {
    known = seed.size();
    for (; memo_keys_.size() > older; memo_keys_.pop_back()) {
      if (memo_keys_.back() >> 32 == at) {
        memo_.erase(memo_keys_.back());
      }
    }
    Readings operands = seed;
    std::ranges::copy(first_operands(sort, precedence, at), std::back_inserter(operands));
    seed = with_operators(sort, precedence, at, operands);
  }
}

NotationParser::Readings NotationParser::first_operands(SortId sort, int precedence,
                                                        std::size_t at) {
  Readings found;
  if (mode_ == Mode::Rule) {
    add_rule_forms(sort, at, found);
  }
  add_holes(sort, at, found);
  const Sort& declared = grammar_.sorts[sort];
  for (const ConstructorId id : declared.productions) {
    const Production& production = grammar_.productions[id];
    if ((production.removed && mode_ != Mode::Rule) ||
        (production.internal && mode_ == Mode::Program)) {
      continue;
    }
    if (production.joins && mode_ != Mode::Rule) {
      add_joined(id, at, found);
    }
    if (!production.is_open_left()) {
      if (production.precedence >= precedence || production.is_binder_like()) {
        add_production(id, 0, {.end = at}, at, found);
      }
    } else if (declared.empty) {
      const Tree* empty = forest_.apply(*declared.empty, {}, {at, at});
      add_production(id, 2, {{empty}, at}, at, found);
    }
  }
  if (const auto inside = literal("(", at)) {
    for (const Reading& reading : readings(sort, 0, *inside)) {
      if (const auto end = literal(")", reading.end, true)) {
        found.push_back({reading.tree, *end});
      }
    }
  }
  if (precedence > 0) {
    // `f -1` is a subtraction, so a negative number is an operand only in parentheses.
    std::erase_if(found, [&](const Reading& reading) {
      return text_[at] == '-' && reading.tree->children.size() == 1 &&
             reading.tree->children[0]->number < 0;
    });
  }
  return found;
}

void NotationParser::add_holes(SortId sort, std::size_t at, Readings& found) {
  for (const std::string& text : holes_) {
    const std::optional<std::size_t> end = literal(text, at);
    if (end &&
        (grammar_.is_metavariable(sort, text) || grammar_.sorts_of_metavariable(text).empty())) {
      found.push_back({forest_.constant(kHole, 0, text, {at, *end}), *end});
    }
  }
}

// `{a: A, b: B}` is `{a: A} & {b: B}`.
void NotationParser::add_joined(ConstructorId joiner, std::size_t at, Readings& found) {
  const ConstructorId item = grammar_.productions[joiner].joins.value_or(0);
  const Notation& notation = grammar_.productions[item].notation;
  const Tree* joined = nullptr;
  for (std::optional<std::size_t> next = literal(notation.front().text, at); next;) {
    const std::vector<Sequence> items = pieces(notation, 1, notation.size() - 1, {{.end = *next}});
    const auto whole = std::ranges::find_if(items, [&](const Sequence& each) {
      return literal(",", each.end) || literal(notation.back().text, each.end);
    });
    if (whole == items.end()) {
      return;
    }
    const Tree* last = forest_.apply(item, whole->places, {*next, whole->end});
    const std::optional<std::size_t> end = literal(notation.back().text, whole->end);
    if (joined != nullptr && end) {
      found.push_back({forest_.apply(joiner, {joined, last}, {at, *end}), *end});
    }
    joined = joined == nullptr ? last : forest_.apply(joiner, {joined, last}, {at, whole->end});
    next = literal(",", whole->end);
  }
}

void NotationParser::add_rule_forms(SortId sort, std::size_t at, Readings& found) {
  if (const std::optional<Reading> reading = metavariable(sort, at)) {
    found.push_back(*reading);
  }
  for (const JudgmentId id : functions_) {
    const spec::Judgment& function = judgments_[id];
    if (function.outputs[0] != sort) {
      continue;
    }
    const std::size_t own = function.notation.size() - 2 * function.shared;
    for (Sequence& call : with_shared(function, pieces(function.notation, 0, own, {{.end = at}}))) {
      const Tree* tree = forest_.add({.kind = Tree::Kind::Call,
                                      .index = id,
                                      .sort = sort,
                                      .span = {at, call.end},
                                      .children = std::move(call.places)});
      found.push_back({tree, call.end});
    }
  }
  add_plugs(sort, at, found);
  if (!grammar_.sorts[sort].leaf && text_.substr(at).starts_with('[')) {
    add_substitutions(sort, at, found);
  }
}

void NotationParser::add_substitutions(SortId sort, std::size_t at, Readings& found) {
  const auto add = [&](SortId replacement, SortId names) {
    const Notation notation{{"["}, {"", replacement}, {"/"}, {"", names}, {"]"}};
    const std::vector<Sequence> prefixes = pieces(notation, 0, notation.size(), {{.end = at}});
    for (Sequence& whole : advance(prefixes, {"", sort}, kAtomic, false)) {
      const Tree* tree = forest_.add({.kind = Tree::Kind::Substitution,
                                      .sort = sort,
                                      .span = {at, whole.end},
                                      .children = std::move(whole.places)});
      found.push_back({tree, whole.end, whole.precedence});
    }
    if (prefixes.empty()) {
      add_simultaneous(sort, replacement, names, at, found);
    }
  };
  std::set<SortId> renamed;
  const std::vector<SortId> within = grammar_.sorts_within(sort);
  for (const SortId inner : within) {
    for (const ConstructorId id : grammar_.sorts[inner].productions) {
      if (const Production& variable = grammar_.productions[id]; variable.is_variable) {
        renamed.insert(variable.places[0]);
        add(variable.places[0], variable.places[0]);
        add(inner, variable.places[0]);
      }
    }
  }
  for (const SortId inner : within) {
    if (grammar_.sorts[inner].leaf == kName && !renamed.contains(inner)) {
      add(inner, inner);
    }
  }
}

void NotationParser::add_production(ConstructorId id, std::size_t first_piece, Sequence start,
                                    std::size_t at, Readings& found) {
  const Production& production = grammar_.productions[id];
  const Piece& next = production.notation[first_piece];
  if (!next.is_place() && !literal(next.text, start.end)) {
    return;
  }
  const bool is_context = grammar_.sorts[production.sort].empty.has_value();
  std::vector<Sequence> sequences{std::move(start)};
  for (std::size_t i = first_piece; i < production.notation.size() && !sequences.empty(); ++i) {
    sequences = advance(sequences, production.notation[i], production.precedence_at(i), is_context);
  }
  for (Sequence& sequence : sequences) {
    if (production.is_variable && sequence.places[0]->kind == Tree::Kind::Name &&
        grammar_.sorts[production.sort].keywords.contains(sequence.places[0]->text)) {
      continue;
    }
    const int edge = production.is_open_right() ? sequence.precedence : kAtomic;
    found.push_back({forest_.apply(id, std::move(sequence.places), {at, sequence.end}),
                     sequence.end, std::min(production.precedence, edge)});
  }
}

NotationParser::Readings NotationParser::with_operators(SortId sort, int precedence, std::size_t at,
                                                        const Readings& operands) {
  std::map<std::size_t, Reading> by_end;
  for (const Reading& operand : operands) {
    by_end.emplace(operand.end, operand);
  }
  // Longer readings join the map while it is walked, and are extended in their turn.
  for (const auto& [end, left] : by_end) {
    Readings longer;
    for (const ConstructorId id : grammar_.sorts[sort].productions) {
      const Production& production = grammar_.productions[id];
      if (production.is_open_left() && (!production.removed || mode_ == Mode::Rule) &&
          production.precedence >= precedence && left.precedence >= production.precedence_at(0)) {
        add_production(id, 1, {{left.tree}, end}, at, longer);
      }
    }
    if (mode_ == Mode::Rule && grammar_.is_context(sort)) {
      add_context_forms(left, longer);
    }
    for (const Reading& reading : longer) {
      by_end.emplace(reading.end, reading);
    }
  }
  const std::size_t most = readings_kept(by_end.size());
  Readings longest;
  for (auto entry = by_end.rbegin(); entry != by_end.rend() && longest.size() < most; ++entry) {
    longest.push_back(entry->second);
  }
  return longest;
}

std::size_t NotationParser::readings_kept(std::size_t found) {
  const std::size_t usual = mode_ == Mode::Program ? kReadingsOfProgram : kReadingsOfLine;
  const std::size_t most = is_thorough_ ? found : usual;
  has_cut_corners_ = has_cut_corners_ || found > most;
  reading_count_ += is_thorough_ ? found : 0;
  if (reading_count_ > kMostReadings) {
    give_up();
  }
  return most;
}

std::vector<NotationParser::Sequence> NotationParser::pieces(const Notation& notation,
                                                             std::size_t first, std::size_t last,
                                                             std::vector<Sequence> starts) {
  for (std::size_t i = first; i < last && !starts.empty(); ++i) {
    std::vector<Sequence> next = advance(starts, notation[i], 0, true);
    // A context that is left out may take its semicolon with it.
    if (notation[i].text == ";" && i > 0 && notation[i - 1].is_place()) {
      std::ranges::copy_if(starts, std::back_inserter(next), [](const Sequence& start) {
        return !start.places.empty() &&
               start.places.back()->span.begin == start.places.back()->span.end;
      });
    }
    if (notation[i].is_place()) {
      if (const std::optional<ConstructorId> empty = grammar_.sorts[notation[i].sort].empty) {
        for (Sequence& start : starts) {
          start.places.push_back(forest_.apply(*empty, {}, {start.end, start.end}));
          next.push_back(std::move(start));
        }
      }
    }
    starts = std::move(next);
  }
  return starts;
}

std::vector<NotationParser::Sequence> NotationParser::advance(const std::vector<Sequence>& starts,
                                                              const Piece& piece, int precedence,
                                                              bool delegating) {
  std::vector<Sequence> next;
  std::set<std::size_t> ends;  // Only if there may be many.
  for (const Sequence& start : starts) {
    const auto add = [&](const Reading& reading) {
      if (is_thorough_ ? !ends.insert(reading.end).second
                       : std::ranges::find(next, reading.end, &Sequence::end) != next.end()) {
        return;
      }
      next.push_back({start.places, reading.end, reading.precedence});
      if (reading.tree != nullptr) {
        next.back().places.push_back(reading.tree);
      }
    };
    if (!piece.is_place()) {
      if (const auto end = literal(piece.text, start.end, start.end > begin_)) {
        add({nullptr, *end});
      }
      continue;
    }
    if (delegating && delegate_) {
      std::ranges::for_each(delegate_(piece.sort, start.end), add);
    }
    std::ranges::for_each(readings(piece.sort, precedence, start.end), add);
  }
  return next;
}

}  // namespace fand
