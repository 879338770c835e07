#pragma once

#include <functional>
#include <string>
#include <variant>
#include <vector>

#include "checker/base/process.h"

namespace fand {

// A copy of this process that answers requests, so that a crash or a hang costs only the copy.
//
// The copy has just one thread, and a lock that another thread held stays held in it. The C library
// sees to its own. So a library that has locks, as LLVM and Z3 do, must be used only in copies, and
// a service must not start children or make temporary files.
class Sandbox {
 public:
  using Message = std::vector<std::string>;
  using Service = std::function<Message(const Message&)>;

  // `service` runs only in the copy.
  explicit Sandbox(Service service) : service_(std::move(service)) {}
  ~Sandbox() { discard(); }
  Sandbox(const Sandbox&) = delete;
  Sandbox& operator=(const Sandbox&) = delete;

  // The reply, or how the copy ended without one.
  std::variant<Message, Exit> ask(const Message& request, double seconds);
  // The next request goes to a new copy.
  Exit discard();

 private:
  void start();
  [[noreturn]] void serve(int socket);

  Service service_;
  std::optional<Child> child_;
  Descriptor socket_;
};

}  // namespace fand
