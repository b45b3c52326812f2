// A guess at how good a box is. It sets the order of the search and what a beam keeps, and proves nothing.
#pragma once

#include <cstring>

#include "split.hpp"

namespace boxwise {

// Within 0.09 of the logarithm, read off the float's own bits.
inline float rough_log2(float x) {
  uint32_t bits;
  std::memcpy(&bits, &x, sizeof bits);
  return float(bits) / (1 << 23) - 127;
}

// The children's bounds, plus a little for what is left to tell apart and for a price that is still high.
template <class Table, class Total = typename Table::Total>
double rank_box(const Table& table, Total opening, const Split<Total>& split, Total cheapest) {
  constexpr double BOXES_A_BIT = 0.1, SLACK_PAID = 0.1;
  double total = double(opening), bits = 0, slack = 0;
  for (const auto& child : split) {
    total += double(child.low);
    if (child.exact) continue;
    bits += double(child.mass) * rough_log2(child.state.size);
    if (child.state.level != table.forbidden) slack += double(child.mass * table.price[child.state.level] - child.low);
  }
  return total + BOXES_A_BIT * double(cheapest) * bits + SLACK_PAID * slack;
}

}  // namespace boxwise
