#pragma once

#include "checker/loader/helpers.h"

// Sorts that are declared by forms of another sort's terms: subsorts, and terms with a hole.

namespace fand {

// subsort ::= "sort" Name ":" metavariable+ "within" Sort ("|" form)*
// frames  ::= "sort" Name ":" metavariable+ "around" Sort ("|" form)*
//
// A later `sort Name` adds forms.
bool declares_forms(const Grammar& grammar, const Block& block);
// Its metavariables, so that constructors can use them.
void declare_forms_head(spec::Calculus& calculus, const std::string& owner, const SourcePtr& file,
                        const Block& block);
// For when the constructors have been declared.
void declare_form(Helpers& helpers, const Block& block, const Line& line);

// Relates a term to each frame and filler that make it up, where the filler is one of `redexes`.
JudgmentId decomposition(Helpers& helpers, SortId frames, const std::string& purpose);
// It holds of nothing until rules are added.
JudgmentId redexes(Helpers& helpers, SortId sort, const std::string& purpose);
// The function from a frame and a filler to their term.
JudgmentId plugging(Helpers& helpers, SortId frames);
// Relates a frame and a term to the filler. The term's binders take the frame's names.
JudgmentId unplugging(Helpers& helpers, SortId frames);

bool has_bare_hole(const spec::Calculus& calculus, SortId frames);

// A form of a frame, as a rule that steps inside it would have it.
struct Congruence {
  const Tree* matched = nullptr;  // With `inside` in its hole, given the premises `before`.
  const Tree* inside = nullptr;
  const Tree* built = nullptr;  // With `result` in its hole, given the premises `after`.
  const Tree* result = nullptr;
  ParsedLines before;
  ParsedLines after;
  std::optional<SortId> inner_frames;  // Empty if it has the hole itself.
};

// For each but the bare hole. `use` gets helpers for the file that has the form.
void for_each_congruence(Helpers& helpers, SortId frames,
                         const std::function<void(Helpers&, const Congruence&)>& use);

}  // namespace fand
