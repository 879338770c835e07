#pragma once

#include <optional>
#include <string>
#include <vector>

#include "checker/notation/printer.h"
#include "oracle/languages/fand/supertype_search.h"

namespace fand {

// The judgments of the definition and of the algorithm. Both throw if the calculus has no
// disjointness.
JudgmentId meets_judgment(const Calculus& calculus);
JudgmentId disjoint_judgment(const Calculus& calculus);

// What the definition says of two types: they are disjoint if every common supertype is top-like,
// under every instance of their variables that respects the constraints.
struct Definition {
  std::optional<bool> disjoint;  // Empty if undecided.
  Term witness = nullptr;
  std::vector<std::pair<Term, Term>> instance;  // Names, and the types that they stand for.
  std::string method;
};

// The witness, with the instance if there is one.
std::string witness_text(const Definition& definition, Printer& printer);

enum class Agreement : std::uint8_t { Disjoint, Overlapping, Conservative, Unsound, Undecided };

Agreement compare(bool algorithm, const Definition& definition);
std::string_view name_of(Agreement agreement);

// No bound is known for the instances of variables, so for open types the answer is never
// "disjoint".
Definition by_definition(SupertypeSearch& search, Solver& solver, Term context, Term left,
                         Term right, std::size_t most_instances);

}  // namespace fand
