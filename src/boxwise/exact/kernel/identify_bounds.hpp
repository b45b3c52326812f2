// Lower bounds for `identify`: Huffman's tree, entropy, and the surcharges of cost layers.
#pragma once

#include <cmath>
#include <vector>

#include "census.hpp"

namespace boxwise {

template <class Table>
class IdentifyBounds {
  using Total = typename Table::Total;

 public:
  IdentifyBounds(const Facts<Table>& facts, const Census<Table>& census)
      : facts_(facts), table_(facts.table), census_(census), surcharges_(table_, facts.layers) {
    if (!table_.identify) return;
    masses_.resize(table_.height + 1), merged_.resize(table_.height);
    if (!facts.weighs_parts) return;
    size_t tabled = std::min<Total>(table_.total_mass >> facts.mass_shift,
                                    std::min<size_t>(4 * size_t(table_.height) * table_.height, 1 << 17));
    for (size_t mass = 0; mass <= tabled; mass++) times_log_.push_back(mass ? mass * std::log2(mass) : 0);
  }

  Total of_state(const State& state, const Shape<Total>& shape) {
    return (facts_.rules.counting && shape.cheapest ? shape.cheapest * least_depths(state, shape) : 0) +
           surcharges_.of_state(state, shape);
  }

  // The bound that the state's own shape gives, where it can beat that of its best box.
  Total of_lopsided_state(const State& state) {
    return state.size > 3 * uint64_t(census_.shape.hits) ? of_state(state, census_.shape) : 0;
  }

  // For each box, a bound on the sum over its children, from the census of this state.
  void after_each_box(const State& state, Total mass, Total* lows) {
    std::fill_n(lows, table_.width, 0);
    if (facts_.rules.counting && census_.shape.cheapest) {
      table_.equal_masses&& census_.has_counts ? depths_by_size(lows) : depths_by_parts(state, mass, lows);
      if (census_.has_masses) raise_to_entropy(state, mass, lows);
      for (Box box = 0; box < table_.width; box++) lows[box] *= census_.shape.cheapest;
    }
    surcharges_.add_after_each_box(state, census_.shape, lows);
  }

 private:
  // Where each box splits off only a few rows, the lightest at best stay together down a long chain of boxes.
  Total least_depths(const State& state, const Shape<Total>& shape) {
    Total balanced = huffman(state, shape.ways);
    if (state.size <= 3 * uint64_t(shape.hits)) return balanced;
    State rest = state;
    Total chain = 0, mass = table_.mass_of(state);
    for (; rest.size > 2 * shape.hits; rest.rows += shape.hits, rest.size -= shape.hits) {
      chain += mass, mass -= table_.mass_of({rest.rows, shape.hits, 0, 0});
    }
    return std::max(balanced, chain + huffman(rest, shape.ways));
  }

  Total huffman(const State& state, uint32_t ways) {
    if (table_.equal_masses) return table_.mass[0] * Total(least_depth_sum(state.size, ways));
    for (uint32_t i = 0; i < state.size; i++) masses_[i] = table_.mass[state.rows[i]];
    return huffman_total(masses_.data(), state.size, ways, merged_.data());
  }

  void depths_by_size(Total* depths) const {
    for (uint32_t outcome = 1; outcome < table_.arity; outcome++) {
      const uint16_t* counts = census_.counts(outcome);
      for (Box box = 0; box < table_.width; box++)
        depths[box] += table_.mass[0] * Total(least_depth_sum(counts[box], census_.shape.ways));
    }
  }

  // Huffman's tree less its root; and of k parts at most k - 1 are single rows, unless all are.
  void depths_by_parts(const State& state, Total mass, Total* depths) {
    Total below_root = huffman(state, census_.shape.ways) - mass;
    Total* lightest = masses_.data();
    lightest[0] = 0;
    for (uint32_t i = 0; i < state.size; i++)
      lightest[i + 1] = lightest[i] + table_.mass[state.rows[state.size - 1 - i]];
    for (Box box = 0; box < table_.width; box++) {
      uint32_t parts = census_.parts()[box];
      depths[box] =
          std::max(below_root, parts == state.size || parts == USELESS ? 0 : lightest[state.size - parts + 1]);
    }
  }

  // The one bound that passes through floating point. Its rounding errors are below 1e-9 of the mass.
  void raise_to_entropy(const State& state, Total mass, Total* depths) const {
    constexpr double MARGIN = 1e-7;
    double of_rows = MARGIN * double(mass >> facts_.mass_shift), per_bit = 1 / std::log2(census_.shape.ways);
    for (uint32_t i = 0; i < state.size; i++) of_rows += times_log(census_.row_mass(i));
    for (Box box = 0; box < table_.width; box++) {
      double bits = -of_rows;
      for (uint32_t outcome = 1; outcome < table_.arity; outcome++) bits += times_log(census_.masses(outcome)[box]);
      if (bits > 0) depths[box] = std::max(depths[box], Total(int64_t(bits * per_bit) + 1) << facts_.mass_shift);
    }
  }

  double times_log(uint32_t mass) const { return mass < times_log_.size() ? times_log_[mass] : mass * std::log2(mass); }

  const Facts<Table>& facts_;
  const Table& table_;
  const Census<Table>& census_;
  Surcharges<Table> surcharges_;
  std::vector<Total> masses_, merged_;
  std::vector<double> times_log_;
};

}  // namespace boxwise
