#pragma once

#include <functional>
#include <string>
#include <vector>

#include "checker/loader/rule_reader.h"

// What a rule says with dots, holes or `for all` is said again with plain rules for judgments that
// the user never sees. docs/meaning.md gives those rules.

namespace fand {

using Trees = std::vector<const Tree*>;
using ParsedLines = std::vector<ParsedLine>;

Trees operator+(Trees left, const Trees& right);

// Declares helper judgments, and writes their rules as trees.
class Helpers {
 public:
  Helpers(spec::Calculus& into, Forest& trees, SourcePtr source, bool edited)
      : calculus(into),
        grammar(into.grammar),
        forest(trees),
        file(std::move(source)),
        is_edited(edited) {}

  const Tree* variable(std::string name, SortId sort, Span span = {});
  // One that no other has the name of.
  const Tree* unnamed(SortId sort);
  const Tree* anything(SortId sort);
  const Tree* node(ConstructorId constructor, Trees children = {});
  const Tree* call(JudgmentId function, Trees arguments);

  // Premises that no derivation shows.
  [[nodiscard]] ParsedLine ask(JudgmentId judgment, Trees inputs, Trees outputs = {}) const;
  [[nodiscard]] ParsedLine equate(const Tree* known, const Tree* pattern) const;
  [[nodiscard]] ParsedLine fresh(const Tree* name) const;
  static ParsedLine negated(ParsedLine premise);
  static ParsedLine shown(ParsedLine premise);

  const Line* without_wording(const Line& written) {
    return &lines_.emplace_back(Line{written.text, {}});
  }

  // It is written as `line` is, with the values of those of `inputs` that the user has named.
  JudgmentId declare(spec::Helper kind, std::string name, const Trees& inputs,
                     const Trees& outputs);
  void add_rule(JudgmentId judgment, Trees inputs, Trees outputs, const ParsedLines& premises = {});
  // One that serves many rules. If it is new, `define` is called on it.
  JudgmentId shared(const std::string& key, const Trees& inputs, const Trees& outputs,
                    const std::function<void(JudgmentId)>& define, bool is_function = false);

  // For a failure: how one that serves many rules is written. Each phrase follows an input.
  void describe(JudgmentId judgment, const std::vector<std::string>& phrases);

  // Lists of single terms.
  SortId list_sort(SortId elements);
  [[nodiscard]] SortId element_sort(SortId list) const;
  const Tree* empty_list(SortId list);
  const Tree* cons(const Tree* element, const Tree* rest);
  SortId position_sort();
  // They relate a list, a position and an element: from the first two, the first and last, and the
  // first alone.
  JudgmentId element_at(SortId list);
  JudgmentId position_of(SortId list);
  JudgmentId each_element(SortId list);
  JudgmentId distinct(SortId list);
  // A function from a sequence of replacements and names, and a term.
  JudgmentId simultaneous(SortId pairs, SortId body);

  // Contexts and maps.
  JudgmentId keys(SortId context, SortId key);
  JudgmentId splits(SortId context);
  JudgmentId joined(SortId context);
  JudgmentId without_key(SortId map, SortId key);
  // A function from a map and the other parts of such an entry.
  JudgmentId with_entry(ConstructorId entry);
  // It takes the key, and then the context.
  JudgmentId lacks_key(SortId context, SortId key);
  // Whether two terms of a sort that holds maps differ only in the order of entries.
  JudgmentId equality(SortId sort);
  // The premise that two known terms are equal.
  ParsedLine compare(const Tree* left, const Tree* right);
  // Makes a walk through a context, whose first input is the rest of it, pass over the entries
  // that it has no rule for.
  void skip_other_entries(JudgmentId walk);
  // The side condition that `entry` is the newest for its key.
  ParsedLine look_up(const Tree* context, const Tree* entry);

  // Functions from a term under the links of a group to the term under none; the same from the
  // names to use and the term; and back.
  JudgmentId opening(ConstructorId constructor);
  JudgmentId opening_as(ConstructorId constructor);
  JudgmentId closing(SortId sort);

  // It has no inputs, and its output is any term.
  JudgmentId choice(SortId sort);

  // Defines again those that go by the cases of a sort, which may have gained some.
  void renew();

  // With a new metavariable in each place.
  const Tree* any_node(ConstructorId constructor);

  // Null if the sort has no place of a subsort in it.
  std::optional<JudgmentId> well_sorted(SortId sort);

  spec::Calculus& calculus;
  Grammar& grammar;
  Forest& forest;
  const SourcePtr file;
  const bool is_edited;        // The file is not built in.
  const Line* line = nullptr;  // That is being expanded.

 private:
  [[nodiscard]] std::vector<ConstructorId> entries_of(SortId context) const;
  // Those that terms of the sort can have, links among them.
  [[nodiscard]] std::vector<ConstructorId> constructors_of(SortId sort) const;
  JudgmentId exceeds(SortId map);
  JudgmentId opening_by_substitution(ConstructorId constructor);

  std::set<JudgmentId> stale_;
  std::deque<Line> lines_;
};

}  // namespace fand
