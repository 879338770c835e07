#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/figures/markup.h"

namespace fand {
namespace {

// The fonts that show an SVG are wider than TeX's, so the text is set a little smaller.
constexpr std::string_view kStyle =
    "text{font:8.2px 'Latin Modern Roman','STIX Two Text','Times New Roman',serif;white-space:pre}"
    ".k{font-family:'Latin Modern Sans',Helvetica,Arial,sans-serif;font-size:7.8px}"
    ".n{font-style:italic}"
    ".s{font-family:monospace;font-size:7.6px}"
    ".a{font-style:italic;font-weight:bold}"
    ".i{font-size:6px;font-style:normal}"
    ".r{font-size:7px;fill:#345}"
    ".fails{fill:#b00;font-weight:bold}"
    ".untried{fill:#888}"
    "line{stroke:#000;stroke-width:.4}";

std::string_view characters_of(const Symbol& symbol) {
  switch (symbol.kind) {
    case Symbol::Kind::Glyph:
      return symbol.glyph->character;
    case Symbol::Kind::Space:
      return " ";
    case Symbol::Kind::Derivation:
      return "D";
    default:
      return symbol.text;
  }
}

// A class of `kStyle`, or nothing.
std::string_view font_of(Symbol::Kind kind) {
  switch (kind) {
    case Symbol::Kind::Keyword:
      return "k";
    case Symbol::Kind::Name:
      return "n";
    case Symbol::Kind::Text:
      return "s";
    case Symbol::Kind::Abbreviation:
    case Symbol::Kind::Derivation:
      return "a";
    default:
      return "";
  }
}

class SvgWriter {
 public:
  explicit SvgWriter(double width) : page_width_(width) {}

  void add(const Figure& figure) {
    for (std::size_t place = 0; place < figure.trees.size(); ++place) {
      const ProofBox& tree = figure.trees[place];
      if (place > 0) {
        write_line({{.kind = Symbol::Kind::Derivation, .subscript = std::to_string(place)},
                    {Symbol::Kind::Plain, ":"}},
                   kMargin, bottom_ += kLine, "start");
      }
      bottom_ += static_cast<double>(tree.height + 1) * kLine;
      draw(tree, kMargin, bottom_ - kLine / 2);
      right_ = std::max(right_, kMargin + tree.width);
    }
    for (const Formula& entry : figure.legend) {
      Formula line;
      for (const Symbol& symbol : entry) {
        line.push_back(symbol);
        const bool ends = &symbol == &entry.back();
        if (ends || (symbol.kind == Symbol::Kind::Space && width_of(line) > 0.85 * page_width_)) {
          right_ = std::max(right_, kMargin + width_of(line));
          write_line(std::exchange(line, Formula(6, {Symbol::Kind::Space})), kMargin,
                     bottom_ += kLine, "start");
        }
      }
    }
  }

  [[nodiscard]] std::string text() const {
    constexpr double kScale = 1.8;
    const double width = right_ + kMargin;
    const double height = bottom_ + kMargin;
    return fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" width="{:.0f}" height="{:.0f}" viewBox="0 0 {:.0f} {:.0f}" xml:space="preserve">)"
        "\n<style>{}</style>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
        width * kScale, height * kScale, width, height, kStyle, body_);
  }

 private:
  static constexpr double kLine = 13;
  static constexpr double kMargin = 8;

  static std::string span(const Symbol& symbol) {
    const std::string text = markup_escaped(characters_of(symbol));
    const std::string_view font = font_of(symbol.kind);
    return (font.empty() ? text : fmt::format(R"(<tspan class="{}">{}</tspan>)", font, text)) +
           (symbol.subscript.empty()
                ? ""
                : fmt::format(R"(<tspan class="i" baseline-shift="-1.5">{}</tspan>)",
                              symbol.subscript));
  }

  void write_line(const Formula& line, double x, double y, std::string_view anchor,
                  std::string_view style = "") {
    body_ += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}"{}>)", x, y, anchor,
                         style.empty() ? "" : fmt::format(R"( class="{}")", style));
    std::ranges::for_each(line, [&](const Symbol& symbol) { body_ += span(symbol); });
    body_ += "</text>\n";
  }

  // Gives where its last line starts and ends.
  std::pair<double, double> draw(const ProofBox& box, double left, double baseline) {
    const double middle = left + (box.width - rule_name_width(box.rule)) / 2;
    const std::string_view style =
        box.outcome == Derivations::Outcome::Fails
            ? "fails"
            : (box.outcome == Derivations::Outcome::Untried ? "untried" : "");
    double half = 0;
    for (auto line = box.lines.rbegin(); line != box.lines.rend(); ++line, baseline -= kLine) {
      write_line(*line, middle, baseline, "middle", style);
      half = std::max(half, width_of(*line) / 2);
    }
    double above = -kPremiseGap;
    std::ranges::for_each(box.premises,
                          [&](const ProofBox& premise) { above += premise.width + kPremiseGap; });
    std::pair bar(middle - half, middle + half);
    double next = middle - above / 2;
    for (const ProofBox& premise : box.premises) {
      const auto [begin, end] = draw(premise, next, baseline);
      bar = {std::min(bar.first, begin), std::max(bar.second, end)};
      next += premise.width + kPremiseGap;
    }
    if (box.is_elided) {
      write_line({{Symbol::Kind::Plain, "⋮"}}, middle, baseline, "middle");
    }
    if (box.has_bar) {
      body_ += fmt::format(R"(<line x1="{0:.1f}" x2="{1:.1f}" y1="{2:.1f}" y2="{2:.1f}"/>)",
                           bar.first, bar.second, baseline + 4);
      write_line({{Symbol::Kind::Plain, box.rule}}, bar.second + 2, baseline + 6, "start", "r");
    }
    return {middle - half, middle + half};
  }

  double page_width_;
  double right_ = 0;
  double bottom_ = 0;
  std::string body_;
};

}  // namespace

std::string markup_escaped(std::string_view text) {
  std::string escaped;
  for (std::size_t at = 0; at < text.size();) {
    const CodePoint next = decode_utf8(text, at);
    if (next.length == 0 || (next.value < ' ' && next.value != '\n') || next.value == 0xFFFE ||
        next.value == 0xFFFF) {
      escaped += "\uFFFD";
    } else if (std::u32string_view(U"&<>\"").find(next.value) != std::u32string_view::npos) {
      escaped += fmt::format("&#{};", static_cast<int>(next.value));
    } else {
      escaped += text.substr(at, next.length);
    }
    at += std::max<std::size_t>(next.length, 1);
  }
  return escaped;
}

std::string figures_svg(const std::vector<Figure>& figures, double width) {
  SvgWriter writer(width);
  std::ranges::for_each(figures, [&](const Figure& figure) { writer.add(figure); });
  return writer.text();
}

}  // namespace fand
