#include "checker/base/parallel.h"

#include <algorithm>

#include <sched.h>

#include "checker/base/deep_stack.h"

namespace fand {

unsigned available_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? std::max(CPU_COUNT(&cores), 1) : 1;
}

void in_parallel(unsigned jobs, const std::function<void()>& work) {
  on_deep_stacks(jobs, work);
}

}  // namespace fand
