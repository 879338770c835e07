#include "checker/figures/latex_text.h"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "checker/base/text.h"

namespace fand {
namespace {

// `\fandFit` shrinks what is still too wide, since widths are only estimated.
constexpr std::array<std::pair<std::string_view, std::string_view>, 13> kMacros{{
    {"Size", R"({\small})"},
    {"Keyword", R"([1]{\textsf{\upshape #1}})"},
    {"Name", R"([1]{\textit{#1}})"},
    {"String", R"([1]{\texttt{\upshape #1}})"},
    {"Rule", R"([1]{\textsc{\footnotesize #1}})"},
    {"Abbreviation", R"([1]{\boldsymbol{#1}})"},
    {"Derivation", R"([1]{\mathcal{D}_{#1}})"},
    {"Failed", R"([1]{\boxed{#1}\;\textsf{\bfseries fails}})"},
    {"Untried", R"([1]{[\,#1\,]})"},
    {"Fit",
     R"([1]{\begingroup\sbox0{#1}\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi\endgroup})"},
    {"Tree", R"([2]{\leavevmode\vbox{#1\hbox{\fandFit{#2}}}\hskip 2em plus 1fil\relax})"},
    {"Line", R"([1]{\par{\raggedright\noindent\hangindent 2em\relax$#1$\par}})"},
    {"Form",
     R"([2]{\par\addvspace{\bigskipamount}\noindent\fandFit{\fbox{$#1$}\quad\textit{#2}}\par\nobreak})"},
}};

std::string_view greek(char32_t character) {
  static const std::vector<std::string_view> kSmall = split_words(
      "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi circ pi rho "
      "varsigma sigma tau upsilon phi chi psi omega");
  constexpr std::u32string_view kCapitals = U"ΓΔΘΛΞΠΣΦΨΩ";
  static const std::vector<std::string_view> kLarge =
      split_words("Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega");
  if (character >= U'α' && character <= U'ω') {
    return kSmall[character - U'α'];
  }
  const std::size_t place = kCapitals.find(character);
  return place == std::u32string_view::npos ? "" : kLarge[place];
}

// Those that pdflatex sets with no further package.
bool is_latin(char32_t character) {
  return (character >= U'À' && character <= U'ÿ' &&
          std::u32string_view(U"ÐðÞþ×÷").find(character) == std::u32string_view::npos) ||
         std::u32string_view(U"ĆćČčĚěĞğŁłŃńŇňŐőŒœŘřŚśŞşŠšŰűŹźŻżŽž").find(character) !=
             std::u32string_view::npos;
}

std::string escaped(char32_t character) {
  if (character >= 0x80) {
    if (!greek(character).empty()) {
      return fmt::format("\\ensuremath{{\\{}}}", greek(character));
    }
    const std::span<const Glyph> glyphs = all_glyphs();
    if (const auto glyph = std::ranges::find(glyphs, encode_utf8(character), &Glyph::character);
        glyph != glyphs.end()) {
      return fmt::format("\\ensuremath{{{}}}", glyph->latex);
    }
    return is_latin(character)
               ? encode_utf8(character)
               : fmt::format("{{[}}U+{:04X}{{]}}", static_cast<std::uint32_t>(character));
  }
  // The typewriter font has every ASCII character in its place, and a group ends a ligature.
  const auto ascii = static_cast<char>(character);
  if (std::string_view(R"(%$#&_^~{}\"<>|`)").find(ascii) != std::string_view::npos) {
    return fmt::format("\\texttt{{\\char{}}}", static_cast<int>(ascii));
  }
  if (std::string_view("-,'[]=").find(ascii) != std::string_view::npos) {
    return {'{', ascii, '}'};
  }
  return ascii <= ' ' || ascii == '\x7F' ? "\\ " : std::string{ascii};
}

// `seam` goes between parts that are short enough for any line.
std::string escaped_in_parts(std::string_view text, std::string_view seam) {
  constexpr std::size_t kLongestPart = 16;
  std::string latex;
  std::size_t count = 0;
  for (std::size_t at = 0; at < text.size();
       at += std::max<std::size_t>(decode_utf8(text, at).length, 1)) {
    const CodePoint next = decode_utf8(text, at);
    count += next.value < 0x80 || is_latin(next.value) ? 1 : kLongestPart / 2;
    if (count > kLongestPart) {
      latex += seam;
      count = 1;
    }
    latex += escaped(next.length == 0 ? U'\uFFFD' : next.value);
  }
  return latex;
}

// With `may_break`, in parts that a line can end between.
std::string in_font(std::string_view macro, std::string_view text, bool may_break) {
  const std::string opening = fmt::format("\\fand{}{{", macro);
  return opening + escaped_in_parts(text, may_break ? "}\\allowbreak" + opening : "") + "}";
}

// A single letter is set as mathematics.
std::string name_latex(std::string_view name, bool may_break) {
  const std::size_t primes = name.find_last_not_of('\'') + 1;
  const CodePoint first = decode_utf8(name, 0);
  std::string latex = in_font("Name", name.substr(0, primes), may_break);
  if (first.length == primes && !greek(first.value).empty()) {
    latex = fmt::format("{{\\{}}}", greek(first.value));
  } else if (name.substr(0, primes) == "ℓ") {
    latex = "{\\ell}";
  } else if (primes == 1 && name[0] != '_') {
    latex = name.substr(0, 1);
  }
  return latex.append(name.substr(primes));
}

std::string plain_latex(const std::string& text) {
  if (text.size() == 1 && std::string_view("{}%#$").find(text[0]) != std::string_view::npos) {
    return "\\" + text;
  }
  if (text.size() == 1 && (is_digit(text[0]) || text == "(" || text == ")")) {
    return text;
  }
  const bool is_math = text.size() == 1 &&
                       std::string_view("[]+-=<>|/.,:;!?@").find(text[0]) != std::string_view::npos;
  return is_math ? "{" + text + "}" : in_font("String", text, false);
}

std::string symbol_latex(const Symbol& symbol, bool may_break) {
  const std::string subscript = symbol.subscript.empty() ? "" : "_{" + symbol.subscript + "}";
  switch (symbol.kind) {
    case Symbol::Kind::Space:
      return may_break ? "\\;\\allowbreak " : "\\;";
    case Symbol::Kind::Glyph:
      return fmt::format("{{\\fand{}}}", symbol.glyph->macro);
    case Symbol::Kind::Latex:
      return "{" + symbol.latex + "}";
    case Symbol::Kind::Plain:
      return plain_latex(symbol.text) + (may_break && symbol.text == ")" ? "\\allowbreak " : "");
    case Symbol::Kind::Keyword:
      return in_font("Keyword", symbol.text, may_break);
    case Symbol::Kind::Name:
      return name_latex(symbol.text, may_break) + subscript;
    case Symbol::Kind::Text:
      return in_font("String", symbol.text, may_break);
    case Symbol::Kind::Abbreviation:
      return fmt::format("\\fandAbbreviation{{{}}}{}", name_latex(symbol.text, false), subscript);
    default:
      return fmt::format("\\fandDerivation{{{}}}", symbol.subscript);
  }
}

}  // namespace

std::string latex_escaped(std::string_view text) {
  return escaped_in_parts(text, "");
}

std::string latex_formula(const Formula& formula, bool may_break) {
  constexpr std::size_t kLongestLine = 200;  // TeX reads a line into a buffer of fixed size.
  std::string latex;
  std::size_t line_start = 0;
  for (const Symbol& symbol : formula) {
    latex += symbol_latex(symbol, may_break);
    if (latex.size() > line_start + kLongestLine) {
      line_start = latex.append("%\n").size();
    }
  }
  return latex;
}

std::string latex_file(const std::string& body, const LatexOptions& options) {
  constexpr std::array kPackages{"mathpartir", "bussproofs", "ebproof"};
  const std::string packages = fmt::format("\\usepackage{{amsmath,amssymb,graphicx,{}}}\n",
                                           kPackages.at(static_cast<std::size_t>(options.package)));
  std::string macros;
  for (const auto& [name, definition] : kMacros) {
    macros += fmt::format("\\providecommand{{\\fand{}}}{}\n", name, definition);
  }
  for (const Glyph& glyph : all_glyphs()) {
    if (body.find(fmt::format("{{\\fand{}}}", glyph.macro)) != std::string::npos) {
      macros += fmt::format("\\providecommand{{\\fand{}}}{{{}}}\n", glyph.macro, glyph.latex);
    }
  }
  const std::string group = "\\begingroup\\fandSize\n" + body + "\\par\\endgroup\n";
  if (!options.is_standalone) {
    return "% Written by fand. It needs " + packages + macros + group;
  }
  const bool is_usual = options.width == kOneColumn || options.width == kTwoColumns;
  const std::string page =
      is_usual ? ""
               : fmt::format("\\usepackage[paperwidth={}pt,textwidth={}pt]{{geometry}}\n",
                             options.width + 100, options.width);
  return fmt::format(
      "\\documentclass{}{{article}}\n{}{}\\raggedbottom\n{}\\begin{{document}}\n{}\\end{{document}}"
      "\n",
      options.width == kTwoColumns ? "[twocolumn]" : "", packages, page, macros, group);
}

}  // namespace fand
