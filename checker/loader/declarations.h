#pragma once

#include <string>
#include <vector>

#include "checker/loader/outline.h"
#include "checker/plan/calculus.h"

namespace fand {

// Throws unless each of the words can be declared as a metavariable.
std::vector<std::string> metavariable_roots(const SourcePtr& file,
                                            const std::vector<std::string_view>& words);

// Adds the sorts, constructors and sugar that one file declares. `owner` is the calculus loading
// it.
void declare_grammar(spec::Calculus& calculus, const std::string& owner, const SourcePtr& file,
                     const std::vector<Block>& blocks, const Limits& limits,
                     Complaints& complaints);
// The same, and throws if there are any.
void declare_grammar(spec::Calculus& calculus, const std::string& owner, const SourcePtr& file,
                     const std::vector<Block>& blocks, const Limits& limits = {});

// judgment ::= "judgment" notation "::" name ["out" metavariable+]
//                  ["declarative" | "primitive" | "external"]
//            | "function" notation "=" metavariable "::" name ["primitive" | "external"]
Judgment declare_judgment(Grammar& grammar, const SourcePtr& file, const Block& block);
// The same, for a notation with no sequence that the grammar lacks.
Judgment declare_judgment(const Grammar& grammar, const SourcePtr& file, const Block& block);

// shared ::= "shared" metavariable+
void declare_shared(spec::Calculus& calculus, const SourcePtr& file, const Block& block);
// Gives the judgment, as its last inputs, those of the parameters that its notation lacks.
void add_shared(const Notation& shared, spec::Signature& judgment);

// Whether a `function` block declares its function, or only adds equations to it.
bool declares(const Block& block);
// The name that a `judgment` or `function` block declares or adds to.
std::string_view declared_name(const SourcePtr& file, const Block& block);

}  // namespace fand
