#pragma once

#include <functional>

#include "checker/unification/host.h"
#include "checker/unification/instance.h"

namespace fand::unification {

// Where a lookup stands: at the entry that has the key, at a key that may or may not be it, at an
// unknown rest, or at the end.
struct Position {
  enum class Kind : std::uint8_t { Found, Doubtful, OpenRest, Missing };

  Kind kind = Kind::Missing;
  Open* context = nullptr;
};

Position find_entry(Bindings& bindings, Open* context, Open* key);

// The outputs of the host's answer with this number, with new names for those that it made. Those
// are kept out of `earlier`.
std::optional<Opens> answer_of(Host& host, Bindings& bindings, JudgmentId judgment, Terms inputs,
                               std::size_t number, const Opens& earlier);

// Empty if any is not whole.
std::optional<std::vector<Term>> all_known(Bindings& bindings, const Opens& opens);

// Runs rules as the engine does, on terms with unknowns that it may not change. That decides
// functions and negations wherever the unknowns do not matter.
class Probe {
 public:
  enum class Result : std::uint8_t {
    Yes,
    No,
    Waits,    // For `awaited`.
    Unknown,  // A search within it was cut short.
  };

  // Searches for a claim that unifies, and has no unknowns but its own.
  using Search = std::function<Result(const Claim&)>;

  Probe(Host& host, Bindings& bindings, Search search)
      : host_(host), bindings_(bindings), search_(std::move(search)) {}

  // With any negation left aside. It binds nothing.
  Result holds(const Claim& claim);
  // For a yes, `value` is set. Its new names are kept out of `earlier`.
  Result evaluate(JudgmentId function, const Opens& arguments, const Opens& earlier);

  Open* awaited = nullptr;
  Open* value = nullptr;

 private:
  // Each of these says whether to stop: for a way that has been taken, or to wait.
  using Then = std::function<bool()>;

  Result conclude(const Bindings::Mark& mark, bool has_stopped, const Opens& inputs);
  bool ask(const Claim& claim, const Then& then);
  bool ask_judgment(const Claim& claim, const Then& then);
  bool by_search(const Claim& claim, const Then& then);
  bool by_rules(JudgmentId id, const Opens& inputs, const Opens& outputs, const Then& then);
  bool satisfy(std::span<const spec::Formula> premises, Instance instance,
               const std::function<bool(Instance&)>& then);
  Open* call(JudgmentId function, const Opens& arguments);
  bool go_on_if(const std::function<bool()>& change, const Then& then);
  bool wait_for(const Opens& opens);
  [[nodiscard]] bool is_stuck() const { return bindings_.blocker != nullptr || is_unknown_; }

  Host& host_;
  Bindings& bindings_;
  Search search_;
  Opens earlier_;
  int depth_ = 0;
  bool is_unknown_ = false;
};

}  // namespace fand::unification
