#pragma once

#include <algorithm>
#include <vector>

#include "bounds/priced/facts.hpp"

namespace boxwise {

// The bound for a state in which every scenario must be ended and no box gives feedback, so that a policy is one
// order of the boxes. Counting by depths is weak there, because it takes every box for the best one.
template <class Table>
class ChainBound {
  using Total = typename Table::Total;

 public:
  ChainBound(const PricedFacts<Table>& facts, const Census<Table>& census)
      : facts_(facts), table_(facts.table), census_(census) {}

  bool applies() const { return facts_.rules.chain && facts_.must_end && census_.shape.branches <= 1; }

  // Pretend that boxes overlap in no scenario, and end scenarios at an even rate while they are being opened. Then
  // the best order is by mass per cost. A real box ends them only when it is open, half its cost later on average.
  Total of_state(const State& state, Total mass) {
    offers_.clear();
    for (Box box = 0; box < table_.width; box++) {
      if (census_.ended()[box] > 0)
        offers_.push_back({ended_mass(state, box), table_.cost[box]});
    }
    const auto by_mass_per_cost = [](const Offer& left, const Offer& right) {
      return left.mass * right.cost > right.mass * left.cost;
    };
    std::sort(offers_.begin(), offers_.end(), by_mass_per_cost);

    Total twice_total = 0;  // doubled, so that halves stay whole
    for (Row row : state)
      twice_total += table_.mass[row] * facts_.clairvoyant[row];
    Total mass_left = mass;
    for (const Offer& offer : offers_) {
      if (offer.mass > mass_left) {
        const Total cost_until_done = offer.cost * mass_left / offer.mass;
        twice_total += cost_until_done * mass_left;
        break;
      }
      twice_total += offer.cost * (2 * mass_left - offer.mass);
      mass_left -= offer.mass;
    }
    return (twice_total + 1) / 2;
  }

 private:
  // The mass that a box ends, and its cost.
  struct Offer {
    Total mass;
    Total cost;
  };

  Total ended_mass(const State& state, Box box) const {
    if (table_.equal_masses && !census_.is_clipped)
      return census_.ended()[box] * table_.mass[0];
    if (census_.has_masses && facts_.short_masses.are_exact())
      return census_.masses(0)[box];
    Total mass = 0;
    for (Row row : state)
      mass += table_.outcome(row, box) == 0 ? table_.mass[row] : 0;
    return mass;
  }

  const PricedFacts<Table>& facts_;
  const Table& table_;
  const Census<Table>& census_;
  std::vector<Offer> offers_;
};

}  // namespace boxwise
