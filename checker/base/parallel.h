#pragma once

#include <functional>

namespace fand {

// The cores that this process may use.
unsigned available_cores();

// Runs `work` once on each of `jobs` threads with deep stacks, and waits for them all. If any
// throws, the first exception passes through to the caller.
void in_parallel(unsigned jobs, const std::function<void()>& work);

}  // namespace fand
