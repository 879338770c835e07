#include "checker/figures/formula.h"

#include <algorithm>
#include <array>
#include <map>

#include "checker/base/text.h"
#include "checker/notation/printer.h"
#include "checker/terms/metavariables.h"

namespace fand {
namespace {

constexpr std::array kGlyphs{
#define FAND_GLYPH(token, macro, latex, character, width) \
  Glyph{token, macro, latex, character, width},
#include "checker/figures/glyphs.def"
#undef FAND_GLYPH
};

double ems_of(std::string_view text, double letter) {
  double ems = 0;
  for (const char character : text) {
    if (std::string_view("fijlrtI.,:;'!|[]`").find(character) != std::string_view::npos) {
      ems += 0.32;
    } else if (character == '(' || character == ')') {
      ems += 0.39;
    } else if (std::string_view("mwMW+-=<>%@").find(character) != std::string_view::npos) {
      ems += 0.8;
    } else if (character >= 'A' && character <= 'Z') {
      ems += 0.72;
    } else {
      ems += (character & 0x80) != 0 ? 0.35 : letter;
    }
  }
  return ems;
}

Symbol glyph_named(std::string_view macro) {
  return {.kind = Symbol::Kind::Glyph, .glyph = std::ranges::find(kGlyphs, macro, &Glyph::macro)};
}

bool is_quantifier(const Symbol& symbol) {
  return symbol.kind == Symbol::Kind::Glyph &&
         (symbol.glyph->macro == "Forall" || symbol.glyph->macro == "Exists" ||
          symbol.glyph->macro == "Mu");
}

// The end of a literal in quotes that starts here, or else `at`.
std::size_t literal_end(std::string_view text, std::size_t at) {
  const char quote = text[at];
  if (quote != '"' && quote != '\'') {
    return at;
  }
  std::size_t end = at + 1;
  for (std::size_t count = 0;
       end < text.size() && text[end] != quote && (quote == '"' || count < 1); ++count) {
    end += std::max<std::size_t>(read_literal_character(text, end).length, 1);
  }
  return end < text.size() && text[end] == quote ? end + 1 : at;
}

}  // namespace

std::span<const Glyph> all_glyphs() {
  return kGlyphs;
}

double width_of(const Formula& formula) {
  constexpr double kPointsPerEm = 9.3;
  double ems = 0;
  for (const Symbol& symbol : formula) {
    ems += 0.42 * static_cast<double>(symbol.subscript.size());
    switch (symbol.kind) {
      case Symbol::Kind::Space:
        ems += 0.28;
        break;
      case Symbol::Kind::Glyph:
        ems += symbol.glyph->width / 100.0;
        break;
      case Symbol::Kind::Text:
        ems += 0.52 * static_cast<double>(display_width(symbol.text));
        break;
      case Symbol::Kind::Latex:
      case Symbol::Kind::Abbreviation:
      case Symbol::Kind::Derivation:
        ems += symbol.subscript.empty() ? 1.5 : 0.75;
        break;
      default:
        ems += ems_of(symbol.text, symbol.kind == Symbol::Kind::Name ? 0.54 : 0.5);
    }
  }
  return ems * kPointsPerEm;
}

FormulaReader::FormulaReader(const Calculus& calculus)
    : calculus_(calculus), keywords_{"not", "in", "fresh", "for", "all", "then", "or", "distinct"} {
  for (const Sort& sort : calculus.grammar.sorts) {
    keywords_.insert(sort.keywords.begin(), sort.keywords.end());
  }
  for (const Judgment& judgment : calculus.judgments) {
    for (const Piece& piece : judgment.notation) {
      if (!piece.is_place()) {
        keywords_.insert(piece.text);
      }
    }
  }
}

std::string FormulaReader::letter_for(SortId sort) const {
  return word(calculus_.grammar.sorts[sort].metavariables.at(0), Setting::Rule).text;
}

std::optional<Symbol> FormulaReader::special(std::string_view token) const {
  const auto chosen = calculus_.typesetting.find(token);
  const auto* const glyph = chosen == calculus_.typesetting.end()
                                ? std::ranges::find(kGlyphs, token, &Glyph::token)
                                : std::ranges::find(kGlyphs, chosen->second, &Glyph::latex);
  if (glyph != kGlyphs.end()) {
    return Symbol{.kind = Symbol::Kind::Glyph, .glyph = glyph};
  }
  const auto* const drawn = std::ranges::find(kGlyphs, token, &Glyph::character);
  if (chosen == calculus_.typesetting.end() && drawn != kGlyphs.end()) {
    return Symbol{.kind = Symbol::Kind::Glyph, .glyph = drawn};
  }
  if (chosen == calculus_.typesetting.end()) {
    return std::nullopt;
  }
  return Symbol{.kind = Symbol::Kind::Latex, .text = std::string(token), .latex = chosen->second};
}

Symbol FormulaReader::word(std::string_view text, Setting setting) const {
  static const std::map<std::string, std::string, std::less<>> kGreek{
      {"G", "Γ"}, {"D", "Δ"}, {"a", "α"}, {"b", "β"}, {"r", "ρ"}};
  if (keywords_.contains(text)) {
    return special(text).value_or(Symbol{Symbol::Kind::Keyword, std::string(text)});
  }
  const std::size_t primes = text.find_last_not_of('\'') + 1;
  const std::size_t digits = text.find_last_not_of("0123456789", primes - 1) + 1;
  std::string stem(text.substr(0, digits));
  const std::vector<SortId> sorts = calculus_.grammar.sorts_of_metavariable(text);
  if (setting == Setting::Rule && !sorts.empty() && kGreek.contains(stem)) {
    const Sort& sort = calculus_.grammar.sorts[sorts[0]];
    stem = sort.empty || sort.leaf == kName ? kGreek.at(stem) : stem;
  }
  return {Symbol::Kind::Name, stem.append(text.substr(primes)),
          std::string(text.substr(digits, primes - digits))};
}

std::size_t FormulaReader::read_sign(std::string_view text, std::size_t at,
                                     Formula& formula) const {
  constexpr std::size_t kLongestToken = 4;
  for (std::size_t end = std::min(at + kLongestToken, text.size()); end > at; --end) {
    if (const std::optional<Symbol> symbol = special(text.substr(at, end - at))) {
      formula.push_back(*symbol);
      return end;
    }
  }
  const std::size_t length = std::max<std::size_t>(decode_utf8(text, at).length, 1);
  formula.push_back({Symbol::Kind::Plain, std::string(text.substr(at, length))});
  return at + length;
}

Formula FormulaReader::read(std::string_view text, Setting setting, bool is_lookup) const {
  Formula formula;
  for (std::size_t at = 0, end = 0; at < text.size(); at = end) {
    if (text[at] == kAbbreviationMark) {
      end = text.find(kAbbreviationMark, at + 1) + 1;
      formula.push_back({.kind = Symbol::Kind::Abbreviation,
                         .number = std::stoul(std::string(text.substr(at + 1, end - at)))});
    } else if (end = skip_spaces(text, at); end > at) {
      if (formula.empty() || !is_quantifier(formula.back())) {
        formula.push_back({Symbol::Kind::Space});
      }
    } else if (at > 0 && text.substr(at - 1).starts_with(" \\ ")) {
      formula.push_back(glyph_named("Without"));
      end = at + 1;
    } else if (const std::size_t dots = dots_length(text, at);
               dots > 0 && !calculus_.grammar.indices.empty()) {
      formula.push_back(glyph_named("Dots"));
      end = at + dots;
    } else if (const auto named = setting == Setting::Rule
                                      ? read_metavariable(calculus_.grammar, text, at)
                                      : std::nullopt;
               named && !keywords_.contains(text.substr(at, named->end - at))) {
      end = named->end;
      formula.push_back(word(named->is_indexed ? named->stem() : named->name, setting));
      formula.back().subscript += named->is_indexed ? named->subscript : "";
    } else if (end = word_end(text, at); end > at) {
      formula.push_back(word(text.substr(at, end - at), setting));
    } else if (end = literal_end(text, at); end > at) {
      formula.push_back({Symbol::Kind::Text, std::string(text.substr(at, end - at))});
    } else {
      end = read_sign(text, at, formula);
    }
  }
  const auto membership = std::ranges::find(formula.rbegin(), formula.rend(), "in", &Symbol::text);
  if (is_lookup && membership != formula.rend() && text.find("∈") == std::string_view::npos) {
    *membership = glyph_named("In");
  }
  return formula;
}

}  // namespace fand
