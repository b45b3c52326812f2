#include "threads/scratch.hpp"

#include <algorithm>
#include <new>

namespace boxwise {

Scratch::Scratch(Allowance& allowance) : allowance_(allowance) {
  // Every thread of every solve pays for the first block, and a smaller one would be outgrown sooner.
  constexpr size_t FIRST_BLOCK_BYTES = 64 * KIB;
  add_block(FIRST_BLOCK_BYTES);
}

void Scratch::move_to_block_of(size_t bytes) {
  // Growing by a fixed fraction keeps the blocks few, and a small fraction leaves little of the allowance idle.
  constexpr size_t GROWTH_DIVISOR = 4;
  do {
    if (block_ + 1 == blocks_.size())
      add_block(std::max(bytes, owned_bytes_ / GROWTH_DIVISOR));
    block_++;
  } while (blocks_[block_].size < bytes);
}

void Scratch::add_block(size_t size) {
  const ptrdiff_t allowed = allowance_.fetch_sub(size);
  if (allowed < ptrdiff_t(size)) {
    allowance_ += size;
    throw std::bad_alloc();
  }
  blocks_.push_back({allocate_bytes(size), size});
  owned_bytes_ += size;
}

}  // namespace boxwise
