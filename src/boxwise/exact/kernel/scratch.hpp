// A stack of working memory for one thread, so that the search itself never allocates.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <new>
#include <vector>

namespace boxwise {

struct FreeBytes {
  void operator()(void* bytes) const { std::free(bytes); }
};
using Bytes = std::unique_ptr<char[], FreeBytes>;

// Large blocks ask for huge pages: the memo and the table are read at random.
Bytes allocate_bytes(size_t size);

// When each outcome was last met. Moving `now` on forgets them all at once.
struct Marks {
  std::vector<uint64_t> by_outcome;
  uint64_t now = 0;

  explicit Marks(size_t arity) : by_outcome(arity) {}
};

class Scratch {
 public:
  // Gives back, when it goes out of scope, all that was taken after it.
  class Frame {
   public:
    explicit Frame(Scratch& scratch) : scratch_(scratch), block_(scratch.block_), used_(scratch.used_) {}
    Frame(const Frame&) = delete;
    ~Frame() { scratch_.block_ = block_, scratch_.used_ = used_; }

   private:
    Scratch& scratch_;
    size_t block_, used_;
  };

  // The bytes that the stacks of all threads may still take.
  using Allowance = std::atomic<ptrdiff_t>;

  explicit Scratch(Allowance& allowance) : allowance_(allowance) { add_block(FIRST_BLOCK); }

  // Uninitialised room. Throws std::bad_alloc past the allowance.
  template <class T, size_t Alignment = 16>
  T* take(size_t count) {
    size_t bytes = count * sizeof(T), start = (used_ + Alignment - 1) & ~(Alignment - 1);
    if (start + bytes > blocks_[block_].size) next_block(bytes), start = 0;
    used_ = start + bytes;
    return reinterpret_cast<T*>(blocks_[block_].bytes.get() + start);
  }

  // Gives back the end of what was taken last.
  void keep_until(const void* end) { used_ = static_cast<const char*>(end) - blocks_[block_].bytes.get(); }

 private:
  static constexpr size_t FIRST_BLOCK = 1 << 16;
  struct Block {
    Bytes bytes;
    size_t size;
  };

  [[gnu::noinline]] void next_block(size_t bytes) {
    do {
      if (block_ + 1 == blocks_.size()) add_block(std::max(bytes, total_ / 4));
    } while (blocks_[++block_].size < bytes);
  }

  void add_block(size_t size) {
    if ((allowance_ -= size) < 0) {
      allowance_ += size;
      throw std::bad_alloc();
    }
    blocks_.push_back({allocate_bytes(size), size});
    total_ += size;
  }

  std::vector<Block> blocks_;
  size_t block_ = 0, used_ = 0, total_ = 0;
  Allowance& allowance_;
};

}  // namespace boxwise
