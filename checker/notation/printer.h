#pragma once

#include <cstdint>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "checker/terms/term.h"

namespace fand {

// It stands on both sides of an abbreviation's number. No name or literal prints it.
constexpr char kAbbreviationMark = '\x01';

struct PrintStyle {
  bool aliases = false;  // Print a type under the alias that it was written with.
  // A term with more nodes than this has its innermost parts replaced by "…".
  std::uint32_t most_nodes = UINT32_MAX;
  // Printing stops soon after this length, and leaves the text unfinished.
  std::size_t most_bytes = SIZE_MAX;
  // All that the printer prints is read together, so different variables must look different.
  bool one_scope = false;
  // Terms that print as their numbers, but for the one that is being defined.
  const std::unordered_map<Term, std::size_t>* abbreviations = nullptr;
  Term defined = nullptr;
  // Free variables with these spellings keep them, even if they are keywords.
  const Words* kept_spellings = nullptr;
};

// What keeps a text from being misread, beyond the parentheses that precedence asks for.
struct Repairs {
  // Each includes those before it.
  enum class Caution : std::uint8_t {
    None,
    Names,       // No variable is spelt like a token, and free ones are spelt like their sort.
    Tokens,      // Tokens stand apart, and nothing is abbreviated or left out.
    Everything,  // Each part has parentheses.
  };

  Caution caution = Caution::None;
  std::unordered_set<Term> wrapped;  // These have parentheses wherever they stand.
};

// For terms that are quoted in a message.
constexpr PrintStyle kBrief{.aliases = true, .most_nodes = 40};

// Prints terms in their grammar's notation, so that they read back. Variables keep their spelling
// wherever it is neither ambiguous nor a keyword. A free variable that had to be numbered stays so
// in all later prints.
class Printer {
 public:
  explicit Printer(const Grammar& grammar, PrintStyle style = {})
      : grammar_(grammar), style_(style) {}

  std::string print(Term term);
  // A judgment's or function's notation, with a term for each place. An empty context before a
  // turnstile is left out.
  std::string print(const Notation& notation, Terms terms);
  // The same with given repairs, where the others find those that are needed.
  std::string print(const Notation& notation, Terms terms, Repairs repairs);

 private:
  // What surrounds a term: the precedence that it needs, and whether it ends its enclosure.
  struct Setting {
    int precedence = 0;
    bool last = true;
    std::uint32_t budget = UINT32_MAX;
  };

  struct Form {
    const Production* production = nullptr;
    std::vector<Term> places;
  };

  void emit_whole(Term term);
  void name_free_variables(Term term, std::vector<Level>& bound);
  void spell_as_its_sort(Term name, SortId sort);
  std::string finish();
  void emit(Term term, Setting setting);
  void emit_linked(Term link, Setting setting);
  void emit_node(Term term, Setting setting);
  void emit_leaf(Term term, Setting setting);
  void emit_alias(Term note, Setting setting);
  void emit_form(const Form& form, Setting setting);
  void emit_pieces(const Form& form, Setting setting, std::size_t first, std::size_t end);
  void emit_sequence(Term term, Setting setting);
  bool emit_joined(Term term, Setting setting);
  [[nodiscard]] Form form_of(Term term) const;
  [[nodiscard]] bool is_empty_context(Term term) const;

  [[nodiscard]] bool is_reserved(std::string_view spelling, bool is_free) const;
  [[nodiscard]] bool is_at_least(Repairs::Caution caution) const {
    return repairs_.caution >= caution;
  }
  const std::string& spelling_of(Term name);
  std::string numbered(std::string_view spelling);
  std::string spelling_for_binder(const Form& form, std::size_t place);
  void bind(Level name, const std::string& spelling);
  void unbind(Level name);

  const Grammar& grammar_;
  PrintStyle style_;
  Repairs repairs_;
  const Notation* line_ = nullptr;  // The one that is being printed.
  std::string text_;
  // Both map to a stack, whose top is the innermost.
  std::unordered_map<Level, std::vector<std::string>> spellings_;
  std::unordered_map<std::string, std::vector<Level>> meanings_;
  std::unordered_map<std::string, std::size_t> last_suffix_;
  std::unordered_map<Term, std::string> renamed_free_;
};

inline std::string print(const Grammar& grammar, Term term, PrintStyle style = {}) {
  return Printer(grammar, style).print(term);
}

}  // namespace fand
