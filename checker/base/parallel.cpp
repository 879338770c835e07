#include "checker/base/parallel.h"

#include <algorithm>
#include <future>
#include <vector>

#include <sched.h>

#include "checker/base/deep_stack.h"

namespace fand {

unsigned available_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? std::max(CPU_COUNT(&cores), 1) : 1;
}

void in_parallel(unsigned jobs, const std::function<void()>& work) {
  std::vector<std::future<void>> threads;
  threads.reserve(jobs);
  for (unsigned job = 0; job < jobs; ++job) {
    threads.push_back(std::async(std::launch::async, [&] { on_deep_stack(work); }));
  }
  for (std::future<void>& thread : threads) {
    thread.get();
  }
}

}  // namespace fand
