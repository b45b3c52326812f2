// The least weighted depth of a tree with one leaf a scenario and at most `branches` branches a node.
#pragma once

#include <cstdint>

namespace boxwise {

// For leaves of mass 1, the best tree is full down to some depth and has its other leaves one deeper.
inline uint64_t least_depth_sum(uint64_t leaves, uint64_t branches) {
  if (leaves < 2)
    return 0;
  if (branches == 2) {
    const uint64_t depth = 63 - __builtin_clzll(leaves);
    return leaves * depth + 2 * (leaves - (uint64_t{1} << depth));
  }
  uint64_t depth = 0;
  uint64_t places = 1;
  while (places * branches <= leaves) {
    places *= branches;
    depth++;
  }
  const uint64_t extra_leaves = leaves - places;
  const uint64_t places_split = (extra_leaves + branches - 2) / (branches - 1);
  return leaves * depth + extra_leaves + places_split;
}

// For masses given heaviest first, Huffman's merging. Merged nodes come out in ascending order, so a plain queue
// takes the place of a heap. `merged` has room for `count` totals.
template <class Total>
Total huffman_total(const Total* masses, uint32_t count, uint32_t branches, Total* merged) {
  if (count < 2)
    return 0;
  if (count == 2)
    return masses[0] + masses[1];
  const Total* leaves_end = masses + count;
  Total* queue_front = merged;
  Total* queue_end = merged;
  Total total = 0;
  // The first merge takes just so many nodes that all later ones are full.
  uint32_t group = branches == 2 ? 2 : 2 + (count - 2) % (branches - 1);
  uint32_t nodes_left = count;
  while (nodes_left > 1) {
    Total sum = 0;
    for (uint32_t i = 0; i < group; i++) {
      const bool leaf_is_lightest =
          leaves_end != masses && (queue_front == queue_end || leaves_end[-1] <= *queue_front);
      if (leaf_is_lightest) {
        leaves_end--;
        sum += *leaves_end;
      } else {
        sum += *queue_front;
        queue_front++;
      }
    }
    *queue_end = sum;
    queue_end++;
    total += sum;
    nodes_left -= group - 1;
    group = branches;
  }
  return total;
}

}  // namespace boxwise
