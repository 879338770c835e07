#include "checker/base/console.h"

#include "checker/base/diagnostic.h"

namespace fand {

Console Console::recording(std::string& text, std::size_t most_bytes) {
  return {[&text, most_bytes](std::string_view more) {
    if (text.append(more).size() > most_bytes) {
      throw_output_limit("the program's output", most_bytes);
    }
  }};
}

}  // namespace fand
