#include "native/languages/systemf/typed/translations.h"

#include <algorithm>

namespace fand::native {

const std::vector<std::string>& closure_conversions() {
  static const std::vector<std::string> kStages{"fix-code", "fix-pack", "closure-passing"};
  return kStages;
}

const std::vector<std::string>& typed_stages() {
  static const std::vector<std::string> kStages{
      "fix-code", "fix-pack", "closure-passing", "constants", "universals", "cps", "erased"};
  return kStages;
}

Term translate(TypedProgram& program, std::string_view stage) {
  if (std::ranges::count(closure_conversions(), stage) > 0) {
    return convert_closures(program, stage);
  }
  if (stage == "erased") {
    return erase_types(program.syntax(), program.term());
  }
  return stage == "cps" ? pass_continuations(program) : encode_existentials(program, stage);
}

}  // namespace fand::native
