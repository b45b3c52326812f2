#pragma once

#include <algorithm>
#include <vector>

#include "bounds/census.hpp"
#include "bounds/classes/neighbours.hpp"
#include "pruning_rules.hpp"

namespace boxwise {

// What the bounds with classes work out once about a table, for all threads to read.
template <class Table>
struct ClassFacts {
  const Table& table;
  const PruningRules rules;
  const std::vector<uint32_t>& class_of;  // by row
  const uint32_t class_count;
  ShortMasses short_masses;
  Neighbours neighbours;

  ClassFacts(const Table& table, const PruningRules& rules, const std::vector<uint32_t>& class_of)
      : table(table),
        rules(rules),
        class_of(class_of),
        class_count(*std::max_element(class_of.begin(), class_of.end()) + 1) {
    if (rules.masses && has_few_outcomes(table) && !table.equal_masses)
      short_masses = ShortMasses(table);
    if (rules.clairvoyant)
      neighbours = find_neighbours(table, class_of);
  }

  // A row of another class than the state's first, or NONE.
  Row row_of_second_class(const State& state) const {
    const uint32_t first_class = class_of[state.rows[0]];
    for (Row row : state) {
      if (class_of[row] != first_class)
        return row;
    }
    return NONE;
  }

  // A caller can also say that the class is known by giving the price 0.
  bool is_pure(const State& state) const { return state.level == 0 || row_of_second_class(state) == NONE; }
};

}  // namespace boxwise
