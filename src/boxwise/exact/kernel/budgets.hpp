// Budgets: how much each child of a box must prove for the box to be refuted.
//
// Proving a bound gets exponentially dearer as it nears the optimum. So it is far cheaper to ask each child for a
// share of what is missing than to solve the children one by one.
#pragma once

#include <algorithm>

#include "split.hpp"

namespace boxwise {

// The children of one box and the sum of their bounds, with the box's own cost.
template <class Total>
class Account {
 public:
  Total total;

  // It keeps the children that are not yet exact, smallest first.
  Account(Split<Total> split, Total opening) : total(opening), open_(split) {
    for (const auto& child : split) total += child.low;
    drop_exact();
    std::sort(open_.begin(), open_.end(), [](const auto& a, const auto& b) { return a.state.size < b.state.size; });
  }

  uint32_t open_count() const { return open_.count; }

  void learn(Child<Total>& child, const Known<Total>& known) {
    Total low = known.exact ? known.low : std::max(child.low, known.low);
    total += low - child.low, child.low = low, child.exact = known.exact, child.surveyed = true;
  }

  // Visits the children that no survey has seen, largest first, while the total is below the limit.
  template <class Visit>
  void each_unsurveyed(Total limit, Visit visit) {
    for (uint32_t i = open_.count; i-- && total < limit;) {
      if (!open_.children[i].surveyed) visit(open_.children[i]);
    }
  }

  // Calls `solve(child, cut)` until the total reaches the limit or is exact. Each child is asked for `boost` times
  // its share by mass, and the largest for all that is still missing, so each round settles one at least.
  template <class Solve>
  void settle(Total limit, double boost, Solve solve) {
    while (total < limit && (drop_exact(), open_.count)) {
      double mass = 0;
      for (const auto& child : open_) mass += double(child.mass);
      for (auto* child = open_.begin(); child != open_.end() && total < limit; mass -= double(child++->mass)) {
        Total wanted = limit - total;
        double share = boost * double(child->mass);
        if (child + 1 != open_.end() && share < mass)
          wanted = std::min(wanted, Total(share / mass * double(wanted)) + 1);
        learn(*child, solve(*child, child->low + wanted));
      }
    }
  }

 private:
  void drop_exact() {
    open_.count =
        std::remove_if(open_.begin(), open_.end(), [](const auto& child) { return child.exact; }) - open_.begin();
  }

  Split<Total> open_;
};

}  // namespace boxwise
