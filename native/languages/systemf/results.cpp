#include "native/languages/systemf/results.h"

#include "checker/base/deep_stack.h"
#include "checker/base/diagnostic.h"
#include "checker/languages/systemf/result_text.h"
#include "native/runtime/result_format.h"

namespace fand::native {
namespace {

using runtime::Directive;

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

}  // namespace fand::native
