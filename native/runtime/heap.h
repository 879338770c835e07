#pragma once

#include <array>
#include <span>

#include "native/runtime/region.h"

namespace fand::runtime {

// A precise copying collector with two generations. Compiled code allocates in the nursery by
// moving a pointer down to `limit`. What survives goes to the old space, which is copied to its
// twin whenever it has grown by half, or doubled.
class Heap {
 public:
  // False if there is no memory. With `always`, every allocation collects, and what an object
  // leaves behind is overwritten, so that a stale pointer shows.
  bool open(std::size_t most_bytes, bool always);

  // Gives the nursery's new pointer, which has `words` free below it, or null if memory has run
  // out. Updates the roots. The old space then has room for `old_words_wanted` too.
  Word* collect(std::span<Word> roots, Word* young, std::size_t words,
                std::size_t old_words_wanted = 0);

  // For an object that is too large to be worth moving, and holds no pointers.
  Word* allocate_old(std::size_t words);

  void store(Word object, std::size_t index, Word value);

  [[nodiscard]] Word* start() const { return nursery_.end; }
  [[nodiscard]] Word* limit() const { return always_ ? nursery_.end : floor_; }

 private:
  void collect_young(std::span<Word> roots);
  void collect_old(std::span<Word> roots);
  void forward(std::span<Word> values, const Region& from);
  void scan(Word* next, const Region& from);
  [[nodiscard]] std::size_t old_words() const { return top_ - spaces_[current_].begin; }

  Region nursery_;
  Word* floor_ = nullptr;  // The part of the nursery that is in use starts here.
  std::array<Region, 2> spaces_;
  std::size_t current_ = 0;
  Word* top_ = nullptr;        // Of the current space.
  std::size_t threshold_ = 0;  // Its size at which it is collected.
  std::size_t most_words_ = 0;
  Region remembered_;  // Old objects that may point to young ones.
  std::size_t remembered_count_ = 0;
  bool always_ = false;
};

}  // namespace fand::runtime
