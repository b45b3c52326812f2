#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "bounds/census.hpp"

namespace boxwise {

// A tree's weighted depth is at least the entropy of its leaves. That is weaker than Huffman's bound, but it needs
// only the mass of each part, which the census has for all boxes. It is the one bound that uses floating point.
template <class Table>
class EntropyBound {
  using Total = typename Table::Total;

 public:
  EntropyBound(const Table& table, const ShortMasses& short_masses) : table_(table), short_masses_(short_masses) {
    if (short_masses.by_row.empty())
      return;
    // Looking up is quicker than a logarithm, but a long list leaves the cache, and filling it would be most of the
    // search of a table with few rows.
    constexpr size_t MOST_LISTED = 1 << 17;
    constexpr size_t LISTED_A_PAIR_OF_ROWS = 4;
    const size_t affordable = std::min(LISTED_A_PAIR_OF_ROWS * table.height * table.height, MOST_LISTED);
    const size_t largest = std::min<Total>(table.total_mass >> short_masses.shift, affordable);
    times_log_.resize(largest + 1);
    for (size_t mass = 1; mass <= largest; mass++)
      times_log_[mass] = mass * std::log2(mass);
  }

  // Raises each box's bound on the weighted depth of its children. The census must have masses.
  void raise_after_each_box(const State& state, Total mass, const Census<Table>& census, Total* depths) const {
    // Rounding errors are below 1e-9 of the mass. A hundred times that is safe, and still too little to matter.
    constexpr double MARGIN = 1e-7;
    const int shift = short_masses_.shift;
    const double depth_per_bit = 1 / std::log2(census.shape.branches);
    double of_rows = MARGIN * double(mass >> shift);
    for (Row row : state)
      of_rows += times_log(short_masses_.by_row[row]);
    for (Box box = 0; box < table_.width; box++) {
      double bits = -of_rows;
      for (uint32_t outcome = 1; outcome < table_.arity; outcome++)
        bits += times_log(census.masses(outcome)[box]);
      if (bits <= 0)
        continue;
      const Total rounded_up = int64_t(bits * depth_per_bit) + 1;
      depths[box] = std::max(depths[box], rounded_up << shift);
    }
  }

 private:
  double times_log(uint32_t mass) const { return mass < times_log_.size() ? times_log_[mass] : mass * std::log2(mass); }

  const Table& table_;
  const ShortMasses& short_masses_;
  std::vector<double> times_log_;  // mass × log2(mass), for small masses
};

}  // namespace boxwise
