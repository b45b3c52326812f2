// A guess at how good a box is. It sets the order of the search and what a beam keeps, and proves nothing.
#pragma once

#include "stopping/stopping_rule.hpp"
#include "table/split.hpp"

namespace boxwise {

// The children's bounds, plus a little for what is left to tell apart and for a price that is still high. A lower
// rank is better.
template <class Table, class Total = typename Table::Total>
double rank_box(const StoppingRule<Table>& stopping, Bounds<Table>& bounds, Total opening_total,
                const Split<Total>& split, Total cheapest) {
  // Bounds flatter the children that are large or far from stopping. Larger factors make up for more of that, but
  // drown what the bounds do know.
  constexpr double BOXES_A_BIT = 0.1;
  constexpr double EXCESS_PAID = 0.1;
  double total = double(opening_total);
  for (const Child<Total>& child : split)
    total += double(child.low);
  const double bits = bounds.doubt(split, /*by_mass=*/true);
  return total + BOXES_A_BIT * double(cheapest) * bits + EXCESS_PAID * stopping.stopping_excess(split);
}

}  // namespace boxwise
