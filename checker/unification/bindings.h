#pragma once

#include <deque>
#include <tuple>
#include <utility>
#include <vector>

#include "checker/plan/calculus.h"
#include "checker/terms/store.h"

// Terms with unknowns in them, and nominal unification.

namespace fand::unification {

struct Open;
using Opens = std::vector<Open*>;

// An unknown, a whole term, or a constructor applied to open terms. A binder is a name like any
// other, and an unknown in its scope may come to mention it.
struct Open {
  SortId sort = kNoSort;
  ConstructorId constructor = 0;
  std::uint32_t age = 0;  // Of an unknown: the later it was made, the higher.
  Term term = nullptr;    // Set if it is known to be whole.
  Open* value = nullptr;  // Of an unknown, once it has one.
  Opens children;
  std::vector<Term> avoids;   // Names that are not free in an unknown.
  std::string_view spelling;  // Of an unknown that is local to a negation.

  [[nodiscard]] bool is_unknown() const { return term == nullptr && children.empty(); }
};

// What cannot be worked out until an unknown has a value.
struct Suspension {
  enum class Kind : std::uint8_t {
    Equal,         // The two places.
    Swap,          // Each of the last two is the other with the first two, names, exchanged.
    Substitution,  // [places[0] / places[1]] places[2] is places[3].
  };

  Kind kind = Kind::Equal;
  Opens places;
};

// Owns open terms and the values of their unknowns. All that it does can be undone.
class Bindings {
 public:
  // An unknown of this age is never rigid, and one of age 0 is whenever any is.
  static constexpr std::uint32_t kLocal = UINT32_MAX;

  struct Mark {
    std::size_t opens = 0;
    std::size_t changes = 0;
    std::size_t suspensions = 0;
    Level next_name = 0;
  };

  explicit Bindings(Store& terms);

  Open* unknown(SortId sort);
  Open* whole(Term term, SortId sort);
  Open* node(ConstructorId constructor, Opens children);
  // The constructor with an unknown in each place, and a new name in each that binds.
  Open* any_node(ConstructorId constructor);
  Open* new_name(SortId sort, std::string_view spelling = {});

  static Open* resolved(Open* open);
  // Of one that is no unknown.
  Opens children_of(Open* open);
  // Null if any of it is unknown.
  Term known(Open* open);
  // The first unknown in it, or null.
  static Open* unknown_in(Open* open);
  bool has_part(Open* open, const Open* unknown);
  // Whether they are equal whatever their unknowns come to be.
  bool are_identical(Open* left, Open* right);

  // While any unknown is rigid, `right` should be the pattern.
  bool unify(Open* left, Open* right);
  // Requires that the name is not free in the term, now or later.
  bool keep_out(Open* name, Open* open);
  // False only if the name is not free in the term, and never will be.
  bool may_mention(Open* name, Open* open);
  Open* swapped(Open* one, Open* other, Open* open);
  Open* substituted(Open* replacement, Open* name, Open* body);
  // The unknown that a substitution waits for, or null.
  Open* awaited_by_substitution(Open* replacement, Open* name, Open* body);
  // The same for an equation, which waits only for the names of binders.
  Open* unknown_binder(Open* open);

  // How many nodes it has made or looked into since it was last asked, in steps of search.
  std::uint64_t take_work() { return std::exchange(work_, 0) / kNodesPerStep; }

  [[nodiscard]] Mark mark() const;
  void undo(const Mark& mark);
  // From now on the unknowns so far are rigid, and so are the names so far to them.
  void freeze();
  void thaw() { rigid_below_ = 0; }
  // Does the work with nothing rigid.
  template <typename Work>
  void thawed(const Work& work) {
    const auto frozen = std::pair(std::exchange(rigid_below_, 0), first_flexible_name_);
    work();
    std::tie(rigid_below_, first_flexible_name_) = frozen;
  }

  Store& store;
  const Grammar& grammar;
  std::vector<Suspension> suspensions;  // For the caller to take away.
  // A rigid unknown that would have had to change. What needed that has been taken to succeed.
  Open* blocker = nullptr;

 private:
  static constexpr std::uint64_t kNodesPerStep = 8;

  struct Change {
    enum class Kind : std::uint8_t { Value, Term, Avoid };

    Kind kind;
    Open* open;
  };

  [[nodiscard]] bool is_rigid(const Open* unknown) const { return unknown->age < rigid_below_; }
  void visit();
  bool bind(Open* unknown, Open* value);
  bool unify_scopes(const Production& production, const Opens& left, const Opens& right,
                    std::size_t place);
  Open* suspended(Suspension::Kind kind, Opens places);
  // Whether a binder of the node is certainly this name, and is in scope at the place.
  bool is_bound_at(Open* name, Open* node, std::size_t place);

  std::deque<Open> opens_;
  std::vector<Change> changes_;
  std::vector<std::vector<bool>> holds_;  // By sort: the sorts that can occur in its terms.
  std::uint64_t work_ = 0;
  Level next_name_ = 1;
  std::uint32_t rigid_below_ = 0;
  Level first_flexible_name_ = 0;
};

}  // namespace fand::unification
