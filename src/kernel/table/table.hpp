#pragma once

#include <numeric>
#include <vector>

#include "table/grid.hpp"

namespace boxwise {

// The instance in the form that the search reads: a grid with its masses, costs and prices. It never changes, so all
// threads share it. When a policy may stop is not its business, but that of a stopping rule.
template <class TotalType, class CodeType>
class Table : public Grid<CodeType> {
 public:
  using Total = TotalType;

  const std::vector<Total> mass;   // by row, descending
  const std::vector<Total> cost;   // by box, ascending
  const std::vector<Total> price;  // by level, ascending
  const Total total_mass;
  const Total infinite;  // above every policy's total
  const bool equal_masses;
  const bool equal_costs;

  explicit Table(const Input& input)
      : Grid<CodeType>(input),
        mass(input.masses.begin(), input.masses.end()),
        cost(input.costs.begin(), input.costs.end()),
        price(input.prices.begin(), input.prices.end()),
        total_mass(std::accumulate(mass.begin(), mass.end(), Total{0})),
        infinite(total_mass * std::accumulate(cost.begin(), cost.end(), price.back()) + 1),
        equal_masses(mass.front() == mass.back()),
        equal_costs(cost.front() == cost.back()) {}

  Total mass_of(const Row* rows, uint32_t count) const {
    if (equal_masses)
      return mass[0] * count;
    Total sum = 0;
    for (uint32_t i = 0; i < count; i++)
      sum += mass[rows[i]];
    return sum;
  }

  Total mass_of(const State& state) const { return mass_of(state.rows, state.size); }
};

}  // namespace boxwise
