#include "checker/output/diagnostic_text.h"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "checker/base/text.h"

namespace fand {
namespace {

constexpr std::size_t kWindowBytes = 120;
constexpr std::size_t kLeadBytes = 40;

// Control characters would act on the terminal, so they are shown as symbols.
std::string visible(std::string_view text) {
  constexpr char32_t kControlPictures = 0x2400;
  std::string shown;
  for (const char byte : text) {
    if (byte == '\t') {
      shown += "    ";
    } else if (static_cast<unsigned char>(byte) < ' ') {
      shown += encode_utf8(kControlPictures + byte);
    } else {
      shown += byte;
    }
  }
  return shown;
}

std::size_t character_start(const Source& source, std::size_t offset) {
  while (offset < source.text.size() && (source.text[offset] & 0xC0) == 0x80) {
    --offset;
  }
  return offset;
}

// The part of a label's line that is shown: all of it, unless it is very long.
Span window_for(const Source& source, Span span) {
  const Span line = source.line_around(span.begin);
  const bool near_start = span.begin - line.begin < kWindowBytes - kLeadBytes / 2;
  const bool fits = line.end - line.begin <= kWindowBytes;
  const std::size_t begin = fits || near_start ? line.begin : span.begin - kLeadBytes;
  const std::size_t end = std::min<std::size_t>(line.end, begin + kWindowBytes);
  return {character_start(source, begin), character_start(source, end)};
}

class Renderer {
 public:
  Renderer(const Diagnostic& diagnostic, bool colour) : diagnostic_(diagnostic), colour_(colour) {}

  std::string render() {
    text_ = (diagnostic_.status == Status::Yes
                 ? paint("1;33", fmt::format("warning[{}]", diagnostic_.code_name()))
                 : paint("1;31", fmt::format("error[{}]", diagnostic_.code_name()))) +
            paint("1", ": " + visible(diagnostic_.message)) + "\n";
    if (diagnostic_.source) {
      add_snippets(*diagnostic_.source);
    }
    for (const std::string& note : diagnostic_.notes) {
      add_line("", '=', "note: " + visible(note));
    }
    if (!diagnostic_.advice.empty()) {
      add_line("", '=', "help: " + visible(diagnostic_.advice));
    }
    return text_;
  }

 private:
  [[nodiscard]] std::string paint(std::string_view style, const std::string& text) const {
    return colour_ ? fmt::format("\033[{}m{}\033[0m", style, text) : text;
  }

  void add_line(std::string_view number, char bar, const std::string& content) {
    text_ += paint("1;34", fmt::format("{:>{}} {}", number, gutter_, bar));
    text_ += content.empty() ? "\n" : " " + content + "\n";
  }

  void add_snippets(const Source& source) {
    std::map<std::size_t, std::vector<const Label*>> by_window;
    for (const Label& label : diagnostic_.labels) {
      by_window[window_for(source, label.span).begin].push_back(&label);
      gutter_ = std::max(gutter_, std::to_string(source.position(label.span.begin).line).size());
    }
    const Position place = source.position(diagnostic_.labels.front().span.begin);
    text_ += fmt::format("{:{}}{} {}:{}:{}\n", "", gutter_, paint("1;34", "-->"),
                         visible(source.name), place.line, place.column);
    add_line("", '|', "");
    for (const auto& [begin, labels] : by_window) {
      add_snippet(source, labels);
    }
  }

  void add_snippet(const Source& source, const std::vector<const Label*>& labels) {
    const Span window = window_for(source, labels.front()->span);
    const Span line = source.line_around(window.begin);
    const std::string lead = window.begin > line.begin ? "…" : "";
    add_line(std::to_string(source.position(window.begin).line), '|',
             lead + visible(source.slice(window)) + (window.end < line.end ? "…" : ""));
    for (const Label* label : labels) {
      const Span marked{label->span.begin, std::min(label->span.end, window.end)};
      const std::string before = lead + visible(source.slice({window.begin, marked.begin}));
      const std::size_t width = display_width(visible(source.slice(marked)));
      const bool primary = label == &diagnostic_.labels.front();
      std::string marks(std::max<std::size_t>(width, 1), primary ? '^' : '-');
      if (!label->text.empty()) {
        marks += " " + visible(label->text);
      }
      add_line("", '|',
               std::string(display_width(before), ' ') + paint(primary ? "1;31" : "1;34", marks));
    }
  }

  const Diagnostic& diagnostic_;
  bool colour_;
  std::size_t gutter_ = 1;
  std::string text_;
};

}  // namespace

std::string diagnostic_text(const Diagnostic& diagnostic, bool colour) {
  std::string text = Renderer(diagnostic, colour).render();
  for (const Diagnostic& other : diagnostic.others) {
    text += "\n" + Renderer(other, colour).render();
  }
  return text;
}

}  // namespace fand
