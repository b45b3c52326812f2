#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace boxwise {

// When each outcome was last met. Moving `now` on forgets them all at once, where clearing would take a loop.
struct Marks {
  std::vector<uint64_t> by_outcome;
  uint64_t now = 0;

  explicit Marks(size_t arity) : by_outcome(arity) {}
};

}  // namespace boxwise
