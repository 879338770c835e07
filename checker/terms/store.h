#pragma once

#include <initializer_list>
#include <string_view>
#include <vector>

#include "checker/base/arena.h"
#include "checker/base/intern_table.h"
#include "checker/base/limits.h"
#include "checker/terms/context_index.h"
#include "checker/terms/term.h"

namespace fand {

// Makes and owns terms. A store and its terms belong to one thread.
class Store {
 public:
  explicit Store(const Grammar& grammar, const Limits& limits = {});

  [[nodiscard]] const Grammar& grammar() const { return *grammar_; }
  [[nodiscard]] const Limits& limits() const { return limits_; }
  [[nodiscard]] const Production& production(Term term) const {
    return grammar_->productions[term->constructor];
  }

  Term make(ConstructorId constructor, Terms children, Term note = nullptr);
  Term make(ConstructorId constructor, std::initializer_list<Term> children = {}) {
    return make(constructor, Terms(children.begin(), children.size()));
  }

  Term leaf(Leaf kind, std::int64_t number, std::string_view text, Terms children = {});
  Term name(Level level, std::string_view spelling) { return leaf(kName, level, spelling); }
  Term label(std::string_view text) { return leaf(kLabel, 0, text); }
  Term integer(std::int64_t value) { return leaf(kInteger, value, {}); }
  Term string(std::string_view text) { return leaf(kString, 0, text); }
  Term character(char32_t value) { return leaf(kCharacter, value, {}); }
  Term hole(std::string_view text) { return leaf(kHole, 0, text); }
  // `alias` is empty, or an alias's name as a label and then its arguments.
  Term note(Span span, Terms alias = {});

  // The same constructor and data, with other children and another note.
  Term rebuild(Term term, Terms children, Term note);

  // A term of another store with the same grammar, copied into this one.
  Term import(Term term);

  ContextIndex& contexts() { return contexts_; }
  [[nodiscard]] std::size_t bytes_used() const { return bytes_; }

  // Ends the life of every term.
  void clear();

 private:
  Term intern(ConstructorId constructor, Terms children, Term note);
  Node* allocate(ConstructorId constructor, Terms children, std::size_t text_bytes);

  const Grammar* grammar_;
  Limits limits_;
  Arena arena_;
  InternTable<Node> table_;
  std::vector<Term> constants_;  // By constructor: the term with no children or note, once made.
  ContextIndex contexts_;
  std::size_t bytes_ = 0;
};

}  // namespace fand
