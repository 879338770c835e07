#pragma once

#include <array>
#include <charconv>

#include "checker/base/spelling.h"
#include "native/runtime/value.h"

// Values carry no types, so a program comes with a format that says how its result prints.
//
//   format  ::= value literal* | ExitStatus | (nothing, for a result that is not printed)
//   value   ::= literal* (Pair value value | Integer | Boolean | Character | Text | ... | Hidden)
//   literal ::= Literal BYTE

namespace fand::runtime {

enum class Directive : char {
  Literal = '\'',
  Pair = '(',
  Integer = 'i',
  Boolean = 'b',
  Character = 'c',
  Text = 's',
  BareCharacter = 'C',
  BareText = 'S',
  Hidden = '_',
  ExitStatus = 'x',
};

class Digits {
 public:
  explicit Digits(std::int64_t number)
      : size_(std::to_chars(bytes_.begin(), bytes_.end(), number).ptr - bytes_.begin()) {}

  [[nodiscard]] std::string_view text() const { return {bytes_.data(), size_}; }

 private:
  std::array<char, 24> bytes_{};
  std::size_t size_;
};

template <typename Write>
class ResultWriter {
 public:
  ResultWriter(std::string_view format, Write write) : format_(format), write_(write) {}

  void write(Word value) {
    write_literals();
    const auto character = static_cast<char32_t>(to_integer(value));
    switch (static_cast<Directive>(format_[next_++])) {
      case Directive::Pair:
        write(fields_of(value)[0]);
        write(fields_of(value)[1]);
        break;
      case Directive::Integer:
        write_(Digits(to_integer(value)).text());
        break;
      case Directive::Boolean:
        write_(value != 0 ? "true" : "false");
        break;
      case Directive::Character:
        write_quoted(Utf8(character).text(), '\'', write_);
        break;
      case Directive::Text:
        write_quoted(text_of(value), '"', write_);
        break;
      case Directive::BareCharacter:
        write_(Utf8(character).text());
        break;
      case Directive::BareText:
        write_(text_of(value));
        break;
      default:
        break;
    }
    write_literals();
  }

 private:
  void write_literals() {
    for (; next_ < format_.size() && static_cast<Directive>(format_[next_]) == Directive::Literal;
         next_ += 2) {
      write_({&format_[next_ + 1], 1});
    }
  }

  std::string_view format_;
  Write write_;
  std::size_t next_ = 0;
};

}  // namespace fand::runtime
