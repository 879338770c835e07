#include "checker/base/source.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <optional>
#include <system_error>

#include <fmt/core.h>

#include "checker/base/diagnostic.h"
#include "checker/base/text.h"

namespace fand {
namespace {

enum class ByteOrder : std::uint8_t { Little, Big };

// Without a byte-order mark, UTF-16 shows in the zero halves of its first two characters.
std::optional<ByteOrder> utf16_order(std::string_view bytes) {
  const auto half_zero = [&](std::size_t zero, std::size_t other) {
    return bytes.size() >= 4 && bytes[zero] == 0 && bytes[zero + 2] == 0 && bytes[other] != 0 &&
           bytes[other + 2] != 0;
  };
  if (bytes.starts_with("\xFF\xFE") || half_zero(1, 0)) {
    return ByteOrder::Little;
  }
  if (bytes.starts_with("\xFE\xFF") || half_zero(0, 1)) {
    return ByteOrder::Big;
  }
  return std::nullopt;
}

// A lone surrogate or half a unit becomes invalid UTF-8, to be reported with its position.
std::string from_utf16(std::string_view bytes, ByteOrder order) {
  const auto unit = [&](std::size_t at) -> char32_t {
    const auto first = static_cast<unsigned char>(bytes[at]);
    const auto second = static_cast<unsigned char>(bytes[at + 1]);
    return order == ByteOrder::Big ? (first << 8 | second) : (second << 8 | first);
  };
  std::string text;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    char32_t value = unit(at);
    if ((value >> 10) == 0x36 && at + 3 < bytes.size() && (unit(at + 2) >> 10) == 0x37) {
      at += 2;
      value = 0x10000 + ((value & 0x3FF) << 10) + (unit(at) & 0x3FF);
    }
    text += encode_utf8(value);
  }
  return bytes.size() % 2 == 0 ? text : text + '\xFF';
}

std::string with_plain_line_ends(std::string_view text) {
  std::string plain;
  plain.reserve(text.size());
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] != '\r') {
      plain += text[at];
    } else if (!text.substr(at + 1).starts_with('\n')) {
      plain += '\n';
    }
  }
  return plain;
}

void require_text(const Source& source) {
  if (source.text.find('\0') != std::string::npos) {
    throw Error(
        Diagnostic(Code::NotText, fmt::format("`{}` is a binary file, not text", source.name)));
  }
  for (std::size_t at = 0; at < source.text.size();) {
    const std::size_t length = decode_utf8(source.text, at).length;
    if (length == 0) {
      const auto valid =
          std::make_shared<Source>(Source{source.name, source.text.substr(0, at) + "\uFFFD"});
      const auto byte = static_cast<unsigned char>(source.text[at]);
      throw Error(Diagnostic(Code::BadEncoding, fmt::format("byte 0x{:02X} is not UTF-8", byte))
                      .at(valid, {at, valid->text.size()})
                      .help("if the file is in a legacy encoding such as Latin-1 or "
                            "Windows-1252, save it as UTF-8"));
    }
    at += length;
  }
}

[[noreturn]] void throw_unreadable(const std::string& name, int error) {
  const std::string reason = std::generic_category().message(error);
  throw Error(Diagnostic(Code::Unreadable, fmt::format("cannot read `{}`: {}", name, reason)));
}

}  // namespace

Position Source::position(std::size_t offset) const {
  const std::string_view before = std::string_view(text).substr(0, offset);
  const std::string_view on_line = before.substr(line_around(offset).begin);
  const auto starts_character = [](char byte) { return (byte & 0xC0) != 0x80; };
  return {static_cast<std::size_t>(std::ranges::count(before, '\n')) + 1,
          static_cast<std::size_t>(std::ranges::count_if(on_line, starts_character)) + 1};
}

Span Source::line_around(std::size_t offset) const {
  const std::size_t previous = offset == 0 ? std::string::npos : text.rfind('\n', offset - 1);
  const std::size_t begin = previous == std::string::npos ? 0 : previous + 1;
  return {begin, std::min(text.find('\n', offset), text.size())};
}

std::string_view Source::slice(Span span) const {
  return std::string_view(text).substr(span.begin, span.end - span.begin);
}

Span Source::span_of(std::string_view part) const {
  const auto begin = static_cast<std::size_t>(part.data() - text.data());
  return {begin, begin + part.size()};
}

SourcePtr decode_source(std::string name, std::string_view bytes, const Limits& limits) {
  if (bytes.size() > limits.source_bytes) {
    throw Error(Diagnostic(Code::SourceLimit,
                           fmt::format("`{}` is larger than {} bytes", name, limits.source_bytes))
                    .help("raise the limit with --max-source"));
  }
  const std::optional<ByteOrder> order = utf16_order(bytes);
  std::string text = with_plain_line_ends(order ? from_utf16(bytes, *order) : bytes);
  if (constexpr std::string_view kMark = "\uFEFF"; text.starts_with(kMark)) {
    text.erase(0, kMark.size());
  }
  auto source = std::make_shared<Source>(Source{std::move(name), std::move(text)});
  require_text(*source);
  return source;
}

SourcePtr read_source(std::string name, std::istream& stream, const Limits& limits) {
  std::string bytes;
  std::array<char, 1 << 16> block{};
  while (stream && bytes.size() <= limits.source_bytes) {
    stream.read(block.data(), block.size());
    bytes.append(block.data(), static_cast<std::size_t>(stream.gcount()));
  }
  if (stream.bad()) {
    throw_unreadable(name, errno);
  }
  return decode_source(std::move(name), bytes, limits);
}

SourcePtr read_source(const std::filesystem::path& path, const Limits& limits) {
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw_unreadable(path.string(), errno);
  }
  return read_source(path.string(), file, limits);
}

std::optional<Span> calculus_declaration(const Source& source) {
  constexpr std::string_view kKey = "calculus";
  const std::string_view text = source.text;
  for (std::size_t at = skip_spaces(text, 0); text.substr(at).starts_with("--");) {
    const Span line = source.line_around(at);
    const std::string_view comment = trim(source.slice({at + 2, line.end}));
    const std::size_t colon = comment.find(':');
    const std::string_view key = trim(comment.substr(0, colon));
    const auto lower = [](unsigned char each) { return static_cast<char>(std::tolower(each)); };
    if (colon != std::string_view::npos && std::ranges::equal(key, kKey, {}, lower)) {
      // Anywhere else than at the very start, several words are prose.
      const std::string_view name = trim(comment.substr(colon + 1));
      if ((line.begin == 0 && key == kKey) || split_words(name).size() == 1) {
        return name.empty() ? Span{line.end, line.end} : source.span_of(name);
      }
    }
    at = skip_spaces(text, line.end);
  }
  return std::nullopt;
}

std::optional<std::string> declared_calculus(const Source& source) {
  const std::optional<Span> name = calculus_declaration(source);
  return name ? std::optional(std::string(source.slice(*name))) : std::nullopt;
}

}  // namespace fand
