#include "native/runtime/machine.h"

#include <algorithm>
#include <cstring>

#include <pthread.h>

namespace fand::runtime {
namespace {

// A function looks at the stack only after it has made its frame, which may reach below the roots.
constexpr std::size_t kSlackWords = (std::size_t{8} << 20) / sizeof(Word);
constexpr std::size_t kLeastStackWords = (std::size_t{1} << 20) / sizeof(Word);
constexpr std::size_t kLargeTextWords = 8192;
constexpr std::size_t kLongestText = std::size_t{1} << 30;

thread_local Machine* running = nullptr;

void* run_on_own_thread(void* argument) {
  running = static_cast<Machine*>(argument);
  Machine& machine = *running;
  // Only compiled code, and functions with nothing to destroy, lie between here and `stop`.
  if (setjmp(machine.exit) == 0) {
    *machine.program.limit = machine.heap.limit();
    const Result result = machine.program.main(machine.heap.start(), machine.roots);
    machine.count_allocation(result.young, 0);
    machine.host.finish(machine.host.context, result.value);
  }
  return nullptr;
}

bool reserve_stack(Region& stack, std::size_t bytes) {
  const std::size_t share =
      std::min(limit_in_words(RLIMIT_DATA) / 2, limit_in_words(RLIMIT_AS) / 8);
  for (std::size_t words = std::min(bytes / sizeof(Word), share);; words /= 2) {
    if (stack.reserve(kSlackWords + std::max(words, kLeastStackWords), true)) {
      return true;
    }
    if (words < kLeastStackWords) {
      return false;
    }
  }
}

bool start(Machine& machine) {
  machine.roots = machine.stack.begin + kSlackWords;
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstack(&attributes, machine.stack.begin, machine.stack.size() * sizeof(Word));
  pthread_t thread{};
  const bool started = pthread_create(&thread, &attributes, run_on_own_thread, &machine) == 0;
  pthread_attr_destroy(&attributes);
  return started && pthread_join(thread, nullptr) == 0;
}

}  // namespace

Machine& Machine::current() {
  return *running;
}

void Machine::count_allocation(const Word* young, std::size_t collections) const {
  if (host.statistics != nullptr) {
    host.statistics->allocated_bytes += (heap.start() - young) * sizeof(Word);
    host.statistics->collections += collections;
  }
}

Word* Machine::collect(Word* young, Word* roots_top, std::size_t words, std::size_t old_words) {
  count_allocation(young, 1);
  young = heap.collect({roots, roots_top}, young, words, old_words);
  if (young == nullptr) {
    fail("out of memory");
  }
  *program.limit = heap.limit();
  return young - words;
}

Word* Machine::take(Word* young, Word* roots_top, std::size_t words) {
  return young - words < heap.limit() ? collect(young, roots_top, words) : young - words;
}

Result Machine::allocate_text(Word* young, Word* roots_top, std::size_t bytes) {
  if (bytes > kLongestText) {
    fail("out of memory");
  }
  const std::size_t words = words_for(text_header(bytes));
  Word* header = nullptr;
  if (words >= kLargeTextWords) {
    young = collect(young, roots_top, 0, words);
    header = heap.allocate_old(words);
  } else {
    header = young = take(young, roots_top, words);
  }
  *header = text_header(bytes);
  return {object_at(header), young};
}

Result Machine::copy_text(Word* young, Word* roots_top, std::string_view characters) {
  const Result made = allocate_text(young, roots_top, characters.size());
  std::memcpy(bytes_of(made.value), characters.data(), characters.size());
  return made;
}

Result Machine::allocate_tuple(Word* young, Word* roots_top, std::size_t fields) {
  young = take(young, roots_top, 1 + fields);
  *young = tuple_header(fields);
  return {object_at(young), young};
}

void Machine::write(std::string_view text, Host::Then then) {
  if (!host.write(host.context, text, then)) {
    stop();
  }
}

void Machine::fail(std::string_view reason) {
  host.fail(host.context, reason);
  stop();
}

void Machine::stop() {
  std::longjmp(exit, 1);
}

void run(const Program& program, const Host& host) {
  Machine machine{program, host};
  if (!reserve_stack(machine.stack, program.stack_bytes) ||
      !machine.heap.open(program.heap_bytes, host.collects_always) || !start(machine)) {
    host.fail(host.context, "out of memory");
  }
}

}  // namespace fand::runtime
