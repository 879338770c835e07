#include "native/results.h"

#include "checker/base/deep_stack.h"
#include "checker/base/diagnostic.h"
#include "checker/output/result_text.h"
#include "checker/polyr/value_text.h"
#include "native/runtime/result_format.h"

namespace fand::native {
namespace {

using runtime::Directive;
using runtime::fields_of;

class FormatBuilder {
 public:
  FormatBuilder(const TargetSyntax& syntax, ResultLayout layout)
      : syntax_(syntax), layout_(std::move(layout)) {}

  std::string format_of(Term target_type) && {
    add(target_type);
    add_literal(layout_.after);
    return std::move(format_);
  }

 private:
  void add(Directive directive) { format_ += static_cast<char>(directive); }

  void add_literal(std::string_view text) {
    for (const char character : text) {
      add(Directive::Literal);
      format_ += character;
    }
  }

  void add(Term type) {
    check_stack();
    if (syntax_.form(type) == TargetForm::PairType) {
      add(Directive::Pair);
      add(type->child(0));
      add(type->child(1));
      return;
    }
    const ResultLayout::Part& part = layout_.parts.at(next_++);
    add_literal(part.before);
    add(part.is_shown ? directive_for(syntax_.form(type)) : Directive::Hidden);
  }

  [[nodiscard]] Directive directive_for(TargetForm type) const {
    switch (type) {
      case TargetForm::IntType:
        return Directive::Integer;
      case TargetForm::BoolType:
        return Directive::Boolean;
      case TargetForm::CharType:
        return layout_.is_bare ? Directive::BareCharacter : Directive::Character;
      case TargetForm::StringType:
        return layout_.is_bare ? Directive::BareText : Directive::Text;
      default:
        return Directive::Hidden;
    }
  }

  const TargetSyntax& syntax_;
  ResultLayout layout_;
  std::size_t next_ = 0;
  std::string format_;
};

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

}  // namespace

ResultForm result_form(const Calculus& calculus, Term type, Term target_type,
                       std::size_t most_bytes) {
  const TargetSyntax syntax(calculus.grammar);
  const std::string format =
      FormatBuilder(syntax, result_layout(calculus, type, target_type, most_bytes))
          .format_of(target_type);
  return {format, [format, most_bytes](runtime::Word value) {
            std::string text;
            runtime::ResultWriter(format, [&](std::string_view piece) {
              if (text.append(piece).size() > most_bytes) {
                throw_output_limit("the result", most_bytes);
              }
            }).write(value);
            return text;
          }};
}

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

}  // namespace fand::native
