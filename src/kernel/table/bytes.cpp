#include "table/bytes.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <new>

namespace boxwise {

// Large blocks ask for huge pages, because the memo and the grid are read at random.
Bytes allocate_bytes(size_t size) {
  const bool is_large = size >= HUGE_PAGE;
  void* bytes = nullptr;
  const int error = posix_memalign(&bytes, is_large ? HUGE_PAGE : CACHE_LINE, std::max(size, CACHE_LINE));
  if (error)
    throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  if (is_large)
    madvise(bytes, size, MADV_HUGEPAGE);
#endif
  return Bytes(static_cast<char*>(bytes));
}

}  // namespace boxwise
