// The vocabulary of the kernel. docs/search.md gives the model and proves each rule.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

namespace boxwise {

using Row = uint32_t;    // a scenario; rows are numbered heaviest first
using Box = uint32_t;    // boxes are numbered cheapest first
using Level = uint32_t;  // the rank of a stopping price; level 0 is the price 0
using Wide = __int128;

constexpr Box STOP = ~Box{0};

// The scenarios still possible, ascending, and the best price so far.
struct State {
  const Row* rows;
  uint32_t size;
  Level level;
  uint64_t hash;

  const Row* begin() const { return rows; }
  const Row* end() const { return rows + size; }
};

// A lower bound on a state's total. If it is exact, `box` attains it.
template <class Total>
struct Known {
  Total low = 0;
  bool exact = false;
  Box box = STOP;
};

// What can be switched off.
struct Rules {
  bool memo = true, budgets = true, shares = true, probes = true, floor = true, parts = true;
  bool twins = true, dominance = true, symmetry = true;
  bool clairvoyant = true, counting = true, masses = true, chain = true, layers = true, closed_forms = true;
  bool beam = true, vectors = true;
};

inline uint64_t mix(uint64_t x) {
  x = (x ^ x >> 32) * 0xD6E8FEB86659FD93ull;
  x = (x ^ x >> 32) * 0xD6E8FEB86659FD93ull;
  return x ^ x >> 32;
}

inline uint64_t mix(uint64_t a, uint64_t b) { return mix(mix(a + 0x9E3779B97F4A7C15ull) + b); }

template <class Total>
uint64_t hash_total(Total x) {
  return mix(uint64_t(x), uint64_t(Wide(x) >> 64));
}

}  // namespace boxwise
