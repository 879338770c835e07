#pragma once

#include "checker/rules/rule_book.h"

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

// F& programs tell types from terms by case, and a name that a rule makes up has the rule's case.
// For when all the productions have been declared.
void capitalise_type_variables(spec::Calculus& calculus);

}  // namespace fand
