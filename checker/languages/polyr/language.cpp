// PolyR as the checker sees it: MLPolyR's syntax, and inference as a primitive.

#include "checker/registry/language.h"

#include <fmt/core.h>

#include "checker/calculus/rule_files.h"
#include "checker/languages/polyr/core/generality.h"
#include "checker/languages/polyr/core/type_text.h"
#include "checker/languages/polyr/inference/inference.h"
#include "checker/languages/polyr/surface/program_parser.h"
#include "checker/languages/polyr/surface/program_text.h"

namespace fand {
namespace {

// The types are those in the context that the rules have built by the end of the program.
std::string declarations_text(const ml::Syntax& syntax, const Answer& checked) {
  const auto is_typing = [](const Answer* premise) {
    return premise != nullptr && premise->goal->input_count == 3 &&
           premise->goal->output_count != 0;
  };
  const Answer* last = &checked;
  for (const Answer* next = last; next != nullptr;) {
    last = std::exchange(next, nullptr);
    for (const Answer* premise : last->premises()) {
      const bool goes_on =
          is_typing(premise) && syntax.form(premise->goal->inputs()[2]) != ml::Form::NoFields;
      next = goes_on ? premise : next;
    }
  }
  // A name that the parser made up is not a declaration.
  std::vector<bool> is_written;
  for (Term let = checked.goal->inputs()[0]; syntax.form(let) != ml::Form::Record;
       let = let->children().back()) {
    if (syntax.form(let) != ml::Form::Unpack) {
      is_written.push_back(syntax.form(let) == ml::Form::Let && let->span() != Span());
    }
  }
  std::vector<std::string> lines;
  for (Term entry = last->goal->inputs()[1]; entry->arity > 0 && !is_written.empty();
       entry = entry->child(0)) {
    Term scheme = entry->child(2);
    for (Term row = last->goal->inputs()[0]; row->arity > 0; row = row->child(0)) {
      if (scheme->may_mention(row->child(1)->level())) {
        scheme = syntax.make(ml::Form::ForallRow, {row->child(1), row->child(2), scheme});
      }
    }
    if (is_written.back()) {
      lines.push_back(
          fmt::format("val {} : {}", entry->child(1)->text(), ml::scheme_text(syntax, scheme)));
    }
    is_written.pop_back();
  }
  std::string text;
  for (auto line = lines.rbegin(); line != lines.rend(); ++line) {
    text += (text.empty() ? "" : "\n") + *line;
  }
  return text.empty() ? "()" : text;
}

class MlpolyrSurface : public Surface {
 public:
  MlpolyrSurface()
      : Surface({.name = ml::kSurface,
                 .calculus = "polyr",
                 .endings = {".mlpr", ".MLPR"},
                 .is_foreign = true}) {}

  Term read(const Calculus& /*calculus*/, Store& store, const SourcePtr& source,
            const Limits& limits) const override {
    return ml::read_mlpolyr(ml::Syntax(store), source, limits);
  }

  std::optional<Diagnostic> rejection(Store& store, Term program,
                                      const SourcePtr& source) const override {
    return ml::inference_error(ml::Syntax(store), program, source);
  }

  std::string program_text(Store& store, Term program) const override {
    return ml::mlpolyr_text(ml::Syntax(store), program);
  }

  std::string checked_text(Store& store, const Answer& checked) const override {
    const ml::Syntax syntax(store);
    return ml::only_declares(syntax, checked.goal->inputs()[0])
               ? declarations_text(syntax, checked)
               : ml::scheme_text(syntax, checked.output(0));
  }

  [[nodiscard]] std::string comment(std::string line) const override {
    for (const std::string_view bracket : {"(*", "*)"}) {
      for (std::size_t at = line.find(bracket); at != std::string::npos; at = line.find(bracket)) {
        line.insert(at + 1, " ");
      }
    }
    return "(* " + line + " *)";
  }
};

Term label_precedes(Store& /*store*/, Terms inputs) {
  return ml::precedes(inputs[0], inputs[1]) ? inputs[0] : nullptr;
}

Term infer(Store& store, Terms inputs) {
  return ml::infer(ml::Syntax(store), inputs[0]);
}

Term erase(Store& store, Terms inputs) {
  return ml::Syntax(store).erased(inputs[0]);
}

Term generalises(Store& store, Terms inputs) {
  return ml::is_as_general(ml::Syntax(store), inputs[0], inputs[1]) ? inputs[0] : nullptr;
}

bool is_unchanged(const Calculus& calculus, std::string_view judgment) {
  const std::optional<JudgmentId> id = calculus.find_judgment(judgment);
  return ml::Syntax::describes(calculus) && id && is_as_built_in(calculus, *id);
}

class PolyrLanguage : public Language {
 public:
  [[nodiscard]] const Surface* surface() const override { return &surface_; }

  [[nodiscard]] std::vector<PrimitiveOffer> primitives() const override {
    constexpr Leaf kTerm = PrimitiveOffer::kTerm;
    return {{"precedes", {kLabel, kLabel}, {}, label_precedes},
            {"infer", {kTerm}, {kTerm}, infer},
            {"erase", {kTerm}, {kTerm}, erase},
            {"generalises", {kTerm, kTerm}, {}, generalises}};
  }

  [[nodiscard]] bool interprets(const Calculus& calculus) const override {
    return is_unchanged(calculus, "evaluation");
  }

  [[nodiscard]] bool compiles(const Calculus& calculus) const override {
    return interprets(calculus) && is_unchanged(calculus, "program-typing") &&
           calculus.check == calculus.find_judgment("program-typing");
  }

 private:
  MlpolyrSurface surface_;
};

}  // namespace

const Language& polyr_language() {
  static const PolyrLanguage kLanguage;
  return kLanguage;
}

}  // namespace fand
