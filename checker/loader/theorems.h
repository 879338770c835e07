#pragma once

#include <string>
#include <vector>

#include "checker/plan/calculus.h"

// Keeping a calculus's list of theorems.

namespace fand {

// `written`, a view into the file, is a theorem's name or `theorem/part`; a mode makes a part too.
// An inherited proposition with that name is replaced.
void add_proposition(spec::Calculus& calculus, const std::string& owner, const SourcePtr& file,
                     std::string_view written, spec::Proposition proposition,
                     const std::string& mode = {});

void set_claims(spec::Calculus& calculus, const SourcePtr& file,
                const std::vector<std::string_view>& names, bool claimed);
void allow_divergence(spec::Calculus& calculus, const SourcePtr& file,
                      const std::vector<std::string_view>& names);

// hints ::= ("prove" | "lemma") name ["on" metavariable+] ["using" name+]
// A lemma only serves proofs, so the calculus does not claim it.
void add_hints(spec::Calculus& calculus, const SourcePtr& file,
               const std::vector<std::string_view>& words, bool is_lemma);

// The theorems of a calculus that is only used are claimed if a user's file has changed its rules.
void disclaim_untouched_calculi(spec::Calculus& calculus);

// The named theorems, or with no names those that the calculus claims. Throws for an unknown name.
std::vector<const Theorem*> choose_theorems(const Calculus& calculus,
                                            const std::vector<std::string>& names);

}  // namespace fand
