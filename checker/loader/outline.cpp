#include "checker/loader/outline.h"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "checker/base/text.h"

namespace fand {
namespace {

constexpr std::array<std::string_view, 18> kKeywords{
    "extends", "uses",    "remove",    "rename",   "prefer",  "typeset",
    "sort",    "context", "judgment",  "function", "explain", "program",
    "engine",  "claims",  "disclaims", "prove",    "lemma",   "solve"};

std::string_view first_word(std::string_view text) {
  std::size_t end = 0;
  while (end < text.size() && space_length(text, end) == 0) {
    ++end;
  }
  return text.substr(0, end);
}

bool is_keyword(std::string_view word) {
  return std::ranges::find(kKeywords, word) != kKeywords.end();
}

bool is_wording(std::string_view line) {
  return line.starts_with("error:") || line.starts_with("error at ") || line.starts_with("help:");
}

// A rule's line, or a theorem's, with the name that stands before or after it.
struct Bar {
  bool is_double = false;
  std::string_view name;
};

// Where the stroke that starts at `at` ends, if it is at least three characters long.
std::optional<std::size_t> stroke_end(std::string_view line, std::size_t at,
                                      std::u32string_view strokes) {
  std::size_t count = 0;
  for (CodePoint next = decode_utf8(line, at);
       strokes.find(next.value) != std::u32string_view::npos; next = decode_utf8(line, at)) {
    at += next.length;
    ++count;
  }
  return count >= 3 ? std::optional(at) : std::nullopt;
}

std::optional<Bar> bar_in(std::string_view line) {
  const bool is_arrow =
      line.starts_with("---") && line.substr(line.find_last_of('-', 3) + 1).starts_with('>');
  const std::string_view word = first_word(line);
  for (const bool is_double : {false, true}) {
    const std::u32string_view strokes = is_double ? U"=═" : U"-─–—";
    if (const std::optional<std::size_t> end = stroke_end(line, 0, strokes); end && !is_arrow) {
      return Bar{is_double, trim(line.substr(*end))};
    }
    if (stroke_end(line, skip_spaces(line, word.size()), strokes) == line.size()) {
      return Bar{is_double, word};
    }
  }
  return std::nullopt;
}

bool is_bar(std::string_view line) {
  return bar_in(line).has_value();
}

// A line that starts with an arrow or `=` goes on from the one before.
bool continues(std::string_view line) {
  const std::string_view word = first_word(line);
  return word == "=" || (word.ends_with('>') && word.find_first_not_of("~-=>") == word.npos);
}

std::string_view without_comment(std::string_view line) {
  bool in_string = false;
  for (std::size_t at = 0; at < line.size(); ++at) {
    const std::string_view three = line.substr(at, 3);
    if (!in_string && (three == "'#'" || three == R"('"')")) {
      at += 2;
    } else if (line[at] == '"') {
      in_string = !in_string;
    } else if (in_string && line[at] == '\\') {
      ++at;
    } else if (!in_string && line[at] == '#') {
      return trim(line.substr(0, at));
    }
  }
  return line;
}

// Comments are dropped, and a blank line is kept as an empty one.
std::vector<Line> lines_of(const SourcePtr& file, Complaints& complaints) {
  std::vector<Line> lines;
  const std::string_view text = file->text;
  for (std::size_t begin = 0; begin < text.size();) {
    const std::size_t end = std::min(text.find('\n', begin), text.size());
    const std::string_view raw = trim(text.substr(begin, end - begin));
    const std::string_view line = without_comment(raw);
    begin = end + 1;
    const bool follows_text = !lines.empty() && !lines.back().text.empty();
    if (is_wording(raw)) {
      complaints.attempt({}, [&] {
        if (!follows_text) {
          fail_at(file, raw, Code::RuleSyntax, "these words follow no premise");
        }
        lines.back().wording.push_back(raw);
      });
    } else if (follows_text && continues(line)) {
      lines.back().text = {lines.back().text.data(), line.data() + line.size()};
    } else if (raw.empty() || !line.empty()) {
      lines.push_back({line, {}});
    }
  }
  return lines;
}

class Outliner {
 public:
  Outliner(const SourcePtr& file, Complaints& complaints)
      : file_(file), complaints_(complaints), lines_(lines_of(file, complaints)) {}

  std::vector<Block> blocks() {
    std::vector<Block> blocks;
    while (next_ < lines_.size()) {
      if (peek().empty()) {
        ++next_;
        continue;
      }
      const std::string_view declared = declared_ahead();
      const bool is_read = complaints_.attempt(declared, [&] {
        blocks.push_back(is_keyword(first_word(peek())) || starts_late_keyword() ? declaration()
                                                                                 : rule());
      });
      while (!is_read && paragraph_goes_on()) {
        ++next_;
      }
    }
    return blocks;
  }

 private:
  [[nodiscard]] std::string_view peek() const {
    return next_ < lines_.size() ? lines_[next_].text : std::string_view();
  }

  [[nodiscard]] bool paragraph_goes_on() const {
    return !peek().empty() && !is_keyword(first_word(peek())) && !is_bar(peek());
  }

  [[nodiscard]] bool leads_to_bar() const {
    std::size_t line = next_;
    while (line < lines_.size() && !lines_[line].text.empty() &&
           !is_keyword(first_word(lines_[line].text)) && !is_bar(lines_[line].text)) {
      ++line;
    }
    return line < lines_.size() && is_bar(lines_[line].text);
  }

  // These words were not always keywords, so a premise may start with one.
  [[nodiscard]] bool starts_late_keyword() const {
    constexpr std::array<std::string_view, 6> kLate{"index", "map",    "shared",
                                                    "mode",  "decide", "diverging"};
    return std::ranges::count(kLate, first_word(peek())) > 0 && !leads_to_bar();
  }

  // If the paragraph ahead cannot be read, this text's words are left undeclared.
  [[nodiscard]] std::string_view declared_ahead() const {
    std::size_t last = next_;
    while (last + 1 < lines_.size() && lines_[last + 1].text.starts_with('|') &&
           lines_[last + 1].text.find("::") != std::string_view::npos) {
      ++last;
    }
    const std::string_view text(peek().begin(), lines_[last].text.end());
    return text.find("::") == std::string_view::npos ? "" : text;
  }

  Block declaration() {
    Block block{first_word(peek()), lines_[next_++], {}};
    block.head.text = trim(block.head.text.substr(block.keyword.size()));
    if (block.head.text.empty()) {
      fail_at(file_, block.keyword, Code::RuleSyntax,
              fmt::format("`{}` needs something after it", block.keyword));
    }
    const bool has_productions = declares_sort(block);
    while (paragraph_goes_on() && (block.keyword == "function" ||
                                   (block.keyword == "explain" && first_word(peek()) == "when") ||
                                   (has_productions && first_word(peek()) == "|"))) {
      block.body.push_back(lines_[next_++]);
    }
    return block;
  }

  Block rule() {
    Block block;
    while (paragraph_goes_on()) {
      block.body.push_back(lines_[next_++]);
    }
    if (!is_bar(peek())) {
      const std::string_view line = block.body.front().text;
      const std::string advice = suggestion(first_word(line), {kKeywords.begin(), kKeywords.end()});
      if (line.starts_with("--")) {
        fail_at(file_, line, Code::RuleSyntax, "in a rule file, a comment starts with `#`",
                "`--` is for programs");
      }
      if (first_word(line) == "|") {
        fail_at(file_, line, Code::RuleSyntax, "this constructor belongs to no sort",
                "a sort's constructors follow it with no blank line between");
      }
      fail_at(file_, line, Code::RuleSyntax, "this is neither a declaration nor part of a rule",
              advice.empty() ? "a rule's premises are followed by a line `------ Name`" : advice);
    }
    const std::string_view bar = lines_[next_++].text;
    const auto [is_theorem, name] = bar_in(bar).value_or(Bar());
    block.head.text = name;
    if (split_words(block.head.text).size() != 1) {
      fail_at(file_, bar, Code::RuleSyntax, "a rule needs a name, of one word, after its line");
    }
    if (!paragraph_goes_on()) {
      fail_at(file_, bar, Code::RuleSyntax, "this rule has no conclusion under its line");
    }
    block.premises = block.body.size();
    block.keyword = is_theorem ? "theorem" : "";
    do {
      block.body.push_back(lines_[next_++]);
    } while (paragraph_goes_on() && (is_theorem || !(leads_to_bar() || starts_late_keyword())));
    return block;
  }

  const SourcePtr& file_;
  Complaints& complaints_;
  std::vector<Line> lines_;
  std::size_t next_ = 0;
};

}  // namespace

bool declares_sort(const Block& block) {
  return block.keyword == "sort" || block.keyword == "context" || block.keyword == "map";
}

std::vector<Block> outline(const SourcePtr& file, Complaints& complaints) {
  return Outliner(file, complaints).blocks();
}

std::vector<Block> outline(const SourcePtr& file) {
  Complaints complaints;
  std::vector<Block> blocks = outline(file, complaints);
  complaints.throw_if_any();
  return blocks;
}

void fail_at(const SourcePtr& file, std::string_view part, Code code, std::string message,
             std::string help) {
  throw Error(
      Diagnostic(code, std::move(message)).at(file, file->span_of(part)).help(std::move(help)));
}

}  // namespace fand
