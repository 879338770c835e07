#pragma once

#include <new>
#include <stdexcept>
#include <streambuf>
#include <string>
#include <vector>

namespace fand::test {

struct Result {
  int status = 0;
  std::string out;
  std::string err;
};

// Stands in for a full disk, and for a process that has no memory left.
class BrokenBuffer : public std::streambuf {
 protected:
  int_type underflow() override { throw std::bad_alloc(); }
  int_type overflow(int_type /*character*/) override { return traits_type::eof(); }
};

// Stands in for a fault in fand.
class FaultyBuffer : public std::streambuf {
 protected:
  int_type underflow() override { throw std::logic_error("nobody expected this"); }
};

// Runs the `fand` command in this process.
Result fand(const std::vector<std::string>& arguments, const std::string& input = {});

// Runs a line such as `fand elab -e '1' | fand run -`, with a shell's quoting. A command
// may end in `< FILE`.
Result shell(const std::string& line);

}  // namespace fand::test
