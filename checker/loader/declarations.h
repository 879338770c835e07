#pragma once

#include <string>
#include <vector>

#include "checker/loader/outline.h"
#include "checker/plan/calculus.h"

namespace fand {

// Adds the sorts, constructors and sugar that one file declares. `owner` is the calculus loading
// it.
void declare_grammar(spec::Calculus& calculus, const std::string& owner, const SourcePtr& file,
                     const std::vector<Block>& blocks, const Limits& limits,
                     Complaints& complaints);
// The same, and throws if there are any.
void declare_grammar(spec::Calculus& calculus, const std::string& owner, const SourcePtr& file,
                     const std::vector<Block>& blocks, const Limits& limits = {});

// judgment ::= "judgment" notation "::" name ["out" metavariable+] ["primitive" | "external"]
//            | "function" notation "=" metavariable "::" name ["primitive" | "external"]
Judgment declare_judgment(const Grammar& grammar, const SourcePtr& file, const Block& block);

// Whether a `function` block declares its function, or only adds equations to it.
bool declares(const Block& block);
// The name that a `judgment` or `function` block declares or adds to.
std::string_view declared_name(const SourcePtr& file, const Block& block);

}  // namespace fand
