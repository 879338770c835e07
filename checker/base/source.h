#pragma once

#include <cstdint>
#include <filesystem>
#include <iosfwd>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "checker/base/limits.h"

namespace fand {

// Byte offsets into a source's text.
struct Span {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;

  Span() = default;
  Span(std::size_t from, std::size_t to)
      : begin(static_cast<std::uint32_t>(from)), end(static_cast<std::uint32_t>(to)) {}
  bool operator==(const Span&) const = default;
};

// Both count from one, and a column is a character.
struct Position {
  std::size_t line = 1;
  std::size_t column = 1;
};

// Valid UTF-8, with no byte-order mark, whose lines end in "\n".
struct Source {
  std::string name;
  std::string text;

  [[nodiscard]] Position position(std::size_t offset) const;
  [[nodiscard]] Span line_around(std::size_t offset) const;
  [[nodiscard]] std::string_view slice(Span span) const;
  // `part` must be a view into `text`.
  [[nodiscard]] Span span_of(std::string_view part) const;
};

using SourcePtr = std::shared_ptr<const Source>;

// Accepts UTF-8 and UTF-16, with any line endings. Throws for anything else.
SourcePtr decode_source(std::string name, std::string_view bytes, const Limits& limits = {});
SourcePtr read_source(std::string name, std::istream& stream, const Limits& limits);
SourcePtr read_source(const std::filesystem::path& path, const Limits& limits);

// The name in a line `-- calculus: NAME`, among the comments that a program starts with.
std::optional<Span> calculus_declaration(const Source& source);
std::optional<std::string> declared_calculus(const Source& source);

}  // namespace fand
