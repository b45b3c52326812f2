#pragma once

#include <algorithm>
#include <deque>
#include <numeric>
#include <string>
#include <vector>

#include "table/state.hpp"

namespace boxwise::orders {

// The prefixes that a pass has met, as a tree of steps. Step 0 is the empty prefix. With the steps that `dominance`
// dropped it is a proof, in which a prefix that has no step stands on its bound.
class Trail {
 public:
  Trail() { steps_.push_back({NONE, STOP, NONE}); }

  uint32_t add(uint32_t parent, Box box, uint32_t rival = NONE) {
    steps_.push_back({parent, box, rival});
    return steps_.size() - 1;
  }

  void mark_extended(uint32_t step) { steps_[step].rival = EXTENDED; }

  size_t bytes() const { return steps_.size() * sizeof(Step); }

  bool is_nearly_full() const { return steps_.size() > NONE / 2; }

  std::vector<Box> boxes(uint32_t step) const {
    std::vector<Box> boxes;
    for (; step != 0; step = steps_[step].parent)
      boxes.push_back(steps_[step].box);
    std::reverse(boxes.begin(), boxes.end());
    return boxes;
  }

  // Whether one prefix comes before another of the same length in the dictionary.
  bool is_before(uint32_t step, uint32_t other) const {
    while (steps_[step].parent != steps_[other].parent) {
      step = steps_[step].parent;
      other = steps_[other].parent;
    }
    return steps_[step].box < steps_[other].box;
  }

  // Writes a ruling on each prefix, as docs/proofs/fixed-order.md describes, and returns how many.
  uint64_t write_proof(uint32_t width, std::string& bytes) const {
    std::vector<uint32_t> by_parent(steps_.size() - 1);
    std::iota(by_parent.begin(), by_parent.end(), 1);
    std::sort(by_parent.begin(), by_parent.end(),
              [this](uint32_t one, uint32_t other) { return key(one) < key(other); });

    uint64_t rulings = 1;
    std::vector<uint8_t> is_open(width);
    std::vector<std::pair<uint32_t, Box>> path;  // each extended step on the way, and the box to try next
    if (write_ruling(0, bytes))
      path.emplace_back(0, 0);
    while (!path.empty()) {
      const auto [step, box] = path.back();
      path.back().second++;
      if (box == width) {
        path.pop_back();
        if (step != 0)
          is_open[steps_[step].box] = false;
      } else if (!is_open[box]) {
        const uint32_t child = find(by_parent, step, box);
        rulings++;
        is_open[box] = write_ruling(child, bytes);
        if (is_open[box])
          path.emplace_back(child, 0);
      }
    }
    return rulings;
  }

 private:
  static constexpr uint32_t EXTENDED = NONE - 1;

  struct Step {
    uint32_t parent;
    Box box;
    uint32_t rival;  // the step that dominates it, or EXTENDED, or NONE
  };

  std::pair<uint32_t, Box> key(uint32_t step) const { return {steps_[step].parent, steps_[step].box}; }

  uint32_t find(const std::vector<uint32_t>& by_parent, uint32_t parent, Box box) const {
    const std::pair wanted(parent, box);
    const auto found =
        std::partition_point(by_parent.begin(), by_parent.end(), [&](uint32_t step) { return key(step) < wanted; });
    return found != by_parent.end() && key(*found) == wanted ? *found : NONE;
  }

  static void write_number(uint32_t number, std::string& bytes) {
    for (; number >= 128; number >>= 7)
      bytes.push_back(char(number | 128));
    bytes.push_back(char(number));
  }

  // Returns whether the step branches.
  bool write_ruling(uint32_t step, std::string& bytes) const {
    const uint32_t rival = step == NONE ? NONE : steps_[step].rival;
    const std::vector<Box> rival_boxes = boxes(rival == NONE || rival == EXTENDED ? 0 : rival);
    write_number(rival == EXTENDED, bytes);
    write_number(rival_boxes.size(), bytes);
    for (Box box : rival_boxes)
      write_number(box, bytes);
    return rival == EXTENDED;
  }

  std::deque<Step> steps_;  // it grows without copying, so its memory never doubles
};

}  // namespace boxwise::orders
