#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "checker/notation/tree.h"
#include "checker/terms/store.h"

namespace fand {

// Turns trees into terms: ties each name to its binder, expands abbreviations, and notes on every
// node where it was written. Free names mean the same in all the trees that one resolver reads.
class Resolver {
 public:
  // In a `closed` text, an alias may mention no free name: no rule would ever see it if unused.
  Resolver(Store& store, SourcePtr source, bool closed)
      : store_(store), source_(std::move(source)), closed_(closed) {}

  Term resolve(const Tree& tree);

 private:
  // A variable has only a `term`, which is its name.
  struct Meaning {
    Term term = nullptr;
    const Tree* abbreviation = nullptr;
    std::vector<Level> parameters;
    bool is_free = false;
  };

  std::vector<Meaning>& meanings_of(const Tree& name);
  const Meaning& meaning_of(const Tree& name);
  Term resolve_node(const Tree& tree);
  Term resolve_abbreviation(const Tree& tree);
  Term resolve_use(const Tree& variable, const std::vector<Term>& arguments, Span span);

  Store& store_;
  SourcePtr source_;
  bool closed_;
  std::size_t open_aliases_ = 0;
  // By the name's sort, then its text. The innermost meaning is last.
  std::unordered_map<SortId, std::unordered_map<std::string, std::vector<Meaning>>> scopes_;
  Level depth_ = 0;
  Level next_unbound_ = kFirstUnboundLevel;
};

}  // namespace fand
