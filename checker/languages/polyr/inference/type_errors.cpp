#include "checker/languages/polyr/inference/type_errors.h"

#include <algorithm>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/languages/polyr/core/type_text.h"

namespace fand::ml {
namespace {

class ErrorWriter {
 public:
  ErrorWriter(const Syntax& syntax, Unifier& unifier, const TypeError& error)
      : syntax_(syntax), unifier_(unifier), error_(error) {}

  Diagnostic write(const SourcePtr& source) && {
    if (!error_.clash && error_.actual != 0) {
      write_escape();
    } else if (!error_.clash) {
      write_unbound();
    } else if (error_.clash->kind == Clash::Kind::Shapes) {
      write_shapes(*error_.clash);
    } else if (error_.clash->kind == Clash::Kind::Infinite) {
      write_infinite();
    } else {
      write_label(*error_.clash);
    }
    diagnostic_.source = diagnostic_.labels.empty() ? nullptr : source;
    return std::move(diagnostic_);
  }

 private:
  // A place that is already marked only gets the words.
  void mark(Term place, std::string text) {
    const Span span = place == nullptr ? Span() : place->span().value_or(Span());
    const auto marked = std::ranges::find(diagnostic_.labels, span, &Label::span);
    if (marked != diagnostic_.labels.end()) {
      marked->text = marked->text.empty() ? std::move(text) : marked->text;
    } else if (span != Span()) {
      diagnostic_.labels.push_back({span, std::move(text)});
    }
  }

  std::vector<std::string> texts_of(const std::vector<TypeId>& types) {
    constexpr std::size_t kMostNodes = 40;
    TypeGraph graph;
    std::vector<TypeGraph::Id> roots = unifier_.export_to(
        graph, types, [&](TypeId variable) { return syntax_.store().name(variable, {}); });
    return type_texts(std::move(graph), std::move(roots), kMostNodes);
  }

  void note_both_types() {
    if (error_.expected != 0) {
      const std::vector<std::string> texts = texts_of({error_.actual, error_.expected});
      diagnostic_.notes.push_back(
          fmt::format("{} has type `{}`, where `{}` is needed", error_.role, texts[0], texts[1]));
    }
  }

  void write_escape() {
    const std::string_view name = error_.place->child(0)->child(0)->text();
    const TypeNode& hidden = unifier_[error_.actual];
    mark(error_.place, "it is opened here");
    if (hidden.form == Form::TypeVar) {
      diagnostic_.message =
          fmt::format("a type that `{}` hides would escape, or be taken for another", name);
      diagnostic_.advice =
          "nothing outside the pattern's scope may have that type, its result included";
    } else {
      diagnostic_.message =
          fmt::format("a type that `{}` hides is used as `{}`", name, texts_of({error_.actual})[0]);
      mark(hidden.origin, "here");
    }
  }

  void write_unbound() {
    mark(error_.place, {});
    if (syntax_.form(error_.place) != Form::Var) {
      diagnostic_.message = "inference takes only what MLPolyR programs can say";
      return;
    }
    const std::string_view name = error_.place->child(0)->text();
    diagnostic_.message = fmt::format("there is no variable `{}` in scope", name);
    diagnostic_.advice = suggestion(name, error_.names_in_scope);
  }

  void write_shapes(const Clash& clash) {
    const std::vector<std::string> texts =
        texts_of({error_.actual, error_.expected, clash.actual, clash.expected});
    diagnostic_.message =
        fmt::format("{} has type `{}`, but `{}` is needed", error_.role, texts[0], texts[1]);
    mark(error_.place, {});
    mark(unifier_[clash.actual].origin, fmt::format("`{}` comes from here", texts[2]));
    mark(unifier_[clash.expected].origin, fmt::format("`{}` comes from here", texts[3]));
    if (std::minmax({unifier_[clash.actual].form, unifier_[clash.expected].form}) ==
        std::pair(Form::RecordType, Form::MutableType)) {
      diagnostic_.advice =
          "a mutable record is written `{| |}` and read with `!`; any other `{ }`, and with `.`";
    }
  }

  void write_infinite() {
    diagnostic_.message = fmt::format("the type of {} would contain itself", error_.role);
    mark(error_.place, {});
    note_both_types();
    diagnostic_.advice =
        "a type may be recursive only through a sum; wrap the value in a constructor";
  }

  void write_label(const Clash& clash) {
    const bool is_field = clash.owner == Form::RecordType || clash.owner == Form::MutableType;
    const std::string label = fmt::format("`{}`", clash.entry.label->text());
    const Form denial = clash.denial == nullptr ? Form::Other : syntax_.form(clash.denial);
    const bool is_taken = denial == Form::Subtract || denial == Form::DropCase;
    const bool is_repeated = clash.kind == Clash::Kind::Excluded && !is_taken;
    // The closed row may be the one that is needed, as for a pattern with no ellipsis.
    const bool is_extra =
        is_field && clash.kind == Clash::Kind::Missing && denial == Form::RecordType;
    diagnostic_.advice = is_extra ? "a pattern allows other fields if it ends in `...`" : "";
    const std::string_view fate =
        is_field ? (is_extra ? "not expected" : "missing") : "not handled";
    diagnostic_.message = fmt::format("the {} {} is {}", is_field ? "field" : "constructor", label,
                                      is_repeated ? "repeated" : fate);
    mark(error_.place, {});
    mark(clash.entry.origin, label + " is named here");
    if (clash.kind == Clash::Kind::Missing) {
      mark(clash.denial, (is_field ? "this has no field " : "this has no case for ") + label);
    } else {
      mark(clash.denial, is_taken ? label + " is taken away here"
                                  : label + " is named here too, so the rest must lack it");
    }
    note_both_types();
  }

  const Syntax& syntax_;
  Unifier& unifier_;
  const TypeError& error_;
  Diagnostic diagnostic_{Code::Rejected, {}};
};

}  // namespace

Diagnostic worded(const Syntax& syntax, Unifier& unifier, const TypeError& error,
                  const SourcePtr& source) {
  return ErrorWriter(syntax, unifier, error).write(source);
}

}  // namespace fand::ml
