#include "oracle/evaluation/result_text.h"

#include <algorithm>

#include "checker/base/deep_stack.h"
#include "checker/base/diagnostic.h"
#include "checker/base/text.h"
#include "checker/terms/printer.h"

namespace fand {
namespace {

class ResultPrinter {
 public:
  ResultPrinter(const Calculus& calculus, std::size_t most_bytes)
      : grammar_(calculus.grammar),
        syntax_(grammar_),
        printer_(grammar_, {.most_bytes = most_bytes}),
        by_type_(!calculus.surface.empty()),
        most_bytes_(most_bytes) {}

  std::string print(Term type, Term value) {
    const Term literal = value->arity == 1 && !value->is_leaf() ? value->child(0) : value;
    const bool is_bare =
        grammar_.productions[value->constructor].notation.size() == 1 && !is(type, "Record");
    if (is_bare && literal->constructor == kString) {
      return std::string(literal->text());
    }
    if (is_bare && literal->constructor == kCharacter) {
      return encode_utf8(static_cast<char32_t>(literal->number()));
    }
    emit(type, value);
    return std::move(text_);
  }

 private:
  struct Component {
    Term type;
    Term value;
  };

  [[nodiscard]] bool is(Term type, std::string_view constructor) const {
    return by_type_ && type != nullptr &&
           grammar_.productions[type->constructor].name == constructor;
  }

  void add(std::string_view text) {
    text_ += text;
    if (text_.size() > most_bytes_) {
      throw_output_limit("the result", most_bytes_);
    }
  }

  void collect(Term type, Term value, std::vector<Component>& components) {
    check_stack();
    if (is(type, "And") && syntax_.form(value) == TargetForm::Pair) {
      collect(type->child(0), value->child(0), components);
      collect(type->child(1), value->child(1), components);
    } else if (components.size() * sizeof(Component) > most_bytes_) {
      throw_output_limit("the result", most_bytes_);
    } else {
      components.push_back({type, value});
    }
  }

  void emit(Term type, Term value) {
    std::vector<Component> components;
    collect(type, value, components);
    const bool one_record = std::ranges::all_of(
        components, [&](const Component& component) { return is(component.type, "Record"); });
    for (const Component& component : components) {
      const bool first = &component == &components.front();
      add(first ? "" : (one_record ? ", " : " ,, "));
      if (!is(component.type, "Record")) {
        emit_atom(component);
        continue;
      }
      add(first || !one_record ? "{" : "");
      add(component.type->child(0)->text());
      add(" = ");
      emit(component.type->child(1), component.value);
      add(&component == &components.back() || !one_record ? "}" : "");
    }
  }

  void emit_atom(const Component& component) {
    const TargetForm form = syntax_.form(component.value);
    if (form == TargetForm::Lam || form == TargetForm::BLam) {
      add("<fun>");
    } else if (form == TargetForm::Pair) {
      add("(");
      emit(nullptr, component.value->child(0));
      add(", ");
      emit(nullptr, component.value->child(1));
      add(")");
    } else {
      add(is(component.type, "Top") ? "top" : printer_.print(component.value));
    }
  }

  const Grammar& grammar_;
  TargetSyntax syntax_;
  Printer printer_;
  bool by_type_;
  std::size_t most_bytes_;
  std::string text_;
};

}  // namespace

std::string result_text(const Calculus& calculus, Term type, Term value, std::size_t most_bytes) {
  return ResultPrinter(calculus, most_bytes).print(type, value);
}

}  // namespace fand
