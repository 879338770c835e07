#include "checker/programs/surface.h"

#include <algorithm>

#include <fmt/core.h>

#include "checker/inference/inference.h"
#include "checker/mlpolyr/program_text.h"
#include "checker/output/term_text.h"
#include "checker/polyr/type_text.h"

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

}  // namespace

std::string calculus_for_file(const std::filesystem::path& file) {
  return file.extension() == ".mlpr" || file.extension() == ".MLPR" ? "polyr" : "fand";
}

std::string program_ending(const Calculus& calculus) {
  return ml::Syntax::describes(calculus) ? ".mlpr" : ".fand";
}

std::string program_text(const Calculus& calculus, Store& store, Term program) {
  return ml::Syntax::describes(calculus)
             ? ml::mlpolyr_text(ml::Syntax(store), program)
             : exact_text(calculus.grammar, program, "the program", store.limits());
}

std::string comment_line(const Calculus& calculus, std::string text) {
  std::ranges::replace_if(text, [](unsigned char each) { return each < ' '; }, ' ');
  if (!ml::Syntax::describes(calculus)) {
    return "-- " + text + "\n";
  }
  for (const std::string_view bracket : {"(*", "*)"}) {
    for (std::size_t at = text.find(bracket); at != std::string::npos; at = text.find(bracket)) {
      text.insert(at + 1, " ");
    }
  }
  return "(* " + text + " *)\n";
}

std::string checked_text(Solver& solver, const Answer& checked) {
  const Calculus& calculus = solver.calculus();
  if (checked.goal->output_count == 0) {
    return "ok";
  }
  if (!ml::Syntax::describes(calculus)) {
    return type_text(calculus.grammar, checked.output(0));
  }
  const ml::Syntax syntax(solver.store());
  return ml::only_declares(syntax, checked.goal->inputs()[0])
             ? declarations_text(syntax, checked)
             : ml::scheme_text(syntax, checked.output(0));
}

}  // namespace fand
