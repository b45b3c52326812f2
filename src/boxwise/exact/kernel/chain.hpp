// The bound for `cover` in a state where no box gives feedback, so that a policy is one order of the boxes.
#pragma once

#include <vector>

#include "census.hpp"

namespace boxwise {

template <class Table>
class ChainBound {
  using Total = typename Table::Total;

 public:
  ChainBound(const Facts<Table>& facts, const Census<Table>& census)
      : facts_(facts), table_(facts.table), census_(census) {}

  // Pretend that boxes overlap in no scenario and cover at an even rate while they are being opened. Then the
  // best order is by mass per cost; and a real box covers only at its end, half its cost later on average.
  Total of_state(const State& state, Total mass) {
    if (!facts_.rules.chain || table_.identify || table_.forbidden != 1 || census_.shape.ways > 1) return 0;
    jobs_.clear();
    for (Box box = 0; box < table_.width; box++) {
      if (census_.hits()[box]) jobs_.push_back({mass_hit(state, box), table_.cost[box]});
    }
    std::sort(jobs_.begin(), jobs_.end(), [](const Job& a, const Job& b) { return a.mass * b.cost > b.mass * a.cost; });
    Total twice = 0, left = mass;
    for (Row row : state) twice += table_.mass[row] * table_.alone[row];
    for (const Job& job : jobs_) {
      if (job.mass > left) return (twice + job.cost * left / job.mass * left + 1) / 2;
      twice += job.cost * (2 * left - job.mass), left -= job.mass;
    }
    return (twice + 1) / 2;
  }

 private:
  struct Job {
    Total mass, cost;
  };

  Total mass_hit(const State& state, Box box) const {
    if (table_.equal_masses && !census_.is_clipped) return census_.hits()[box] * table_.mass[0];
    if (census_.has_masses && !facts_.mass_shift) return census_.masses(0)[box];
    Total mass = 0;
    for (Row row : state) mass += table_.outcome(row, box) ? 0 : table_.mass[row];
    return mass;
  }

  const Facts<Table>& facts_;
  const Table& table_;
  const Census<Table>& census_;
  std::vector<Job> jobs_;
};

}  // namespace boxwise
