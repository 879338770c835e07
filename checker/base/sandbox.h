#pragma once

#include <functional>
#include <string>
#include <variant>
#include <vector>

#include "checker/base/process.h"

namespace fand {

// A copy of this process that answers requests, so that a crash or a hang costs only the copy.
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
  pid_t child_ = 0;
  Descriptor socket_;
};

}  // namespace fand
