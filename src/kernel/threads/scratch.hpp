#pragma once

#include <atomic>
#include <cstddef>
#include <vector>

#include "table/bytes.hpp"

namespace boxwise {

// A stack of working memory for one thread, so that the search does not call the allocator for each state.
class Scratch {
 public:
  // Gives back, when it goes out of scope, all that was taken after it.
  class Frame {
   public:
    explicit Frame(Scratch& scratch) : scratch_(scratch), block_(scratch.block_), used_(scratch.used_) {}
    Frame(const Frame&) = delete;

    ~Frame() {
      scratch_.block_ = block_;
      scratch_.used_ = used_;
    }

   private:
    Scratch& scratch_;
    size_t block_;
    size_t used_;
  };

  // The bytes that the stacks of all threads may still take.
  using Allowance = std::atomic<ptrdiff_t>;

  explicit Scratch(Allowance& allowance);

  // Uninitialised room. Throws std::bad_alloc past the allowance.
  template <class T>
  T* take(size_t count) {
    const size_t bytes = count * sizeof(T);
    size_t start = round_up(used_, ALIGNMENT);
    if (start + bytes > blocks_[block_].size) {
      move_to_block_of(bytes);
      start = 0;
    }
    used_ = start + bytes;
    return reinterpret_cast<T*>(blocks_[block_].bytes.get() + start);
  }

  // Gives back the end of what was taken last.
  void keep_until(const void* end) { used_ = static_cast<const char*>(end) - blocks_[block_].bytes.get(); }

 private:
  static constexpr size_t ALIGNMENT = 16;  // that of a 128-bit total

  // The stack grows by whole blocks, because what was taken must never move.
  struct Block {
    Bytes bytes;
    size_t size;
  };

  void move_to_block_of(size_t bytes);
  void add_block(size_t size);

  std::vector<Block> blocks_;
  size_t block_ = 0;  // the one in use
  size_t used_ = 0;   // of that block
  size_t owned_bytes_ = 0;
  Allowance& allowance_;
};

}  // namespace boxwise
