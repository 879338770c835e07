#include "checker/languages/systemf/result_text.h"

#include <algorithm>
#include <utility>

#include "checker/base/deep_stack.h"
#include "checker/base/diagnostic.h"
#include "checker/languages/fand/parser.h"
#include "checker/languages/systemf/exists_syntax.h"
#include "checker/notation/printer.h"
#include "checker/programs/results.h"

namespace fand {
namespace {

class ResultPrinter {
 public:
  ResultPrinter(const Calculus& calculus, std::size_t most_bytes)
      : grammar_(calculus.grammar),
        syntax_(grammar_),
        printer_(grammar_, {.most_bytes = most_bytes}),
        by_type_(calculus.surface == kFandSurface),
        has_existentials_(ExistsSyntax::describes(grammar_)),
        most_bytes_(most_bytes) {}

  std::string print(Term type, Term value) {
    if (std::optional<std::string> text = bare_text(grammar_, value);
        text && !is(type, "Record") && opaque_text(type).empty()) {
      return std::move(*text);
    }
    emit(type, value);
    return std::move(text_);
  }

  // A value's target type has the same pairs, and so can stand for it.
  ResultLayout lay_out(Term type, Term target_type) {
    const TargetForm form = syntax_.form(target_type);
    layout_.emplace().is_bare =
        (form == TargetForm::StringType || form == TargetForm::CharType) && !is(type, "Record");
    emit(type, target_type);
    layout_->after = std::move(text_);
    return std::move(*layout_);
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

  [[nodiscard]] bool is_pair(Term value) const {
    return syntax_.form(value) == (layout_ ? TargetForm::PairType : TargetForm::Pair);
  }

  void add(std::string_view text) {
    text_ += text;
    bytes_ += text.size();
    if (bytes_ > most_bytes_) {
      throw_output_limit("the result", most_bytes_);
    }
  }

  void collect(Term type, Term value, std::vector<Component>& components) {
    check_stack();
    if (is(type, "And") && is_pair(value)) {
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
    const bool is_typed =
        component.type != nullptr && syntax_.form(component.type) == TargetForm::PairType;
    if (is_pair(component.value) && opaque_text(component.type).empty()) {
      add("(");
      emit(is_typed ? component.type->child(0) : nullptr, component.value->child(0));
      add(", ");
      emit(is_typed ? component.type->child(1) : nullptr, component.value->child(1));
      add(")");
      return;
    }
    const std::string_view fixed = fixed_text(component);
    if (layout_) {
      layout_->parts.push_back({std::exchange(text_, {}), fixed.empty()});
    }
    add(fixed.empty() && !layout_ ? printer_.print(component.value) : fixed);
  }

  // For a type of `exists`, whose values a translation may lay out in another way.
  [[nodiscard]] std::string_view opaque_text(Term type) const {
    if (type == nullptr || !has_existentials_) {
      return "";
    }
    const std::string& name = grammar_.productions[type->constructor].name;
    if (name == "Fun" || name.starts_with("Forall")) {
      return "<fun>";
    }
    return name.starts_with("Exists") || name == "Mu" || name == "Tuple" ? "<abstract>" : "";
  }

  // Empty unless every value of the type prints alike.
  [[nodiscard]] std::string_view fixed_text(const Component& component) const {
    if (const std::string_view text = opaque_text(component.type); !text.empty()) {
      return text;
    }
    const TargetForm form = syntax_.form(component.value);
    if (form == TargetForm::Lam || form == TargetForm::BLam || form == TargetForm::FunType ||
        form == TargetForm::ForallType) {
      return "<fun>";
    }
    if (is(component.type, "Top")) {
      return "top";
    }
    return form == TargetForm::UnitType ? "()" : "";
  }

  const Grammar& grammar_;
  TargetSyntax syntax_;
  Printer printer_;
  bool by_type_;
  bool has_existentials_;
  std::size_t most_bytes_;
  std::string text_;
  std::size_t bytes_ = 0;
  std::optional<ResultLayout> layout_;
};

}  // namespace

bool prints_as_target(const Calculus& calculus) {
  return calculus.surface == kFandSurface || !TargetSyntax(calculus.grammar).is_empty();
}

std::string target_result_text(const Calculus& calculus, Term type, Term value,
                               std::size_t most_bytes) {
  return ResultPrinter(calculus, most_bytes).print(type, value);
}

ResultLayout result_layout(const Calculus& calculus, Term type, Term target_type,
                           std::size_t most_bytes) {
  return ResultPrinter(calculus, most_bytes).lay_out(type, target_type);
}

}  // namespace fand
