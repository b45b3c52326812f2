// The vocabulary of the kernel. docs/proofs/search.md gives the model.
#pragma once

#include <cstddef>
#include <cstdint>

namespace boxwise {

using Row = uint32_t;    // a scenario; rows are numbered heaviest first
using Box = uint32_t;    // boxes are numbered cheapest first
using Level = uint32_t;  // the rank of a stopping price; level 0 is the price 0
using Room = uint32_t;   // how many more boxes a path may open
using Wide = __int128;   // holds the totals of every table that the kernel takes

constexpr Box STOP = ~Box{0};            // the choice to open no box
constexpr Room UNCAPPED = ~Room{0};      // the room where there is no cap on depth
constexpr uint32_t NONE = ~uint32_t{0};  // an index that is not set

// All that the future of a search depends on. It does not own its rows, so it is cheap to pass on.
struct State {
  const Row* rows;  // the scenarios that are still possible, ascending
  uint32_t size;
  Level level;  // what the stopping rule remembers of the boxes opened so far
  Room room;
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

  Known<Wide> widened() const { return {low, exact, box}; }
};

}  // namespace boxwise
