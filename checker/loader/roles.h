#pragma once

#include "checker/loader/rule_book.h"

// The declarations that say which judgments check and run a calculus's programs.

namespace fand {

// "program" ( "surface=" parser | "check=" judgment | "verify=" judgment )*
void declare_program(spec::Calculus& calculus, const RuleBook& book, const SourcePtr& file,
                     const Block& block);

// "engine" name ( "runs=source" | "annotate=" Constructor | "start=" judgment | "step=" judgment )*
//   "result=" judgment
void declare_engine(spec::Calculus& calculus, const RuleBook& book, const SourcePtr& file,
                    const Block& block);

// "solve" function "by" judgment: the external function finds a last input for which the judgment
// holds.
void declare_search(spec::Calculus& calculus, const RuleBook& book, const SourcePtr& file,
                    std::string_view function, std::string_view judgment);

// For when all the productions have been declared.
void adapt_to_surface(spec::Calculus& calculus);

// decide ::= "decide" judgment "by" judgment
void declare_algorithm(spec::Calculus& calculus, const RuleBook& book, const SourcePtr& file,
                       std::string_view judgment, std::string_view algorithm);

}  // namespace fand
