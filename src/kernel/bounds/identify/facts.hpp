#pragma once

#include <vector>

#include "bounds/identify/layers.hpp"
#include "pruning_rules.hpp"

namespace boxwise {

// What the bounds for identifying a scenario work out once about a table, for all threads to read.
template <class Table>
struct IdentifyFacts {
  const Table& table;
  const PruningRules rules;
  ShortMasses short_masses;
  std::vector<Layer<typename Table::Total>> layers;

  IdentifyFacts(const Table& table, const PruningRules& rules) : table(table), rules(rules) {
    if (rules.masses && rules.counting && has_few_outcomes(table) && !table.equal_masses) {
      short_masses = ShortMasses(table);
    }
    if (rules.layers)
      layers = find_layers(table);
  }

  // A caller can also say that the scenario is known by giving the price 0.
  static bool is_identified(const State& state) { return state.size == 1 || state.level == 0; }
};

}  // namespace boxwise
