#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "checker/registry/surface.h"

// All that the checker knows of particular languages, it learns here.

namespace fand {

// An operation that a rule file takes by declaring it `primitive`, with this name and such sorts.
struct PrimitiveOffer {
  // Beside the kinds of leaf: a sort with constructors, the same one wherever it stands; and any
  // other such sort.
  static constexpr Leaf kTerm = kHole;
  static constexpr Leaf kList = kNote;

  std::string_view name;
  std::vector<Leaf> inputs;
  std::vector<Leaf> outputs;
  Primitive primitive;
};

// Every language is asked about every calculus, and gives these answers if it is none of its own.
class Language {
 public:
  Language() = default;
  Language(const Language&) = delete;
  Language& operator=(const Language&) = delete;
  virtual ~Language() = default;

  [[nodiscard]] virtual const Surface* surface() const { return nullptr; }
  [[nodiscard]] virtual std::vector<PrimitiveOffer> primitives() const { return {}; }

  // Whether its interpreter, and its compiler, do what the calculus's rules say.
  [[nodiscard]] virtual bool interprets(const Calculus& /*calculus*/) const { return false; }
  [[nodiscard]] virtual bool compiles(const Calculus& /*calculus*/) const { return false; }
  // Whether programs are terms of a target, so that checking one verifies it too.
  [[nodiscard]] virtual bool is_own_target(const Calculus& /*calculus*/) const { return false; }
  // The typing judgment for elaborations, if it is the language's own and unchanged.
  [[nodiscard]] virtual std::optional<JudgmentId> target_typing(
      const Calculus& /*calculus*/) const {
    return std::nullopt;
  }

  // An elaboration that behaves alike, and does less work.
  virtual Term simplified(Store& /*store*/, Term elaboration) const { return elaboration; }
  // A value as `run` prints it. `type` may be null.
  virtual std::optional<std::string> result_text(const Calculus& /*calculus*/, Term /*type*/,
                                                 Term /*value*/, std::size_t /*most_bytes*/) const {
    return std::nullopt;
  }
};

#define FAND_LANGUAGE(language, generators, frontend, oracle) const Language& language();
#include "checker/registry/languages.def"
#undef FAND_LANGUAGE

const std::vector<const Language*>& languages();

// Those of the languages, and last the declared notation.
const std::vector<const Surface*>& surfaces();
const Surface& surface_of(const spec::Calculus& calculus);
// For a command or a file that names none.
std::string default_calculus();

// Whether anything but its own rules may run the calculus's programs.
bool has_reference(const Calculus& calculus);
bool can_be_compiled(const Calculus& calculus);

}  // namespace fand
