#include "scratch.hpp"

#include <sys/mman.h>

namespace boxwise {

Bytes allocate_bytes(size_t size) {
  constexpr size_t HUGE_PAGE = 2 << 20, CACHE_LINE = 64;
  void* bytes = nullptr;
  if (posix_memalign(&bytes, size >= HUGE_PAGE ? HUGE_PAGE : CACHE_LINE, std::max(size, CACHE_LINE))) {
    throw std::bad_alloc();
  }
#ifdef MADV_HUGEPAGE
  if (size >= HUGE_PAGE) madvise(bytes, size, MADV_HUGEPAGE);
#endif
  return Bytes(static_cast<char*>(bytes));
}

}  // namespace boxwise
