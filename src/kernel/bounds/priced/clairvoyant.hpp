#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "bounds/priced/depths.hpp"
#include "bounds/priced/facts.hpp"

namespace boxwise {

// The main bound with prices: what a clairvoyant pays, and on top of that the boxes that must come first because
// only so many scenarios can end at each depth.
template <class Table>
class ClairvoyantBound {
  using Total = typename Table::Total;

 public:
  ClairvoyantBound(const PricedFacts<Table>& facts, const VectorRoutines& routines, const Census<Table>& census)
      : facts_(facts),
        table_(facts.table),
        routines_(routines),
        census_(census),
        lightest_(table_.height + 1),
        stop_totals_(facts.cell_totals.empty() ? 0 : table_.height),
        rows_beyond_(census.stride * MOST_DEPTHS),
        mass_beyond_(census.stride) {}

  Total of_state(const State& state, const Shape<Total>& shape) {
    if (!facts_.rules.clairvoyant)
      return 0;
    return facts_.rows_are_alike ? by_size(state, shape) : row_by_row(state, shape);
  }

  void after_each_box(const State& state, Total* lows) {
    if (!facts_.rules.clairvoyant) {
      std::fill_n(lows, table_.width, 0);
      return;
    }
    const uint32_t endable = add_up_lightest(state);
    set_clairvoyant_totals(state, endable, lows);
    if (census_.has_masses) {
      add_depths_by_mass(endable, lows);
    } else {
      add_depths_by_count(state, endable, lows);
    }
  }

  // With equal masses and costs, and no way out but ending, a bound is a number of boxes.
  bool counts_suffice() const {
    return facts_.must_end && facts_.rows_are_alike && table_.equal_costs && !census_.is_clipped &&
           facts_.rules.clairvoyant;
  }

  uint16_t count_after_each_box(const State& state, uint16_t* boxes_left) {
    size_t depths = count_rows_beyond(state);
    while (depths > 0 && steps_[depths - 1] < census_.shape.cheapest)
      depths--;  // only whole boxes can be counted
    return routines_.sum_left(census_.ended(), census_.parts(), rows_beyond_.data(), depths, table_.width,
                              census_.stride, state.size, boxes_left);
  }

 private:
  // How far below a box its bound counts. Each depth is a pass over all boxes, and deeper terms are rarely above 0.
  static constexpr size_t MOST_DEPTHS = 5;

  Total by_size(const State& state, const Shape<Total>& shape) const {
    Total paid = state.size * std::min(table_.price[state.level], facts_.clairvoyant[0]);
    if (facts_.rules.counting && facts_.is_endable(0) && shape.ended > 0) {
      Depths<Total> depth(shape, facts_.stopping_penalty);
      while (depth.ended < state.size && depth.step > 0) {
        paid += depth.step * Total(state.size - depth.ended);
        depth.descend();
      }
    }
    return paid * table_.mass[0];
  }

  Total row_by_row(const State& state, const Shape<Total>& shape) {
    const Total price = table_.price[state.level];
    Total total = 0;
    for (Row row : state)
      total += table_.mass[row] * std::min(price, facts_.clairvoyant[row]);
    if (!facts_.rules.counting || shape.ended == 0)
      return total;

    const uint32_t endable = add_up_lightest(state);
    for (Depths<Total> depth(shape, facts_.stopping_penalty); depth.step != 0; depth.descend()) {
      const Total left_by_count = lightest_[endable - std::min<uint64_t>(endable, depth.ended)];
      const Total left_by_mass = lightest_[endable] - depth.ended_mass;
      const Total left = std::max(left_by_count, left_by_mass);
      if (left == 0)
        break;
      total += depth.step * left;
    }
    return total;
  }

  // Sets lightest_[k] to the mass of the k lightest endable rows, and returns how many there are.
  uint32_t add_up_lightest(const State& state) {
    const Total least_price = table_.price[1];
    uint32_t endable = 0;
    for (size_t i = state.size; i > 0; i--) {
      const Row row = state.rows[i - 1];
      // Every row is written, and kept only by moving on, so that the loop has no branch.
      lightest_[endable + 1] = lightest_[endable] + table_.mass[row];
      endable += facts_.clairvoyant[row] < least_price;
    }
    return endable;
  }

  // For each box, what the clairvoyant pays after it, by the quickest of four ways that applies.
  void set_clairvoyant_totals(const State& state, uint32_t endable, Total* lows) {
    const Total price = table_.price[state.level];
    if constexpr (sizeof(Total) == sizeof(int64_t)) {
      if (!facts_.cell_totals.empty()) {
        for (uint32_t i = 0; i < state.size; i++)
          stop_totals_[i] = table_.mass[state.rows[i]] * price;
        routines_.sum_capped(facts_.cell_totals.data(), facts_.cell_stride, state.rows, stop_totals_.data(), state.size,
                             lows);
        return;
      }
    }
    const bool only_ending_matters = !table_.graded && facts_.equal_clairvoyant && endable > 0 && !census_.is_clipped;
    const bool has_exact_masses = census_.has_masses && facts_.short_masses.are_exact();
    for (Box box = 0; box < table_.width; box++) {
      if (only_ending_matters && has_exact_masses) {
        lows[box] = facts_.clairvoyant[0] * (lightest_[endable] - census_.masses(0)[box]);
      } else if (only_ending_matters) {
        lows[box] = facts_.clairvoyant[0] * lightest_[endable - census_.ended()[box]];
      } else {
        Total total = 0;
        for (Row row : state)
          total += std::min(table_.mass[row] * price, facts_.clairvoyant_after(row, box));
        lows[box] = total;
      }
    }
  }

  // Fills `steps_` and `rows_beyond_`, and returns for how many depths.
  size_t count_rows_beyond(const State& state) {
    if (!facts_.rules.counting || census_.shape.ended == 0 || census_.is_clipped)
      return 0;
    const size_t stride = census_.stride;
    size_t depths = 0;
    Depths<Total> depth(census_.shape, facts_.stopping_penalty);
    while (depths < MOST_DEPTHS && depth.ended < state.size && depth.step != 0) {
      uint16_t* beyond = &rows_beyond_[depths * stride];
      if (census_.has_counts) {
        routines_.count_beyond(census_.counts(0), table_.arity, stride, depth.ended, beyond);
      } else {
        routines_.estimate_beyond(census_.ended(), census_.parts(), stride, state.size, depth.ended, beyond);
      }
      steps_[depths] = depth.step;
      depths++;
      depth.descend();
    }
    return depths;
  }

  // At best, the rows that are left are those that are not endable, and then the lightest.
  void add_depths_by_count(const State& state, uint32_t endable, Total* lows) {
    const uint32_t not_endable = state.size - endable;
    const size_t depths = count_rows_beyond(state);
    for (size_t depth = 0; depth < depths; depth++) {
      const Total step = steps_[depth];
      const uint16_t* beyond = &rows_beyond_[depth * census_.stride];
      for (Box box = 0; box < table_.width; box++) {
        const uint32_t endable_beyond = std::max<uint32_t>(beyond[box], not_endable) - not_endable;
        lows[box] += step * lightest_[endable_beyond];
      }
    }
  }

  // This walks the depths in short masses, and shifts each step back.
  void add_depths_by_mass(uint32_t endable, Total* __restrict lows) {
    Shape<Total> shape = census_.shape;
    shape.ended_mass = census_.most_ended_short_mass();
    if (shape.ended_mass == 0)
      return;
    const uint32_t width = table_.width;
    const int shift = facts_.short_masses.shift;
    const Total endable_mass = lightest_[endable] >> shift;
    int32_t* __restrict beyond = mass_beyond_.data();
    Depths<Total> depth(shape, facts_.stopping_penalty);
    for (size_t depths = 0; depths < MOST_DEPTHS && depth.ended_mass < endable_mass && depth.step != 0; depths++) {
      const int32_t cap = depth.ended_mass;
      std::fill_n(beyond, width, 0);
      for (uint32_t outcome = 1; outcome < table_.arity; outcome++) {
        const int32_t* masses = census_.masses(outcome);
        for (Box box = 0; box < width; box++)
          beyond[box] += std::max(masses[box] - cap, 0);
      }
      const Total step = depth.step << shift;
      for (Box box = 0; box < width; box++)
        lows[box] += step * beyond[box];
      depth.descend();
    }
  }

  const PricedFacts<Table>& facts_;
  const Table& table_;
  const VectorRoutines& routines_;
  const Census<Table>& census_;
  std::vector<Total> lightest_;
  std::vector<int64_t> stop_totals_;      // by position in the state
  std::array<Total, MOST_DEPTHS> steps_;  // by depth
  std::vector<uint16_t> rows_beyond_;     // by depth and box, the rows that cannot have ended so far below the box
  std::vector<int32_t> mass_beyond_;      // by box, the same in mass for one depth
};

}  // namespace boxwise
