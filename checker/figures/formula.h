#pragma once

#include <set>
#include <span>
#include <string>
#include <vector>

#include "checker/plan/calculus.h"

// Text in a calculus's notation, as the pieces that are typeset.

namespace fand {

struct Glyph {
  std::string_view token;
  std::string_view macro;
  std::string_view latex;
  std::string_view character;
  int width = 0;
};

std::span<const Glyph> all_glyphs();

struct Symbol {
  enum class Kind : std::uint8_t {
    Space,
    Glyph,
    Latex,  // As a rule file gives it, in `latex`.
    Plain,  // One character, such as a digit.
    Keyword,
    Name,
    Text,          // With its quotes.
    Abbreviation,  // `text` is its letter.
    Derivation,    // The name of one.
  };

  Kind kind = Kind::Plain;
  std::string text;
  std::string subscript;
  const Glyph* glyph = nullptr;
  std::string latex;
  std::size_t number = 0;  // Of an abbreviation or a derivation, until it has its subscript.
};

using Formula = std::vector<Symbol>;

// In points, in Computer Modern at 9 points. It is an estimate.
double width_of(const Formula& formula);

class FormulaReader {
 public:
  enum class Setting : std::uint8_t { Statement, Rule };

  explicit FormulaReader(const Calculus& calculus);

  // In a rule, metavariables for contexts and type variables are Greek.
  [[nodiscard]] Formula read(std::string_view text, Setting setting, bool is_lookup = false) const;
  // The letter for terms of a sort.
  [[nodiscard]] std::string letter_for(SortId sort) const;

 private:
  // Adds the longest sign that starts there, and says where it ends.
  std::size_t read_sign(std::string_view text, std::size_t at, Formula& formula) const;
  [[nodiscard]] Symbol word(std::string_view text, Setting setting) const;
  [[nodiscard]] std::optional<Symbol> special(std::string_view token) const;

  const Calculus& calculus_;
  std::set<std::string, std::less<>> keywords_;
};

}  // namespace fand
