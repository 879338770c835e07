#pragma once

#include <functional>
#include <map>
#include <set>

#include "checker/loader/clauses.h"
#include "checker/loader/helpers.h"

namespace fand {

// The metavariables `e1, ..., en`, which stand for one list.
struct Family {
  const Tree* list = nullptr;
  const Tree* element = nullptr;  // `en`, which stands for each in turn within a range.
  std::string first;              // The subscript that it starts with.
  std::string end;                // The index that it ends in.
};

// Calls `visit` on a tree and on all inside it. Of a range, that is its last item and its rest.
void for_each_tree(const Tree* tree, const std::function<void(const Tree&)>& visit);
void for_each_tree(const StatementTree& statement, const std::function<void(const Tree&)>& visit);
void for_each_tree(const Clause& clause, const std::function<void(const Tree&)>& visit);

bool binds_group(const Grammar& grammar, const Tree& tree);

// The tree with whatever `change` gives in place of a part, outermost first. Null leaves the part.
const Tree* changed(Forest& forest, const Tree* tree,
                    const std::function<const Tree*(const Tree&)>& change);

// The families of one rule, by their stems.
class Families {
 public:
  explicit Families(Helpers& helpers) : helpers_(helpers) {}

  // Throws unless the ends of each range agree.
  void add(const Clause& clause);
  void add(const Tree* tree);

  // That which the metavariable is an element of, such as `ej` or `en`; or null. Throws for one
  // like `e1`, which outside its range might be taken for an element, and is not.
  [[nodiscard]] const Family* of(const Tree& metavariable) const;
  // The index that the element has.
  [[nodiscard]] std::string index_of(const Tree& element) const;
  [[nodiscard]] std::vector<const Family*> ending_in(const std::string& index) const;
  // Those that range with a range, given its two items. They end in one index.
  [[nodiscard]] std::vector<const Family*> between(const Trees& first, const Trees& last) const;

 private:
  void compare(const Tree* first, const Tree* last);
  void add_family(const Tree& first, const Tree& last);

  Helpers& helpers_;
  std::map<std::string, Family> by_stem_;
};

}  // namespace fand
