// Bounds from counting: a tree with few branches has few places near its root.
#pragma once

#include <algorithm>

#include "common.hpp"

namespace boxwise {

// What one box can do at most in a state, and so in every state below it.
template <class Total>
struct Shape {
  uint32_t ways;   // outcomes that do not end the search
  uint32_t hits;   // scenarios ended; for `identify`, scenarios outside the largest part
  Total hit_mass;  // their mass
  Total cheapest;  // the least cost of a box that changes anything
};

// The least sum of depths of `leaves` leaves in a tree with `ways` branches a node.
inline uint64_t least_depth_sum(uint64_t leaves, uint64_t ways) {
  if (leaves < 2) return 0;
  uint64_t depth = 0, full = 1;
  if (ways == 2) {
    depth = 63 - __builtin_clzll(leaves);
    return leaves * depth + 2 * (leaves - (uint64_t{1} << depth));
  }
  while (full * ways <= leaves) full *= ways, depth++;
  uint64_t extra = leaves - full;
  return leaves * depth + extra + (extra + ways - 2) / (ways - 1);
}

// The same with masses, given heaviest first: Huffman's merging, in linear time. `merged` has room for `count`.
template <class Total>
Total huffman_total(const Total* masses, uint32_t count, uint32_t ways, Total* merged) {
  if (count < 2) return 0;
  if (count == 2) return masses[0] + masses[1];
  const Total* leaf = masses + count;
  Total *oldest = merged, *newest = merged, total = 0;
  uint32_t group = ways == 2 ? 2 : 2 + (count - 2) % (ways - 1);
  for (uint32_t left = count; left > 1; left -= group - 1, group = ways) {
    Total sum = 0;
    for (uint32_t i = 0; i < group; i++) {
      sum += leaf != masses && (oldest == newest || leaf[-1] <= *oldest) ? *--leaf : *oldest++;
    }
    total += * newest++ = sum;
  }
  return total;
}

// Walks down the depths of a tree of this shape.
template <class Total>
struct Depths {
  uint64_t within;    // the most scenarios that can have ended so far
  Total mass_within;  // and the most mass
  Total step;         // what a scenario that has not yet ended pays for the next box

  // A scenario that stops without ending pays at least `room` more than one that ends at once.
  Depths(const Shape<Total>& shape, Total room)
      : within(shape.hits),
        mass_within(shape.hit_mass),
        step(std::min(shape.cheapest, room)),
        shape_(shape),
        room_(room) {}

  void descend() {
    constexpr Total ALL = Total{1} << (8 * sizeof(Total) - 4);
    uint32_t ways = std::max(shape_.ways, 1u);
    within = std::min<uint64_t>(within * ways, 1u << 30) + shape_.hits;
    if (__builtin_mul_overflow(mass_within, Total(ways), &mass_within) || mass_within > ALL) mass_within = ALL;
    mass_within += shape_.hit_mass;
    room_ -= step, step = std::min(shape_.cheapest, room_);
  }

 private:
  Shape<Total> shape_;
  Total room_;
};

}  // namespace boxwise
