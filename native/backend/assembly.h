#pragma once

#include <cstdint>
#include <iterator>
#include <string>
#include <string_view>

#include <fmt/core.h>

namespace fand::native {

// The instructions of one LLVM function, as text.
class Assembly {
 public:
  template <typename... Arguments>
  void add(fmt::format_string<Arguments...> form, Arguments&&... arguments) {
    text += "  ";
    fmt::vformat_to(std::back_inserter(text), form, fmt::make_format_args(arguments...));
    text += '\n';
  }

  // Adds an instruction that has a result, and gives its name.
  template <typename... Arguments>
  std::string value(fmt::format_string<Arguments...> form, Arguments&&... arguments) {
    std::string name = "%r" + std::to_string(++names_);
    add("{} = {}", name, fmt::vformat(form, fmt::make_format_args(arguments...)));
    return name;
  }

  // The address this many words from `base`.
  std::string offset(const std::string& base, std::int64_t words) {
    return words == 0 ? base : value("getelementptr i64, ptr {}, i64 {}", base, words);
  }

  std::string label(std::string_view purpose) { return fmt::format("{}{}", purpose, ++names_); }

  void start(const std::string& label) {
    text += label + ":\n";
    block = label;
  }

  std::string text;
  std::string block = "entry";

 private:
  std::size_t names_ = 0;
};

}  // namespace fand::native
