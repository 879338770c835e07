#pragma once

#include <cstdint>
#include <string>

#include "checker/languages/polyr/core/syntax.h"

namespace fand::ml {

// How one engine's values are read. A value is whatever number the engine likes.
class Inspector {
 public:
  using Value = std::uint64_t;

  Inspector() = default;
  Inspector(const Inspector&) = delete;
  Inspector& operator=(const Inspector&) = delete;
  virtual ~Inspector() = default;

  // A boolean is 0 or 1.
  virtual std::int64_t integer(Value value) = 0;
  virtual std::string_view text(Value value) = 0;
  // Of a record, mutable or not. The label is at `index` in its type.
  virtual Value field(Value record, std::size_t index, Term label) = 0;
  // The place of its constructor among the labels of its type, and its payload.
  virtual std::pair<std::size_t, Value> variant(Value sum, const std::vector<Term>& labels) = 0;
  // The head and the tail.
  virtual std::optional<std::pair<Value, Value>> cell(Value list) = 0;
  // The same for all references to one mutable record.
  virtual Value identity(Value record) { return record; }
};

// A result in MLPolyR's own syntax, except that a string by itself has no quotes. A mutable record
// inside itself is `...`. Throws past `most_bytes`.
std::string value_text(const Syntax& syntax, Term scheme, Inspector& inspector,
                       Inspector::Value value, std::size_t most_bytes);

std::string string_literal(std::string_view text);

}  // namespace fand::ml
