// Lower bounds for `pandora`, `threshold` and `cover`: what a clairvoyant pays, and on top of that the boxes
// that must come first because only so many scenarios can end at each depth.
#pragma once

#include <vector>

#include "census.hpp"

namespace boxwise {

template <class Table>
class PricedBounds {
  using Total = typename Table::Total;
  static constexpr size_t DEPTHS = 5;  // how far below a box its bound counts; deeper terms are rarely above 0

 public:
  PricedBounds(const Facts<Table>& facts, const Census<Table>& census)
      : facts_(facts),
        table_(facts.table),
        census_(census),
        lightest_(table_.height + 1),
        caps_(facts.floors.empty() ? 0 : table_.height),
        beyond_(census.stride * DEPTHS),
        mass_beyond_(census.stride) {}

  Total of_state(const State& state, const Shape<Total>& shape) {
    if (!facts_.rules.clairvoyant) return 0;
    if (facts_.symmetric_rows) return by_size(state, shape);
    Total best = table_.price[state.level], sum = 0;
    for (Row row : state) sum += table_.mass[row] * std::min(best, table_.alone[row]);
    if (!facts_.rules.counting || !shape.hits) return sum;
    uint32_t endable = add_up_lightest(state);
    for (Depths<Total> depth(shape, facts_.room); depth.step; depth.descend()) {
      Total by_count = lightest_[endable - std::min<uint64_t>(endable, depth.within)];
      Total left = std::max(by_count, lightest_[endable] - depth.mass_within);
      if (!left) break;
      sum += depth.step * left;
    }
    return sum;
  }

  // For each box, a bound on the sum over its children, from the census of this state.
  void after_each_box(const State& state, Total* lows) {
    if (!facts_.rules.clairvoyant) return void(std::fill_n(lows, table_.width, 0));
    uint32_t endable = add_up_lightest(state);
    clairvoyant_after_each_box(state, endable, lows);
    census_.has_masses ? add_depths_by_mass(endable, lows) : add_depths_by_count(state, endable, lows);
  }

  // With equal masses and costs, and no way out but ending, a bound is a number of boxes.
  bool counts_suffice() const {
    return table_.forbidden == 1 && !table_.identify && facts_.symmetric_rows && table_.equal_costs &&
           !census_.is_clipped && facts_.rules.clairvoyant;
  }

  // For each box, the boxes still to open after it, summed over the rows. Returns the least.
  uint16_t boxes_after_each_box(const State& state, uint16_t* left) {
    Total steps[DEPTHS];
    size_t depths = count_beyond(state, steps);
    while (depths && steps[depths - 1] < census_.shape.cheapest) depths--;
    return facts_.lanes.sum_left(census_.hits(), census_.parts(), beyond_.data(), depths, table_.width, census_.stride,
                                 state.size, left);
  }

 private:
  Total by_size(const State& state, const Shape<Total>& shape) const {
    Total sum = state.size * std::min(table_.price[state.level], table_.alone[0]);
    if (facts_.rules.counting && facts_.is_endable(0) && shape.hits) {
      for (Depths<Total> depth(shape, facts_.room); depth.within < state.size && depth.step; depth.descend()) {
        sum += depth.step * Total(state.size - depth.within);
      }
    }
    return sum * table_.mass[0];
  }

  // Sets lightest_[k] to the mass of the k lightest endable rows, and returns how many there are.
  uint32_t add_up_lightest(const State& state) {
    uint32_t endable = 0;
    for (const Row* row = state.end(); row-- != state.begin();) {
      lightest_[endable + 1] = lightest_[endable] + table_.mass[*row];
      endable += facts_.is_endable(*row);
    }
    return endable;
  }

  void clairvoyant_after_each_box(const State& state, uint32_t endable, Total* lows) {
    Total best = table_.price[state.level];
    if constexpr (sizeof(Total) == 8) {
      if (!facts_.floors.empty()) {
        for (uint32_t i = 0; i < state.size; i++) caps_[i] = table_.mass[state.rows[i]] * best;
        return facts_.lanes.sum_capped(facts_.floors.data(), facts_.floor_stride, state.rows, caps_.data(), state.size,
                                       lows);
      }
    }
    bool by_hits = !table_.graded && table_.equal_alone && endable && !census_.is_clipped;
    bool by_masses = census_.has_masses && !facts_.mass_shift;
    for (Box box = 0; box < table_.width; box++) {
      if (by_hits) {
        Total left = by_masses ? lightest_[endable] - census_.masses(0)[box] : lightest_[endable - census_.hits()[box]];
        lows[box] = table_.alone[0] * left;
      } else {
        lows[box] = 0;
        for (Row row : state) lows[box] += std::min(table_.mass[row] * best, facts_.floor(row, box));
      }
    }
  }

  // Fills beyond_ for each depth: how many rows cannot have ended that many boxes after each box.
  size_t count_beyond(const State& state, Total* steps) {
    size_t depths = 0, stride = census_.stride;
    if (!facts_.rules.counting || !census_.shape.hits || census_.is_clipped) return 0;
    Depths<Total> depth(census_.shape, facts_.room);
    for (; depths < DEPTHS && depth.within < state.size && depth.step; depth.descend()) {
      uint16_t* beyond = &beyond_[depths * stride];
      if (census_.has_counts) {
        facts_.lanes.count_beyond(census_.counts(0), table_.arity, stride, depth.within, beyond);
      } else {
        facts_.lanes.estimate_beyond(census_.hits(), census_.parts(), stride, state.size, depth.within, beyond);
      }
      steps[depths++] = depth.step;
    }
    return depths;
  }

  void add_depths_by_count(const State& state, uint32_t endable, Total* lows) {
    Total steps[DEPTHS];
    uint32_t others = state.size - endable;
    for (size_t depth = 0, depths = count_beyond(state, steps); depth < depths; depth++) {
      const uint16_t* beyond = &beyond_[depth * census_.stride];
      for (Box box = 0; box < table_.width; box++) {
        lows[box] += steps[depth] * lightest_[std::max<uint32_t>(beyond[box], others) - others];
      }
    }
  }

  void add_depths_by_mass(uint32_t endable, Total* __restrict lows) {
    Shape<Total> shifted = census_.shape;
    if (!(shifted.hit_mass = census_.most_hit_mass())) return;
    const uint32_t width = table_.width;
    int32_t* __restrict beyond = mass_beyond_.data();
    Total all = lightest_[endable] >> facts_.mass_shift;
    Depths<Total> depth(shifted, facts_.room);
    for (size_t depths = 0; depths < DEPTHS && depth.mass_within < all && depth.step; depth.descend(), depths++) {
      std::fill_n(beyond, width, 0);
      for (uint32_t outcome = 1; outcome < table_.arity; outcome++) {
        const int32_t *masses = census_.masses(outcome), cap = depth.mass_within;
        for (Box box = 0; box < width; box++) beyond[box] += std::max(masses[box] - cap, 0);
      }
      Total step = depth.step << facts_.mass_shift;
      for (Box box = 0; box < width; box++) lows[box] += step * beyond[box];
    }
  }

  const Facts<Table>& facts_;
  const Table& table_;
  const Census<Table>& census_;
  std::vector<Total> lightest_;
  std::vector<int64_t> caps_;
  std::vector<uint16_t> beyond_;
  std::vector<int32_t> mass_beyond_;
};

}  // namespace boxwise
