#include "native/frontend/frontend.h"

#include <algorithm>

#include <fmt/core.h>

namespace fand::native {
namespace {

std::vector<const Frontend*> frontends() {
  std::vector<const Frontend*> all{
#define FAND_LANGUAGE(language, generators, frontend, oracle) frontend(),
#include "checker/registry/languages.def"
#undef FAND_LANGUAGE
  };
  std::erase(all, nullptr);
  return all;
}

}  // namespace

const Frontend* no_frontend() {
  return nullptr;
}

const Frontend& frontend_for(const Calculus& calculus, const std::string& conversion) {
  for (const Frontend* frontend : frontends()) {
    if (!frontend->accepts(calculus)) {
      continue;
    }
    if (!conversion.empty() && std::ranges::count(frontend->conversions(), conversion) == 0) {
      throw Error(Diagnostic(Code::Unsupported,
                             fmt::format("`{}` has no typed translations", calculus.name)));
    }
    return *frontend;
  }
  throw Error(Diagnostic(Code::Unsupported, fmt::format("`{}` cannot be compiled", calculus.name))
                  .note("the compiler takes terms of a built-in target, with its rules unchanged"));
}

std::vector<std::string> all_conversions() {
  std::vector<std::string> names;
  for (const Frontend* frontend : frontends()) {
    std::ranges::move(frontend->conversions(), std::back_inserter(names));
  }
  return names;
}

}  // namespace fand::native
