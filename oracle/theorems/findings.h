#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "checker/output/json.h"

// What testing a theorem finds, as data that outlives the terms.

namespace fand {

struct Counterexample {
  struct Value {
    std::string name;
    std::string text;
  };

  std::string part;         // The name of the proposition.
  std::uint64_t index = 0;  // Of the case that it was shrunk from.
  std::size_t nodes = 0;    // In the variables' values.
  std::size_t nodes_before = 0;
  std::vector<Value> values;  // The variables, and then the premises' outputs.
  std::string failed;         // The conclusion that does not hold.
  std::string derivations;    // Of the premises, and of the conclusion as far as it gets.
  Json derivations_json;
  std::vector<std::string> assumptions;
  std::size_t variables = 0;  // How many of the values they are.
  bool is_saved = false;      // It is from an earlier run, and has no number.
};

// What the cases that met a theorem's premises were like.
struct Coverage {
  struct Use {
    std::string rule;
    std::uint64_t count = 0;
  };

  std::vector<Use> uses;                       // Of each rule and function that it could use.
  std::map<std::size_t, std::uint64_t> sizes;  // How many had each number of nodes.
  std::map<std::size_t, std::string> samples;  // By the bit width of their sizes.
};

enum class Verdict : std::uint8_t { Passed, Refuted, Undecided };

struct Finding {
  const Theorem* theorem = nullptr;
  std::uint64_t cases = 0;
  std::uint64_t met = 0;              // Cases that met the premises.
  int exhaustive_size = -1;           // Every case up to this size was tried; -1 if none.
  std::vector<std::string> literals;  // The sample that those cases took their literals from.
  std::vector<std::string> unused;    // Rules that the theorem could use, and no case did.
  std::optional<Counterexample> counterexample;
  std::string doubt;  // Why it is undecided, if it is.
  std::optional<std::uint64_t> doubtful_case;
  std::uint64_t undecided = 0;        // Cases that were.
  std::set<std::string> assumptions;  // Algorithms whose "no" some case rests on.
  std::size_t rules = 0;              // That it could use.
  std::uint64_t diverged = 0;         // Cases that the theorem says do not count.
  std::uint64_t put_off = 0;  // Slow cases that the time did not reach to. They are not counted.
  Coverage coverage;          // Only if it is asked for.

  [[nodiscard]] Verdict verdict() const {
    if (counterexample) {
      return Verdict::Refuted;
    }
    return doubt.empty() ? Verdict::Passed : Verdict::Undecided;
  }
};

}  // namespace fand
