#pragma once

#include <string>
#include <variant>

#include <z3++.h>

#include "checker/base/sandbox.h"

namespace fand {

// All work with Z3 is done in a copy of this process, so that its crash, or its use of too much
// memory, costs only an answer.
class Z3Process {
 public:
  using Message = Sandbox::Message;

  // `service` runs only in the copy. An `Error` that it throws is thrown again by `ask`.
  explicit Z3Process(const Sandbox::Service& service);

  // The reply, or why there is none.
  std::variant<Message, std::string> ask(const Message& request);

 private:
  Sandbox sandbox_;
};

// A query's limit is a count of Z3's own steps, so that a busy machine gives the same answer.
// `timeout` is about as many seconds as those take.
unsigned work_for(double timeout);

// Checks within that limit. Only for a service of a `Z3Process`, which this ends if Z3 stops
// counting its steps.
z3::check_result check_within(z3::solver& solver, double timeout);

// For an answer of `unknown`: whether the limit on work or on memory was the reason.
bool has_run_out(z3::solver& solver);

}  // namespace fand
