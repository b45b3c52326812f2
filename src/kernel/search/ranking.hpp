// A guess at how good a box is. It sets the order of the search and what a beam keeps, and proves nothing.
#pragma once

#include <cstring>

#include "stopping/stopping_rule.hpp"
#include "table/split.hpp"

namespace boxwise {

// Within 0.09 of the logarithm, read off the float's own bits.
inline float rough_log2(float value) {
  constexpr int FRACTION_BITS = 23;
  constexpr int EXPONENT_BIAS = 127;
  uint32_t bits;
  std::memcpy(&bits, &value, sizeof bits);
  return float(bits) / (1 << FRACTION_BITS) - EXPONENT_BIAS;
}

// The children's bounds, plus a little for what is left to tell apart and for a price that is still high. A lower
// rank is better.
template <class Table, class Total = typename Table::Total>
double rank_box(const StoppingRule<Table>& stopping, Total opening_total, const Split<Total>& split, Total cheapest) {
  // Bounds flatter the children that are large or far from stopping. Larger factors make up for more of that, but
  // drown what the bounds do know.
  constexpr double BOXES_A_BIT = 0.1;
  constexpr double EXCESS_PAID = 0.1;
  double total = double(opening_total);
  double bits = 0;
  for (const Child<Total>& child : split) {
    total += double(child.low);
    if (!child.exact)
      bits += double(child.mass) * rough_log2(child.state.size);
  }
  return total + BOXES_A_BIT * double(cheapest) * bits + EXCESS_PAID * stopping.stopping_excess(split);
}

}  // namespace boxwise
