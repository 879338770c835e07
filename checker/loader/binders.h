#pragma once

#include <span>

#include "checker/loader/outline.h"
#include "checker/terms/grammar.h"

namespace fand {

// The place of the notation that has this metavariable. Throws unless there is just one.
std::size_t place_named(const Grammar& grammar, const SourcePtr& file, const Notation& notation,
                        std::string_view word);

// Reads the `binds` attributes of one constructor.
//
// binds ::= "binds" part+ "in" part+        part ::= metavariable | metavariable "..." metavariable
class BindsReader {
 public:
  BindsReader(const Grammar& grammar, const SourcePtr& file, Production& production)
      : grammar_(grammar), file_(file), production_(production) {}

  // `words` are those after `binds`. Gives how many are its own; none if it is incomplete.
  std::size_t read(std::span<const std::string_view> words);
  // Sets the constructor's binders and scopes, or its group.
  void finish();

 private:
  struct Part {
    std::size_t place = 0;
    std::optional<std::size_t> item;  // For a sequence, the place in its item.
    SortId sort = kNoSort;
    std::string_view text;

    bool operator==(const Part& other) const { return place == other.place && item == other.item; }
  };

  struct Binding {
    std::vector<Part> binders;
    std::vector<Part> scope;
  };

  std::vector<Part> parts_in(std::span<const std::string_view> words);
  Part item_named(std::string_view word);
  [[nodiscard]] bool is_simple(const Binding& binding) const;

  const Grammar& grammar_;
  const SourcePtr& file_;
  Production& production_;
  std::vector<Binding> bindings_;
};

// Gives each constructor with a group the links that it lacks, now that all patterns are known.
void add_links(Grammar& grammar);

}  // namespace fand
