#pragma once

#include <functional>
#include <map>
#include <span>

#include "checker/unification/probe.h"

// The search for declarative judgments and for `exists`. docs/internals.md says how it goes.

namespace fand::unification {

// Values for a rule's metavariables, and the derivations of some of its lines.
struct Solution {
  std::vector<Term> values;  // Null for one that those lines do not bind.
  std::vector<const Proof*> proofs;
};

// The choices of a search that makes a random derivation.
struct Chance {
  std::function<std::size_t(std::size_t)> below;
  // Those of the rules to try, in order, for a derivation of about this size.
  std::function<std::vector<const Rule*>(const std::vector<const Rule*>&, int)> order;
};

// A premise of a written derivation. Its free names are tied to no others.
struct WrittenLine {
  bool has_rule = false;
  // The ways to read it as this judgment. Only their places are looked at.
  std::function<std::vector<Proof>(JudgmentId)> read;
};

// How a rule may have been used: the values of its metavariables, and each premise's outputs.
struct Witness {
  std::vector<Term> values;
  std::vector<std::vector<Term>> outputs;
};

// Finds derivations by unification, with iterative deepening. It is for one question.
class Narrowing {
 public:
  explicit Narrowing(Host& host) : host_(host), calculus_(host.calculus), bindings_(host.store) {}

  // These two offer answers, some more than once, until one is taken. False means that there is no
  // other; where that is not known, they throw. An output may be null, or else is required.
  bool solve(JudgmentId judgment, Terms inputs, Terms outputs,
             const std::function<bool(const Proof&)>& take);
  bool satisfy(const spec::Rule& rule, std::span<const spec::Formula> lines, Terms values,
               const std::function<bool(const Solution&)>& take);

  // A random way to meet the premises, with values for the variables. It may well find none.
  std::optional<Solution> invent(const spec::Proposition& proposition, const Chance& chance,
                                 int size);

  // A use of the rule with this conclusion whose premises start with, or if `takes_all` are, these.
  std::optional<Witness> witness(const Rule& rule, Terms inputs, Terms outputs,
                                 std::span<const WrittenLine> lines, bool takes_all);

  bool believes_algorithms = true;

 private:
  // The size of a goal's inputs that are not contexts, and then of those that are.
  using Measure = std::pair<std::size_t, std::size_t>;

  // A claim to make true, or a suspension, and how that was last done.
  struct Task : Claim {
    std::optional<Suspension::Kind> suspension;  // Its places are the inputs.
    const Task* parent = nullptr;
    Opens earlier;  // If it gives new names: what the rule that asks it has by then.
    Measure measure;
    bool has_paid = false;  // Its rule fits any goal, and has been charged for.
    int size = 0;           // For a random derivation.

    const Rule* rule = nullptr;
    std::vector<Task*> shown;
    const Proof* proof = nullptr;
    bool is_the_hosts = false;
  };

  struct Entry {
    Task* task = nullptr;
    Open* awaited = nullptr;  // The unknown that it waits for; null if it is to be branched on.
  };

  using Agenda = std::vector<Entry>;
  using Then = std::function<bool()>;  // Says whether to stop.
  using Change = std::function<bool(Agenda&)>;

  // What is known of a goal with no unknowns.
  struct Memo {
    const Proof* proof = nullptr;
    int fuel = -1;  // With which it has failed.
    int round = 0;
    bool was_cut_off = true;
    bool was_cyclic = false;
    bool is_running = false;
    bool was_met = false;
  };

  // The state of one iterative deepening.
  struct Deepening {
    std::map<std::pair<JudgmentId, std::vector<Term>>, Memo> memos;
    std::set<JudgmentId> assumed;  // These count only if nothing is found.
    int round = 0;
    bool is_cut_off = false;  // More fuel may find more.
    bool is_cyclic = false;   // A goal has failed since it was already being searched.
    bool is_partial = false;  // Something has been passed over that no fuel would reach.
  };

  // In narrowing.cpp.
  Probe::Result deepen(const Agenda& agenda, int most_fuel, const Then& then);
  bool to_the_end(const Agenda& agenda, const Then& then);
  bool search(Agenda agenda, int fuel, const Then& then);
  bool attempt(const Agenda& agenda, int fuel, int cost, const Change& change, const Then& then);
  Task* add_task(Claim claim, const Task* parent = nullptr);
  Task* goal_for(JudgmentId judgment, Terms inputs, Terms outputs);
  Instance instance_of(const spec::Rule& rule, Agenda& added);
  void note_earlier(std::span<const Entry> added, std::span<Open* const> earlier);
  // Gives each premise's task.
  std::optional<std::vector<Task*>> add_lines(Instance& instance,
                                              std::span<const spec::Formula> lines, Task& parent,
                                              Agenda& added);

  // In constraints.cpp.
  enum class Progress : std::uint8_t { Done, Fails, Stays };
  bool settle(Agenda& agenda, int fuel);
  Progress advance(const Agenda& agenda, Entry& entry, int fuel);
  Progress advance_equality(const Agenda& agenda, Entry& entry);
  Progress advance_suspension(Entry& entry);
  Progress advance_lookup(Entry& entry);
  Progress advance_by_probe(Entry& entry, int fuel);
  bool branch_on_lookup(const Agenda& rest, const Task& task, int fuel, const Then& then);
  bool branch_on_substitution(const Agenda& agenda, const Task& task, int fuel, const Then& then);
  bool unblock(const Agenda& agenda, const Entry& entry, int fuel, const Then& then);
  bool split(const Agenda& agenda, Open* unknown, int size, int fuel, const Then& then);
  std::vector<Term> leaves_in_play(const Agenda& agenda, SortId sort);

  // In goals.cpp.
  [[nodiscard]] bool is_goal(const Task& task) const;
  [[nodiscard]] bool is_equality(const Task& task) const;
  int urgency(const Entry& entry);
  std::vector<const Rule*> rules_for(const Task& goal, bool& is_guided);
  bool branch_on_goal(const Agenda& rest, Task& goal, int fuel, const Then& then);
  bool is_ruled_out(const Task& goal);
  bool by_host(const Agenda& rest, Task& goal, Terms inputs, int fuel, const Then& then);
  bool by_rules(const Agenda& rest, Task& goal, int fuel, const Then& then);
  bool expand(Task& goal, const Rule& rule, Agenda& agenda, Opens* values = nullptr,
              std::vector<Task*>* premises = nullptr);
  const Proof* decide(const Task& goal, const std::vector<Term>& places, int fuel);

  // In results.cpp.
  bool finish(Open* open, bool keeps_unknowns);
  const Proof* proof_of(const Task& task, bool keeps_unknowns);
  std::optional<Solution> solution_of(const Opens& values, const Task& lines);
  bool fill_at_random(const Opens& values, const Then& then);
  bool is_inhabited(SortId sort);
  bool follow(Agenda agenda, std::vector<Task*> pending, std::span<const WrittenLine> lines,
              int depth, const std::function<bool(const Agenda&, std::size_t)>& then);
  bool says(const Task& task, const Proof& line);

  Host& host_;
  const Calculus& calculus_;
  Bindings bindings_;
  std::deque<Task> tasks_;
  Deepening deepening_;
  std::uint64_t work_ = 0;
  std::map<SortId, bool> inhabited_;
  Opens roots_;      // The places of the question.
  Words spellings_;  // Those that an unknown may not be given.
  const Chance* chance_ = nullptr;
  std::uint64_t last_work_ = UINT64_MAX;  // At which a random derivation is given up.
};

}  // namespace fand::unification
