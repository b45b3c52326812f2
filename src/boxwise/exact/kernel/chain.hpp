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
    bool knows_masses = census_.has_masses || (table_.equal_masses && !census_.is_clipped);
    if (!facts_.rules.chain || table_.identify || table_.forbidden != 1 || census_.shape.ways > 1 || !knows_masses) {
      return 0;
    }
    jobs_.clear();
    for (Box box = 0; box < table_.width; box++) {
      if (census_.hits()[box]) jobs_.push_back({std::min(mass, most_mass_hit(box)), table_.cost[box]});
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

  Total most_mass_hit(Box box) const {
    Total hits = census_.hits()[box];
    return table_.equal_masses ? hits * table_.mass[0] : facts_.unshifted(census_.masses(0)[box], hits);
  }

  const Facts<Table>& facts_;
  const Table& table_;
  const Census<Table>& census_;
  std::vector<Job> jobs_;
};

}  // namespace boxwise
