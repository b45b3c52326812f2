#pragma once

#include <optional>

#include "bounds/census.hpp"
#include "table/split.hpp"

namespace boxwise {

// The lower bounds and closed forms that hold for one stopping rule. The search knows no other bound, so one that is
// false for a rule cannot reach it. Each thread has its own, since they keep working space.
//
// Returning 0, or nothing, is always sound.
template <class Table>
class Bounds {
 public:
  using Total = typename Table::Total;

  Census<Table> census;

  Bounds(const Table& table, const VectorRoutines& routines, const ShortMasses& short_masses)
      : census(table, routines, short_masses) {}
  virtual ~Bounds() = default;

  // The optimum, if there is a formula for it. There must be one for each state in which stopping is free.
  virtual std::optional<Known<Total>> closed_form(const State& state) const = 0;

  // Starts each child off with its closed form, or else with a formula that uses its parent's shape. Returns the sum.
  virtual Total of_children(const Split<Total>& split, const Shape<Total>& parent) = 0;

  // A bound from a few boxes only, for states in which that is much cheaper than a census and often enough. If one
  // of those boxes gives the bound, it is named even where the bound is not exact.
  virtual std::optional<Known<Total>> glance(const State& /*state*/, Total /*mass*/) { return std::nullopt; }

  // The rest read the census, which is of this state and has a useful box.

  // For each box, a bound on the sum of its children's totals.
  virtual void after_each_box(const State& state, Total mass, Total* lows) = 0;

  // The same as a number of boxes to open, summed over the rows, which is quicker. It is possible only if all masses
  // and all costs are equal. Useless boxes get USELESS. Returns the least, or nothing if `after_each_box` must do.
  virtual std::optional<uint16_t> count_after_each_box(const State& /*state*/, uint16_t* /*boxes_left*/) {
    return std::nullopt;
  }

  // A bound on the state as a whole, where that can beat the bound of its best box. It comes after those above.
  virtual Total of_surveyed_state(const State& state, Total mass) = 0;
};

}  // namespace boxwise
