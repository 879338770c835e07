#pragma once

#include <map>
#include <vector>

#include "generators/backward/drafts.h"

namespace fand {

// Turns terms into drafts that differ from them here and there, for the rules to complete.
class Sketcher {
 public:
  enum class Edit : std::uint8_t {
    Regrow,   // A subterm is left open.
    Wrap,     // It is put inside a constructor, or inside a pattern of some rule, such as a redex.
    Reshape,  // It gives way to such a pattern, which may keep some of its parts.
    Hoist,    // It gives way to a part of itself.
    Splice,   // It gives way to a subterm from elsewhere.
    Generalise,  // It is left open wherever it occurs, so that a type can change with its term.
    Name,        // It is put under a binder, and some of its parts become the variable.
    Trim,        // A subterm that has parts gives way to the nearest of its own sort.
    Use,         // It gives way to a variable that is bound around it, or is put beside that.
  };
  static constexpr std::size_t kEditCount = 9;

  struct Plan {
    Edit edit = Edit::Regrow;
    int further_edits = 0;
    bool loosens = false;         // Subterms of some other sort are left open too.
    bool opens_contexts = false;  // They may get older entries.
    bool shrinks = false;         // No further edit adds anything.
    const Rule* aim = nullptr;    // Its patterns are preferred.
    const Rule* focus = nullptr;  // The edit is best made in a part of what it is about.
    Terms donors;
    std::vector<bool> is_fixed;  // By value; or empty.
  };

  Sketcher(const Calculus& calculus, const Vocabulary& vocabulary, Random& random);

  std::vector<Draft> sketch(Drafts& drafts, Terms values, std::span<const SortId> sorts,
                            const Plan& plan);

 private:
  // A subterm that may be changed. They are listed outermost first.
  struct Site {
    Term term = nullptr;
    SortId sort = kNoSort;
    std::size_t place = 0;  // In its parent, or among the values.
    std::size_t end = 0;    // Of the sites inside it.
    std::optional<Edit> edit;
    Draft replacement;  // It overrides the edit.
  };

  void add_shapes(const spec::Schema& schema);
  void add_sites(Term term, SortId sort, std::size_t place, std::vector<Site>& sites) const;
  std::size_t pick_site(std::size_t first, std::size_t end);
  std::size_t first_site();
  void loosen_binders_around(std::size_t site);
  void mark_edits();
  void mark(std::size_t site, Edit edit);
  Draft rebuilt(std::size_t site);
  Draft with_edits_inside(std::size_t site);
  Draft shaped(std::size_t site, bool wraps);
  const spec::Schema& pick_shape(SortId sort, bool wraps);
  Draft instantiated(const spec::Schema& shape, std::map<int, Draft>& values,
                     std::vector<Draft>& holes);
  Draft hoisted(std::size_t site, bool trims);
  bool mark_use();
  Draft with_use(std::size_t site);
  Draft named(std::size_t site);
  [[nodiscard]] std::pair<ScopedName, Cell*> binder_in(Draft shape, SortId sort) const;
  void borrow_for(Cell* hole);
  Draft spliced(SortId sort);
  Draft with_names_open(Term term, SortId sort, std::map<Level, Draft>& names);

  const Grammar& grammar_;
  const Vocabulary& vocabulary_;
  Random& random_;
  // By sort: its constructors, and the patterns of rules that have several.
  std::vector<std::vector<spec::Schema>> constructors_;
  std::vector<std::vector<const spec::Schema*>> patterns_;
  std::vector<std::vector<const spec::Schema*>>
      wrappers_;  // Constructors with a place of their own sort.

  // For one sketch.
  Drafts* drafts_ = nullptr;
  const Plan* plan_ = nullptr;
  std::vector<Site> sites_;
  std::map<Term, Draft> generalised_;
  Term variable_ = nullptr;  // For `Use`.
};

}  // namespace fand
