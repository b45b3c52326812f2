// The rules `budgets` and `shares`: how much each child of a box must prove for the box to be refuted.
#pragma once

#include <algorithm>

#include "table/split.hpp"

namespace boxwise {

// The children of one box, and the sum of their bounds with the box's own cost.
//
// Proving a bound gets exponentially dearer as it nears the optimum. So it is far cheaper to ask each child for a
// share of what is missing than to solve the children one by one.
template <class Total>
class Account {
 public:
  // It keeps the children that are not yet exact, smallest first.
  Account(Split<Total> split, Total opening_total) : total_(opening_total), unsolved_(split) {
    for (const Child<Total>& child : split)
      total_ += child.low;
    drop_exact();
    const auto by_size = [](const Child<Total>& left, const Child<Total>& right) {
      return left.state.size < right.state.size;
    };
    std::sort(unsolved_.begin(), unsolved_.end(), by_size);
  }

  Total total() const { return total_; }
  uint32_t unsolved_count() const { return unsolved_.count; }

  void learn(Child<Total>& child, const Known<Total>& known) {
    const Total low = known.exact ? known.low : std::max(child.low, known.low);
    total_ += low - child.low;
    child.low = low;
    child.exact = known.exact;
    child.surveyed = true;
  }

  // Visits the children that no survey has seen, largest first, while the total is below the limit.
  template <class Visit>
  void each_unsurveyed(Total limit, Visit visit) {
    for (uint32_t left = unsolved_.count; left > 0 && total_ < limit; left--) {
      Child<Total>& child = unsolved_.children[left - 1];
      if (!child.surveyed)
        visit(child);
    }
  }

  // Calls `solve(child, cut)` until the total reaches the limit or is exact. Each child is asked for `boost` times
  // its share by mass, and the largest for all that is still missing, so each round settles one at least.
  template <class Solve>
  void settle(Total limit, double boost, Solve solve) {
    while (total_ < limit) {
      drop_exact();
      if (unsolved_.count == 0)
        return;
      double mass_left = 0;
      for (const Child<Total>& child : unsolved_)
        mass_left += double(child.mass);
      for (Child<Total>& child : unsolved_) {
        if (total_ >= limit)
          return;
        Total wanted = limit - total_;
        const double share = boost * double(child.mass);
        const bool is_largest = &child + 1 == unsolved_.end();
        if (!is_largest && share < mass_left)
          wanted = std::min(wanted, Total(share / mass_left * double(wanted)) + 1);
        learn(child, solve(child, child.low + wanted));
        mass_left -= double(child.mass);
      }
    }
  }

  // Solves the children while the total is below the limit. The largest is the likeliest to have no policy.
  template <class Solve>
  void solve_largest_first(Total limit, Solve solve) {
    for (uint32_t left = unsolved_.count; left > 0 && total_ < limit; left--) {
      Child<Total>& child = unsolved_.children[left - 1];
      if (!child.exact)
        learn(child, solve(child, limit));
    }
  }

 private:
  void drop_exact() {
    const auto is_exact = [](const Child<Total>& child) { return child.exact; };
    const Child<Total>* end = std::remove_if(unsolved_.begin(), unsolved_.end(), is_exact);
    unsolved_.count = end - unsolved_.begin();
  }

  Total total_;
  Split<Total> unsolved_;
};

}  // namespace boxwise
