#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "checker/base/diagnostic.h"
#include "checker/terms/grammar.h"

namespace fand {

// Thrown by work that cannot go on after a fault that has been noted.
struct AlreadyReported {};

// The faults found so far in some rule files, so that one run can report them all.
class Complaints {
 public:
  // Does a piece of work, and notes the fault that it throws, if any. `declared` is the text in
  // which the work would have introduced words. A limit passes through.
  bool attempt(std::string_view declared, const std::function<void()>& work);

  // From now on, words of this grammar are not taken for words that failed to be declared.
  void know(const Grammar& grammar) { grammar_ = &grammar; }

  // The first fault has the others in it. Those of one file are in the order of their lines.
  void throw_if_any();

 private:
  [[nodiscard]] bool is_known(std::string_view word) const;
  [[nodiscard]] bool follows_from_earlier(const Diagnostic& fault) const;

  const Grammar* grammar_ = nullptr;
  std::vector<Diagnostic> faults_;
  Words undeclared_;
  bool has_given_up_ = false;
};

}  // namespace fand
