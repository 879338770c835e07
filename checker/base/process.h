#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <sys/types.h>

#include "checker/base/cleanup.h"
#include "checker/base/deadline.h"

namespace fand {

// An open file, which is closed with this.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  ~Descriptor() { reset(); }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;

  void reset(int number = -1);
  [[nodiscard]] int get() const { return number_; }
  // Appends what one read gives. False at the end.
  bool read_into(std::string& text) const;

 private:
  int number_;
};

// The place of one of `files` that has something to read or has ended, if any does within a moment.
std::optional<std::size_t> wait_for_input(const std::vector<int>& files);

// How a process ended.
struct Exit {
  enum class Kind : std::uint8_t {
    Exited,
    Killed,
    TimedOut,
    Flooded,  // It was stopped for printing too much.
  };

  Kind kind = Kind::Exited;
  int number = 0;  // The status, or the signal.
};

// Ends a child that leads a process group, and what it has started, and says how it had ended.
Exit reap(pid_t child);

// A child that leads a process group. The group ends with this, or with the process.
class Child {
 public:
  // `start` gives the child's id, or throws.
  explicit Child(const std::function<pid_t()>& start);
  ~Child();
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  [[nodiscard]] bool has_ended() const;
  // At most once.
  Exit end();

 private:
  pid_t id_ = 0;
  std::optional<Cleanup> cleanup_;
};

struct ProcessResult {
  Exit exit;
  std::string out;
  std::string err;
};

// Runs a program that is found on the PATH, with no input. One that prints more than `most_bytes`
// is stopped. Throws if it cannot be started.
ProcessResult run_process(const std::vector<std::string>& arguments,
                          std::optional<double> seconds = {},
                          std::size_t most_bytes = std::size_t{16} << 20);

}  // namespace fand
