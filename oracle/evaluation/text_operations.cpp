#include "oracle/evaluation/text_operations.h"

#include <algorithm>
#include <stdexcept>

#include "checker/base/arithmetic.h"
#include "checker/base/diagnostic.h"
#include "checker/base/text.h"

namespace fand {
namespace {

void require(bool holds, const char* failure) {
  if (!holds) {
    throw Error(Diagnostic(Code::RunFailed, failure));
  }
}

std::int64_t leading_integer(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t\n\v\f\r"), text.size()));
  const bool is_negative = text.starts_with('-');
  text.remove_prefix(is_negative || text.starts_with('+') ? 1 : 0);
  std::int64_t number = 0;
  for (; !text.empty() && is_digit(text[0]); text.remove_prefix(1)) {
    number = wrapping_add(wrapping_multiply(number, 10), text[0] - '0');
  }
  return is_negative ? wrapping_subtract(0, number) : number;
}

// Throws a standard exception if an argument is missing, or of another type.
std::vector<Datum> results_of(ir::Op op, const std::vector<Datum>& arguments,
                              const Console& console, std::size_t longest_string) {
  const auto text = [&](std::size_t place) -> const std::string& {
    return std::get<std::string>(arguments.at(place));
  };
  const auto number = [&](std::size_t place) {
    return std::get<std::int64_t>(arguments.at(place));
  };
  switch (op) {
    case ir::Op::Arguments:
      return {console.command_line.begin() + 1, console.command_line.end()};
    case ir::Op::ProgramName:
      return {console.command_line[0]};
    case ir::Op::CompareText:
      return {text(0) < text(1) ? -1 : (text(0) == text(1) ? 0 : 1)};
    case ir::Op::Concatenate: {
      std::string whole;
      for (std::size_t place = 0; place < arguments.size(); ++place) {
        require(whole.append(text(place)).size() <= longest_string, "out of memory");
      }
      return {whole};
    }
    case ir::Op::ShowInteger:
      return {std::to_string(number(0))};
    case ir::Op::ReadLine:
      return {console.read_line()};
    case ir::Op::Output:
      console.write(text(0));
      console.flush();
      return {};
    case ir::Op::TextSize:
      return {std::ssize(text(0))};
    case ir::Op::ByteAt:
      require(number(1) >= 0 && number(1) < std::ssize(text(0)),
              "String.sub: the index is out of bounds");
      return {std::int64_t{static_cast<unsigned char>(text(0)[number(1)])}};
    case ir::Op::Substring:
      require(number(1) >= 0 && number(2) >= 0 && number(1) + number(2) <= std::ssize(text(0)),
              "String.substring: the range is out of bounds");
      return {text(0).substr(number(1), number(2))};
    default:
      return {leading_integer(text(0))};
  }
}

}  // namespace

std::optional<std::vector<Datum>> perform(ir::Op op, const std::vector<Datum>& arguments,
                                          const Console& console, std::size_t longest_string) {
  try {
    return results_of(op, arguments, console, longest_string);
  } catch (const std::bad_variant_access&) {
    return std::nullopt;
  } catch (const std::out_of_range&) {
    return std::nullopt;
  }
}

}  // namespace fand
