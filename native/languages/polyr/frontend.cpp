#include "native/frontend/frontend.h"

#include "checker/base/deep_stack.h"
#include "checker/languages/polyr/core/value_text.h"
#include "checker/registry/language.h"
#include "native/languages/polyr/index_passing.h"
#include "native/runtime/result_format.h"

namespace fand::native {
namespace {

using runtime::Directive;
using runtime::fields_of;

class WordInspector : public ml::Inspector {
 public:
  std::int64_t integer(Value value) override { return runtime::to_integer(value); }
  std::string_view text(Value value) override { return runtime::text_of(value); }
  Value field(Value record, std::size_t index, Term /*label*/) override {
    return fields_of(record)[index];
  }
  std::pair<std::size_t, Value> variant(Value sum, const std::vector<Term>& /*labels*/) override {
    return {integer(fields_of(sum)[0]), fields_of(sum)[1]};
  }
  std::optional<std::pair<Value, Value>> cell(Value list) override {
    return list == 0 ? std::nullopt
                     : std::optional(std::pair(fields_of(list)[0], fields_of(list)[1]));
  }
};

// An executable prints no result, and an `int` is its exit status. `text` needs the store alive.
ResultForm result_form(const ml::Syntax& syntax, Term scheme, std::size_t most_bytes) {
  const bool is_status = syntax.form(scheme) == ml::Form::IntType;
  const std::string format = is_status ? std::string{static_cast<char>(Directive::ExitStatus)} : "";
  return {
      format, [syntax, scheme, most_bytes](runtime::Word value) {
        WordInspector inspector;
        std::string text;
        on_deep_stack([&] { text = ml::value_text(syntax, scheme, inspector, value, most_bytes); });
        return text;
      }};
}

class PolyrFrontend : public Frontend {
 public:
  [[nodiscard]] bool accepts(const Calculus& calculus) const override {
    return polyr_language().compiles(calculus);
  }

  Lowered lower(Solver& solver, const Answer& checked, const Options& options) const override {
    const ml::Syntax syntax(solver.store());
    return {pass_indices(syntax, checked),
            result_form(syntax, checked.outputs()[0], options.result_bytes)};
  }
};

}  // namespace

const Frontend* polyr_frontend() {
  static const PolyrFrontend kFrontend;
  return &kFrontend;
}

}  // namespace fand::native
