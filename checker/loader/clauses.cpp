#include "checker/loader/clauses.h"

#include <algorithm>
#include <utility>

#include "checker/base/text.h"
#include "checker/terms/metavariables.h"

namespace fand {
namespace {

std::string_view from_to(std::string_view first, std::string_view last) {
  return {first.begin(), last.end()};
}

// What follows these words at the start of the text, if they stand there and something does.
std::optional<std::string_view> after_words(std::string_view text, std::string_view words) {
  const std::vector<std::string_view> wanted = split_words(words);
  const std::vector<std::string_view> found = split_words(text);
  if (found.size() <= wanted.size() || !std::equal(wanted.begin(), wanted.end(), found.begin())) {
    return std::nullopt;
  }
  return from_to(found[wanted.size()], found.back());
}

bool is_for_all(const Clause& clause) {
  return clause.kind == Clause::Kind::ForAll || clause.kind == Clause::Kind::ForAllPositions;
}

template <typename Read>
auto unless_faulty(const Read& read) -> std::optional<decltype(read())> {
  try {
    return read();
  } catch (const Error& error) {
    if (error.diagnostic.status == Status::Undecided) {
      throw;
    }
    return std::nullopt;
  }
}

}  // namespace

std::vector<Clause> ClauseReader::read(std::span<const Line> lines) {
  lines_ = lines;
  units_.clear();
  parts_.clear();
  for (std::size_t number = 0; number < lines.size(); ++number) {
    split(lines[number], number);
  }
  is_dead_end_.assign(units_.size(), false);
  if (!read_from(0)) {
    report_faults();
  }
  for (const Part& part : parts_) {
    const std::string_view text = part.clause.line->text;
    parts.push_back(
        {file_, file_->span_of(part.marker.empty() ? text : from_to(part.marker, text))});
  }
  return nest();
}

void ClauseReader::split(const Line& line, std::size_t number) {
  constexpr std::ptrdiff_t kWideGap = 3;
  const std::size_t first = units_.size();
  for (const std::string_view word : split_words(line.text)) {
    const std::string_view gap = units_.size() == first
                                     ? std::string_view()
                                     : std::string_view(units_.back().text.end(), word.begin());
    if (units_.size() == first || std::ssize(gap) >= kWideGap ||
        gap.find('\t') != std::string_view::npos || word == "then" || word == "or") {
      units_.push_back({word, number});
    } else {
      units_.back().text = from_to(units_.back().text, word);
    }
  }
  if (units_.size() == first) {
    units_.push_back({line.text, number});
  }
}

// The rest of the line is tried first, then less, and then more.
bool ClauseReader::read_from(std::size_t unit) {
  constexpr std::size_t kMostUnits = 24;
  if (unit == units_.size() || is_dead_end_[unit]) {
    return unit == units_.size();
  }
  const auto is_on_a_later_line = [&](const Unit& each) { return each.line > units_[unit].line; };
  const auto line_end =
      static_cast<std::size_t>(std::ranges::find_if(units_, is_on_a_later_line) - units_.begin());
  std::vector<std::size_t> ends{line_end};
  for (std::size_t end = unit + 1; end <= std::min(units_.size(), unit + kMostUnits); ++end) {
    ends.push_back(end);
  }
  ends.erase(std::remove(ends.begin() + 1, ends.end(), line_end), ends.end());
  for (const std::size_t end : ends) {
    const Unit& last = units_[end - 1];
    std::optional<Part> part = try_part(from_to(units_[unit].text, last.text));
    if (!part) {
      continue;
    }
    const bool ends_its_line = end == units_.size() || units_[end].line != last.line;
    if (ends_its_line) {
      part->clause.line =
          &made_.emplace_back(Line{part->clause.line->text, lines_[last.line].wording});
    }
    part->line = units_[unit].line;
    parts_.push_back(std::move(*part));
    if (read_from(end)) {
      return true;
    }
    parts_.pop_back();
  }
  is_dead_end_[unit] = true;
  return false;
}

std::optional<ClauseReader::Part> ClauseReader::try_part(std::string_view text) {
  return unless_faulty([&] { return read_part(text); });
}

// The calculus's own notation comes first, so none of these words is reserved.
ClauseReader::Part ClauseReader::read_part(std::string_view text) {
  for (const std::string_view marker : {"then", "or"}) {
    const std::optional<std::string_view> rest = after_words(text, marker);
    if (rest && !unless_faulty([&] { return parse_(text); })) {
      return {text.substr(0, marker.size()), read_clause(*rest)};
    }
  }
  return {{}, read_clause(text)};
}

Clause ClauseReader::read_clause(std::string_view text) {
  Clause clause;
  try {
    clause.statement = parse_(text);
  } catch (const Error& error) {
    const std::optional<std::string_view> domain = after_words(text, "for all");
    const std::optional<std::string_view> items = after_words(text, "distinct");
    const std::optional<std::string_view> witnesses =
        text.starts_with("∃") ? trim(text.substr(std::string_view("∃").size()))
                              : after_words(text, "exists");
    if (error.diagnostic.status == Status::Undecided) {
      throw;
    }
    if (domain && calculus_.grammar.indices.contains(*domain)) {
      clause = {.kind = Clause::Kind::ForAllPositions, .index = std::string(*domain)};
    } else if (domain) {
      clause = {.kind = Clause::Kind::ForAll, .statement = parse_(*domain)};
    } else if (items) {
      clause = read_items(Clause::Kind::Distinct, *items);
    } else if (witnesses) {
      clause = read_items(Clause::Kind::Exists, *witnesses);
    } else if (std::optional<Clause> range = read_range(text)) {
      clause = std::move(*range);
    } else {
      throw;
    }
  }
  clause.line = &made_.emplace_back(Line{text, {}});
  return clause;
}

std::optional<Clause> ClauseReader::read_range(std::string_view text) {
  for (const std::string_view word : split_words(calculus_.grammar.indices.empty() ? "" : text)) {
    if (dots_length(word, 0) != word.size()) {
      continue;
    }
    if (auto range = unless_faulty([&] {
          return Clause{.kind = Clause::Kind::Range,
                        .statement = parse_(trim({word.end(), text.end()})),
                        .first = parse_(trim({text.begin(), word.begin()}))};
        })) {
      return range;
    }
  }
  return std::nullopt;
}

Clause ClauseReader::read_items(Clause::Kind kind, std::string_view items) {
  const Grammar& grammar = calculus_.grammar;
  const bool is_distinct = kind == Clause::Kind::Distinct;
  Clause clause{.kind = kind};
  std::vector<const Tree*>& trees = clause.statement.inputs;
  bool is_in_range = false;
  for (std::size_t at = 0; at < items.size() || is_in_range || trees.empty();
       at = skip_spaces(items, at)) {
    at = items.substr(at).starts_with(',') && !trees.empty() ? skip_spaces(items, at + 1) : at;
    if (dots_length(items, at) > 0 && !trees.empty() && !is_in_range) {
      is_in_range = true;
      at += dots_length(items, at);
      continue;
    }
    const std::optional<MetavariableWord> word = read_metavariable(grammar, items, at);
    if (!word ||
        (is_distinct && !trees.empty() && !grammar.is_metavariable(trees[0]->sort, word->root))) {
      fail_at(file_, at < items.size() ? items.substr(at) : items, Code::RuleSyntax,
              is_distinct
                  ? "`distinct` takes metavariables of one sort, as in `distinct l1, ..., ln`"
                  : "`exists` takes metavariables, and what is said of them goes on later lines");
    }
    const std::string_view item = items.substr(at, word->end - at);
    at = word->end;
    const SortId sort = trees.empty() || !is_distinct ? grammar.sorts_of_metavariable(word->root)[0]
                                                      : trees[0]->sort;
    trees.push_back(forest_.add({.kind = Tree::Kind::Metavariable,
                                 .sort = sort,
                                 .span = file_->span_of(item),
                                 .text = word->name}));
    if (std::exchange(is_in_range, false)) {
      trees.end()[-2] = forest_.range(trees.end()[-2], trees.back(), trees.back());
      trees.pop_back();
    }
  }
  return clause;
}

std::size_t ClauseReader::column_of(const Part& part) const {
  const std::string_view start = part.marker.empty() ? part.clause.line->text : part.marker;
  return file_->position(file_->span_of(start).begin).column;
}

// A `then` belongs to the nearest `for all` that starts further left, or else to the outermost.
Clause ClauseReader::nest_from(std::size_t& next) {
  const Part& head = parts_[next++];
  Clause clause = head.clause;
  if (!is_for_all(clause)) {
    return clause;
  }
  std::vector<Clause>& body = clause.bodies.emplace_back();
  while (next < parts_.size() && parts_[next].marker == "then" &&
         (head.marker != "then" || column_of(parts_[next]) > column_of(head))) {
    body.push_back(nest_from(next));
  }
  if (body.empty()) {
    fail_at(file_, clause.line->text, Code::RuleSyntax,
            "`for all` needs a line that starts with `then`");
  }
  clause.line = &made_.emplace_back(
      Line{from_to(clause.line->text, body.back().line->text), clause.line->wording});
  return clause;
}

std::vector<Clause> ClauseReader::nest() {
  std::vector<Clause> clauses;
  std::size_t line_start = 0;  // The first of the clauses that an `or` would be an alternative to.
  bool is_in_alternative = false;
  for (std::size_t next = 0; next < parts_.size();) {
    const Part& part = parts_[next];
    const bool shares_line = next > 0 && parts_[next - 1].line == part.line;
    if (part.marker == "then" || (part.marker == "or" && clauses.empty())) {
      fail_at(
          file_, part.marker, Code::RuleSyntax,
          part.marker == "or" ? "this `or` follows no line" : "this `then` follows no `for all`");
    }
    Clause clause = nest_from(next);
    if (part.marker == "or" && !is_in_alternative) {
      const auto begin = clauses.begin() + static_cast<std::ptrdiff_t>(line_start);
      Clause choice{
          .kind = Clause::Kind::Or, .line = begin->line, .bodies = {{begin, clauses.end()}}};
      clauses.erase(begin, clauses.end());
      clauses.push_back(std::move(choice));
    }
    is_in_alternative = part.marker == "or" || (is_in_alternative && shares_line);
    if (!is_in_alternative) {
      line_start = shares_line ? line_start : clauses.size();
      clauses.push_back(std::move(clause));
      continue;
    }
    Clause& choice = clauses.back();
    choice.line = &made_.emplace_back(Line{from_to(choice.line->text, clause.line->text), {}});
    (part.marker == "or" ? choice.bodies.emplace_back() : choice.bodies.back())
        .push_back(std::move(clause));
  }
  return clauses;
}

// Of a line that fails, the part to blame is the one whose fault lies furthest in.
void ClauseReader::report_faults() {
  Complaints complaints;
  for (const Line& line : lines_) {
    const std::vector<Unit> all = std::exchange(units_, {});
    split(line, 0);
    is_dead_end_.assign(units_.size(), false);
    const std::span<const Line> lines = std::exchange(lines_, std::span(&line, 1));
    if (!read_from(0)) {
      std::size_t furthest = units_.size() - 1;
      while (furthest > 0 && !is_dead_end_[furthest]) {
        --furthest;
      }
      complaints.attempt({}, [&] { read_part(from_to(units_[furthest].text, line.text)); });
    }
    lines_ = lines;
    units_ = all;
  }
  complaints.throw_if_any();
  fail_at(file_, lines_.front().text, Code::RuleSyntax, "these lines cannot be read");
}

}  // namespace fand
