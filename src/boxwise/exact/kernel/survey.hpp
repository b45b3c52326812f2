// The first stage of bounding: a bound for every box of a state, from its census alone.
#pragma once

#include <vector>

#include "chain.hpp"
#include "identify_bounds.hpp"
#include "priced_bounds.hpp"

namespace boxwise {

template <class Total>
struct Candidate {
  Total low;
  Box box;
  bool operator<(const Candidate& other) const { return low != other.low ? low < other.low : box < other.box; }
};

// Holds the survey of one state, until the next.
template <class Table>
class Survey {
  using Total = typename Table::Total;

 public:
  explicit Survey(const Facts<Table>& facts)
      : table_(facts.table),
        lanes_(facts.lanes),
        census_(facts),
        priced_(facts, census_),
        identify_(facts, census_),
        chain_(facts, census_),
        lows_(census_.stride),
        left_(census_.stride),
        listed_(census_.stride + 1) {}

  // The least bound of a useful box; infinite if there is none.
  Total take(const State& state, Total mass) {
    census_.take(state, mass);
    if (!census_.has_useful) return table_.infinite;
    if ((by_counts_ = priced_.counts_suffice())) {
      base_ = shape().cheapest * mass, slope_ = shape().cheapest * table_.mass[0];
      return base_ + slope_ * priced_.boxes_after_each_box(state, left_.data());
    }
    table_.identify ? identify_.after_each_box(state, mass, lows_.data()) : priced_.after_each_box(state, lows_.data());
    Total least = table_.infinite;
    for (Box box = 0; box < table_.width; box++) {
      lows_[box] = census_.is_useful(state, box) ? lows_[box] + table_.cost[box] * mass : table_.infinite;
      least = std::min(least, lows_[box]);
    }
    return least;
  }

  // A bound on the surveyed state as a whole, for states whose policies are long chains; else 0.
  Total floor(const State& state, Total mass) {
    if (!census_.has_useful) return 0;
    return table_.identify ? identify_.of_lopsided_state(state) : chain_.of_state(state, mass);
  }

  const Shape<Total>& shape() const { return census_.shape; }

  // Lists the boxes whose bound is below `limit`, and lowers `rest` to the least bound of the others.
  Candidate<Total>* list(Total limit, Scratch& scratch, uint32_t& count, Total& rest) {
    count = 0;
    if (by_counts_) {
      Total steps = limit <= base_ ? 0 : slope_ ? (limit - base_ + slope_ - 1) / slope_ : USELESS;
      uint16_t others;
      count = lanes_.list_below(left_.data(), table_.width, std::min<Total>(steps, USELESS), listed_.data(), &others);
      if (others != USELESS) rest = std::min(rest, base_ + slope_ * others);
    } else {
      for (Box box = 0; box < table_.width; box++) {
        listed_[count] = box, count += lows_[box] < limit;
        rest = std::min(rest, lows_[box] < limit ? rest : lows_[box]);
      }
    }
    auto* candidates = scratch.take<Candidate<Total>>(count);
    for (uint32_t i = 0; i < count; i++) {
      Box box = listed_[i];
      candidates[i] = {by_counts_ ? base_ + slope_ * left_[box] : lows_[box], box};
    }
    return candidates;
  }

  // The second stage: a formula for a child, given the shape of a state above it.
  Total bound(const State& child, const Shape<Total>& shape) {
    return table_.identify ? identify_.of_state(child, shape) : priced_.of_state(child, shape);
  }

 private:
  const Table& table_;
  const Lanes& lanes_;
  Census<Table> census_;
  PricedBounds<Table> priced_;
  IdentifyBounds<Table> identify_;
  ChainBound<Table> chain_;
  std::vector<Total> lows_;
  std::vector<uint16_t> left_;  // if by_counts_, a box's bound is base_ + slope_ * left_[box]
  std::vector<Box> listed_;
  bool by_counts_ = false;
  Total base_ = 0, slope_ = 0;
};

}  // namespace boxwise
