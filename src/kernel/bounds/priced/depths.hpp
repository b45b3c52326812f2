#pragma once

#include <algorithm>

#include "bounds/census.hpp"

namespace boxwise {

// Walks down the depths of a tree of a given shape. Few branches leave few places near the root, so only so many
// scenarios can have ended by each depth, and the others pay for another box.
template <class Total>
class Depths {
 public:
  uint64_t ended;    // the most scenarios that can have ended so far
  Total ended_mass;  // and the most mass
  Total step;        // what each of the others pays for the next box; 0 once stopping would be as cheap

  Depths(const Shape<Total>& shape, Total stopping_penalty)
      : ended(shape.ended),
        ended_mass(shape.ended_mass),
        step(std::min(shape.cheapest, stopping_penalty)),
        shape_(shape),
        penalty_left_(stopping_penalty) {}

  void descend() {
    const uint32_t branches = std::max(shape_.branches, 1u);
    ended = std::min(ended * branches, ALL_ROWS) + shape_.ended;
    const bool overflowed = __builtin_mul_overflow(ended_mass, Total(branches), &ended_mass);
    if (overflowed || ended_mass > ALL_MASS)
      ended_mass = ALL_MASS;
    ended_mass += shape_.ended_mass;
    penalty_left_ -= step;
    step = std::min(shape_.cheapest, penalty_left_);
  }

 private:
  // The counts stop growing here: above those of any table, and far enough from overflow for one more step.
  static constexpr uint64_t ALL_ROWS = uint64_t{1} << 30;
  static constexpr Total ALL_MASS = Total{1} << (8 * sizeof(Total) - 4);

  const Shape<Total> shape_;
  Total penalty_left_;
};

}  // namespace boxwise
