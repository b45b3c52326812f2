#pragma once

#include "bounds/priced/facts.hpp"
#include "table/marks.hpp"

namespace boxwise {

// Where no box ends two scenarios, a look at the few boxes that end one often decides a small state. Any other box
// leaves every scenario at least one more to open.
template <class Table>
class EndingBoxBound {
  using Total = typename Table::Total;
  using Code = typename Table::Code;

 public:
  explicit EndingBoxBound(const PricedFacts<Table>& facts) : facts_(facts), table_(facts.table), marks_(table_.arity) {}

  bool applies(const State& state) const {
    // The look takes time in the square of the rows, and the more there are, the more rarely it decides.
    constexpr uint32_t MOST_ROWS = 24;
    // A census reads many boxes at once, so skipping the other boxes pays only if they are the great majority.
    constexpr uint32_t LEAST_BOXES_A_ROW = 8;
    return !facts_.ending_boxes.empty() && facts_.rules.closed_forms && state.size <= MOST_ROWS &&
           state.size * LEAST_BOXES_A_ROW <= table_.width;
  }

  Known<Total> of_state(const State& state, Total mass) {
    const Total cheapest = table_.cost[0];
    const Total best_conceivable = cheapest * (2 * mass - table_.mass[state.rows[0]]);
    Known<Total> least{2 * cheapest * mass, false, STOP};  // the bound of every box that ends nothing
    for (Row ended : state) {
      for (Box box : facts_.ending_boxes[ended]) {
        const Known<Total> known = of_box(state, mass, box, ended);
        if (known.low < least.low || (known.low == least.low && known.exact))
          least = known;
        if (least.low == best_conceivable && least.exact)
          return least;
      }
    }
    return least;
  }

 private:
  // The heaviest row of each part needs one more box, and the others two. That can be done if no part has three rows.
  Known<Total> of_box(const State& state, Total mass, Box box, Row ended) {
    const Code* column = table_.column(box);
    marks_.now += 2;
    const uint64_t met_once = marks_.now;  // one more than this marks an outcome that was met twice
    Total second_mass = 0;                 // of the rows that are not the heaviest of their part
    bool has_large_part = false;
    for (Row row : state) {
      uint64_t& mark = marks_.by_outcome[column[row * Table::TILE]];
      const bool was_met = mark >= met_once;
      has_large_part |= mark > met_once;
      second_mass += was_met ? table_.mass[row] : 0;
      mark = met_once + was_met;
    }
    const Room least_room = second_mass > 0 ? 3 : 2;
    if (state.room < least_room)
      return {table_.infinite, false, box};
    const Total mass_times_boxes = mass - table_.mass[ended] + second_mass;
    return {table_.cost[box] * mass + table_.cost[0] * mass_times_boxes, !has_large_part, box};
  }

  const PricedFacts<Table>& facts_;
  const Table& table_;
  Marks marks_;
};

}  // namespace boxwise
