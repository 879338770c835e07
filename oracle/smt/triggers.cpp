#include "oracle/smt/triggers.h"

#include <algorithm>
#include <set>
#include <string>

namespace fand {
namespace {

using Ids = std::set<unsigned>;

// False if the term has a part that a trigger may not.
bool collect_variables(const z3::expr& term, const Ids& variables, Ids& found) {
  if (!term.is_app() || term.is_ite() || term.is_eq()) {
    return false;
  }
  // Z3 simplifies a field of a constructor, and the trigger may then lack a variable.
  if (term.decl().decl_kind() == Z3_OP_DT_ACCESSOR && term.arg(0).is_app() &&
      term.arg(0).decl().decl_kind() == Z3_OP_DT_CONSTRUCTOR) {
    return false;
  }
  if (variables.contains(term.id())) {
    found.insert(term.id());
  }
  for (unsigned i = 0; i < term.num_args(); ++i) {
    if (!collect_variables(term.arg(i), variables, found)) {
      return false;
    }
  }
  return true;
}

struct Candidate {
  z3::expr term;
  Ids variables;
  bool is_judgment;
};

void collect(const z3::expr& formula, const Ids& variables, std::vector<Candidate>& found) {
  if (!formula.is_app()) {
    return;
  }
  Ids own;
  const std::string name = formula.decl().name().str();
  if (formula.decl().decl_kind() == Z3_OP_UNINTERPRETED && formula.num_args() > 0 &&
      !name.starts_with("applies") && collect_variables(formula, variables, own) && !own.empty()) {
    found.push_back({formula, own, name.starts_with("holds") || name.starts_with("entry")});
  }
  for (unsigned i = 0; i < formula.num_args(); ++i) {
    collect(formula.arg(i), variables, found);
  }
}

class Cover {
 public:
  void add(const Candidate& candidate) {
    if (!std::ranges::includes(covered, candidate.variables)) {
      terms.push_back(candidate.term);
      covered.insert(candidate.variables.begin(), candidate.variables.end());
    }
  }

  // Judgments come before other applications.
  void complete(const std::vector<Candidate>& candidates) {
    for (const bool judgments : {true, false}) {
      for (const Candidate& candidate : candidates) {
        if (candidate.is_judgment == judgments) {
          add(candidate);
        }
      }
    }
  }

  Exprs terms;
  Ids covered;
};

}  // namespace

std::vector<Exprs> choose_triggers(const Exprs& variables, const Exprs& premises,
                                   const z3::expr& conclusion) {
  Ids ids;
  for (const z3::expr& variable : variables) {
    ids.insert(variable.id());
  }
  std::vector<Candidate> given;
  std::vector<Candidate> wanted;
  for (const z3::expr& premise : premises) {
    collect(premise, ids, given);
  }
  collect(conclusion, ids, wanted);

  std::vector<Exprs> triggers;
  std::set<Ids> seen;
  const auto offer = [&](const Cover& cover) {
    Ids terms;
    for (const z3::expr& term : cover.terms) {
      terms.insert(term.id());
    }
    if (cover.covered == ids && seen.insert(terms).second) {
      triggers.push_back(cover.terms);
    }
  };
  Cover forward;
  forward.complete(given);
  offer(forward);
  for (const Candidate& candidate : wanted) {
    Cover extended = forward;
    extended.add(candidate);
    offer(extended);
    if (!candidate.is_judgment) {
      continue;
    }
    Cover backward;
    backward.add(candidate);
    // The order of the premises should not matter, so each one that suffices is offered.
    for (const Candidate& premise : given) {
      Cover pair = backward;
      pair.add(premise);
      if (premise.is_judgment) {
        offer(pair);
      }
    }
    backward.complete(given);
    offer(backward);
  }
  return triggers;
}

}  // namespace fand
