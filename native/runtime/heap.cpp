#include "native/runtime/heap.h"

#include <algorithm>
#include <cstring>

#include <unistd.h>

namespace fand::runtime {
namespace {

constexpr std::size_t kMebibyte = (std::size_t{1} << 20) / sizeof(Word);
constexpr std::size_t kLeastNursery = kMebibyte;
constexpr std::size_t kLeastThreshold = kMebibyte;
constexpr std::size_t kMostSpare = 512 * kMebibyte;
// With `always`, an old space up to this size is moved at every allocation too.
constexpr std::size_t kCheapToMove = 4096;
constexpr int kPoison = 0xDB;

void poison(Word* begin, const Word* end) {
  std::memset(begin, kPoison, (end - begin) * sizeof(Word));
}

}  // namespace

bool Heap::open(std::size_t most_bytes, bool always) {
  always_ = always;
  // Both spaces are in use while one is copied, and the rest of the machine must live too.
  const auto physical = static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  // Under a limit, a part of it is set aside meanwhile, for whatever else the process will need.
  const std::size_t limit = std::min(limit_in_words(RLIMIT_DATA), limit_in_words(RLIMIT_AS));
  Region spare;
  spare.reserve(std::min(limit / 8, kMostSpare));
  most_words_ = std::min(std::min(most_bytes, physical / 3) / sizeof(Word), limit / 4);
  for (;; most_words_ -= most_words_ / 8) {
    const std::size_t nursery = std::max(most_words_ / 8, 2 * kLeastNursery);
    const std::size_t space = most_words_ + most_words_ / 4 + 2 * nursery;
    if (nursery_.reserve(nursery) && spaces_[0].reserve(space) && spaces_[1].reserve(space) &&
        remembered_.reserve(space / 2)) {
      break;
    }
    for (Region* region : {&nursery_, &spaces_[0], &spaces_[1], &remembered_}) {
      region->release();
    }
    if (most_words_ < kMebibyte) {
      return false;
    }
  }
  floor_ = nursery_.end - kLeastNursery;
  top_ = spaces_[current_].begin;
  threshold_ = std::min(kLeastThreshold, most_words_);
  return true;
}

Word* Heap::collect(std::span<Word> roots, Word* young, std::size_t words,
                    std::size_t old_words_wanted) {
  collect_young(roots);
  if (always_) {
    poison(young, nursery_.end);
  }
  if (old_words() + old_words_wanted > threshold_ || (always_ && old_words() < kCheapToMove)) {
    const std::size_t before = old_words();
    collect_old(roots);
    const std::size_t live = old_words() + old_words_wanted;
    if (live > most_words_) {
      return nullptr;
    }
    // While nearly everything survives, collecting again soon would be in vain.
    const std::size_t growth = live > before - before / 8 ? live : live / 2;
    threshold_ = std::min(std::max(live + growth, kLeastThreshold), most_words_ + most_words_ / 4);
  }
  // Each collection reads all the roots, so a deep stack needs a large nursery to pay for that.
  const std::size_t wanted = std::max({kLeastNursery, 2 * roots.size(), words});
  floor_ = nursery_.end - std::min(wanted, nursery_.size());
  return words <= nursery_.size() ? nursery_.end : nullptr;
}

Word* Heap::allocate_old(std::size_t words) {
  top_ += words;
  return top_ - words;
}

void Heap::store(Word object, std::size_t index, Word value) {
  fields_of(object)[index] = value;
  Word& header = *header_of(object);
  if (is_object(value) && nursery_.holds(value) && !nursery_.holds(object) &&
      (header & kRemembered) == 0) {
    header |= kRemembered;
    remembered_.begin[remembered_count_++] = object;
  }
}

void Heap::collect_young(std::span<Word> roots) {
  Word* const first = top_;
  forward(roots, nursery_);
  for (const Word object : std::span(remembered_.begin, remembered_count_)) {
    *header_of(object) &= ~kRemembered;
    forward({fields_of(object), size_of(object)}, nursery_);
  }
  remembered_count_ = 0;
  scan(first, nursery_);
}

// The nursery is empty.
void Heap::collect_old(std::span<Word> roots) {
  const Region& from = spaces_[current_];
  Word* const used = top_;
  current_ = 1 - current_;
  top_ = spaces_[current_].begin;
  forward(roots, from);
  scan(spaces_[current_].begin, from);
  if (always_) {
    poison(from.begin, used);
  } else {
    from.discard();
  }
}

// Addresses outside `from`, such as those of code and of globals, stay as they are.
inline void Heap::forward(std::span<Word> values, const Region& from) {
  for (Word& value : values) {
    if (!is_object(value) || !from.holds(value)) {
      continue;
    }
    Word* const header = header_of(value);
    if ((*header & kMoved) == 0) {
      Word* const copy = top_;
      const std::size_t words = words_for(*header);
      for (std::size_t index = 0; index < words; ++index) {
        copy[index] = header[index];
      }
      top_ = copy + words;
      *header = object_at(copy);
    }
    value = *header;
  }
}

// Cheney's algorithm: the objects from `next` on have been copied, and their fields have not.
void Heap::scan(Word* next, const Region& from) {
  while (next < top_) {
    const std::size_t words = words_for(*next);
    if ((*next & kText) == 0) {
      forward({next + 1, words - 1}, from);
    }
    next += words;
  }
}

}  // namespace fand::runtime
