#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "checker/plan/calculus.h"
#include "checker/terms/store.h"

// From text to terms.

namespace fand {

// A first line `-- calculus: NAME`, by which a program in `folder` names a built-in calculus or a
// rule file.
std::string calculus_line(const std::string& calculus, const std::filesystem::path& folder);

Term read_program(const Calculus& calculus, Store& store, const SourcePtr& source,
                  const Limits& limits);

// Throws if the text has nothing but `--` comments.
void refuse_empty_program(const SourcePtr& source);

struct WrittenGoal {
  JudgmentId judgment = 0;
  std::vector<Term> inputs;
  std::vector<Term> outputs;  // Null where the text leaves one out.
  std::size_t left_out = 0;   // How many shared parameters the text leaves to their defaults.
};

// A goal may leave out its outputs and an empty context, and may start with `CALCULUS:`.
// Where `|- e : A` can be read both ways, the reading with an output comes first.
std::vector<WrittenGoal> read_goal(const Calculus& calculus, Store& store, const SourcePtr& source,
                                   const Limits& limits, std::optional<JudgmentId> judgment = {});

// The terms in the places of a text that has this notation. Each of `holes` may stand for a term.
std::vector<Term> read_places(const Calculus& calculus, Store& store, const SourcePtr& source,
                              const Notation& notation, const Words& holes = {},
                              const Limits& limits = {});

// The inputs of a judgment: an empty context for each context, and `terms` for the others. A
// shared name is the free name of `terms` that is spelt so.
std::vector<Term> with_empty_contexts(const Calculus& calculus, Store& store, JudgmentId judgment,
                                      Terms terms);

// The judgment that checks programs. Throws if the calculus names none.
JudgmentId checking_judgment(const Calculus& calculus);

}  // namespace fand
