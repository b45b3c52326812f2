#pragma once

#include <cstddef>
#include <cstdlib>
#include <memory>

namespace boxwise {

constexpr size_t KIB = size_t{1} << 10;
constexpr size_t MIB = size_t{1} << 20;
constexpr size_t CACHE_LINE = 64;      // also the widest vector load
constexpr size_t HUGE_PAGE = 2 * MIB;  // on x86-64 Linux

// Lets a unique_ptr own memory from the C allocator, which is the one that can align it.
struct FreeBytes {
  void operator()(void* bytes) const { std::free(bytes); }
};

using Bytes = std::unique_ptr<char[], FreeBytes>;

// Uninitialised memory, aligned to a cache line at least. Throws std::bad_alloc.
Bytes allocate_bytes(size_t size);

constexpr size_t round_up(size_t count, size_t step) { return (count + step - 1) / step * step; }

}  // namespace boxwise
