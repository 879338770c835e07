#pragma once

#include <deque>
#include <optional>
#include <set>
#include <vector>

#include "checker/plan/calculus.h"
#include "checker/terms/store.h"

namespace fand::unification {

// A step of a derivation that unification has found.
struct Proof {
  spec::Formula::Kind kind = spec::Formula::Kind::Judge;
  bool negated = false;
  JudgmentId judgment = 0;
  std::vector<Term> inputs;
  std::vector<Term> outputs;
  const Rule* rule = nullptr;
  std::vector<const Proof*> premises;  // Those that a derivation shows.
  bool is_the_hosts = false;           // The host has derived it, and knows how.
};

// What a search by unification needs of the engine, and leaves with it.
class Host {
 public:
  Host(const Calculus& planned, Store& terms) : calculus(planned), store(terms) {}
  Host(const Host&) = delete;
  Host& operator=(const Host&) = delete;
  virtual ~Host() = default;

  // The outputs of the answer with this number, for a judgment that leads to none that unifies.
  virtual std::optional<Terms> answer(JudgmentId judgment, Terms inputs, std::size_t number) = 0;
  // Throws at the limit.
  virtual void spend(std::uint64_t steps) = 0;
  // Throws. The search has ended with no answer, but could not try everything.
  virtual void give_up() = 0;
  virtual void note_use(const Rule& rule) = 0;

  const Calculus& calculus;
  Store& store;
  std::deque<Proof> proofs;
  std::set<JudgmentId> assumed;  // Judgments of which an algorithm's "no" has been believed.
};

}  // namespace fand::unification
