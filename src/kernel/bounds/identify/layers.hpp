// Cost layers. Scenarios that all cheaper boxes leave together need dear boxes to part them, and each of those costs
// a surcharge above the cheaper ones.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

#include "bounds/census.hpp"
#include "bounds/identify/huffman.hpp"

namespace boxwise {

// Each layer tightens the bound, and takes another pass over every state that is bounded.
constexpr size_t MOST_LAYERS = 6;

// The boxes from some cost upwards, and the groups of rows that only they can part.
template <class Total>
struct Layer {
  Total cost;                   // of the cheapest box in this layer
  std::vector<uint32_t> group;  // by row; equal where no cheaper box tells the rows apart
};

// Parts each group by the box, and returns how many groups there are. `order` keeps a group's rows side by side.
template <class Table>
uint32_t refine_groups(const Table& table, Box box, std::vector<Row>& order, std::vector<uint32_t>& group) {
  // A stable counting sort by outcome.
  std::vector<uint32_t> next_place(table.outcome_count[box]);
  for (uint32_t outcome = 1; outcome < next_place.size(); outcome++) {
    next_place[outcome] = next_place[outcome - 1] + table.part_size(box, outcome - 1);
  }
  std::vector<Row> sorted(table.height);
  for (Row row : order) {
    uint32_t& place = next_place[table.outcome(row, box)];
    sorted[place] = row;
    place++;
  }
  order = std::move(sorted);

  uint32_t groups = 0;
  uint32_t last_group = NONE;
  uint32_t last_outcome = NONE;
  for (Row row : order) {
    const uint32_t outcome = table.outcome(row, box);
    if (group[row] != last_group || outcome != last_outcome)
      groups++;
    last_group = group[row];
    last_outcome = outcome;
    group[row] = groups - 1;
  }
  return groups;
}

template <class Table>
std::vector<Layer<typename Table::Total>> find_layers(const Table& table) {
  // Each box takes a sort of all rows, and the more boxes are cheaper, the fewer rows they leave together.
  constexpr size_t MOST_BOXES = 64;
  std::vector<Layer<typename Table::Total>> layers;
  if (table.equal_costs)
    return layers;
  std::vector<uint32_t> group(table.height);
  std::vector<Row> order(table.height);
  std::iota(order.begin(), order.end(), 0);
  for (Box box = 0; box + 1 < std::min<size_t>(table.width, MOST_BOXES); box++) {
    const uint32_t groups = refine_groups(table, box, order, group);
    if (groups == table.height)
      break;
    if (table.cost[box + 1] > table.cost[box])
      layers.push_back({table.cost[box + 1], group});
  }
  // Dropping every other layer keeps the rest spread over the costs.
  while (layers.size() > MOST_LAYERS) {
    for (size_t i = 0; i + 1 < layers.size(); i++)
      layers.erase(layers.begin() + i);
  }
  return layers;
}

// What the layers add to a bound that charges every box as the cheapest one.
template <class Table>
class Surcharges {
  using Total = typename Table::Total;

 public:
  Surcharges(const Table& table, const std::vector<Layer<Total>>& layers)
      : table_(table),
        layers_(layers),
        first_of_group_(layers.empty() ? 0 : table.height, NONE),
        next_in_group_(first_of_group_.size()),
        masses_(first_of_group_.size()),
        merged_(first_of_group_.size()) {}

  Total of_state(const State& state, const Shape<Total>& shape) {
    Total total = 0;
    Total cost_below = shape.cheapest;
    relief_count_ = 0;
    for (const Layer<Total>& layer : layers_) {
      if (layer.cost <= cost_below)
        continue;
      const Groups groups = measure_groups(state, layer, shape.branches);
      if (groups.weighted_depth == 0)
        break;
      const Total surcharge = layer.cost - cost_below;
      total += surcharge * groups.weighted_depth;
      reliefs_[relief_count_] = {layer.cost, surcharge * groups.mass};
      relief_count_++;
      cost_below = layer.cost;
    }
    return total;
  }

  // A cheap box leaves a layer's groups whole, and a dear one saves them one box at most.
  void add_after_each_box(const State& state, const Shape<Total>& shape, Total* lows) {
    Total left = of_state(state, shape);
    size_t relieved = 0;
    for (Box box = 0; left != 0 && box < table_.width; box++) {
      while (relieved < relief_count_ && reliefs_[relieved].from_cost <= table_.cost[box]) {
        left -= reliefs_[relieved].amount;
        relieved++;
      }
      lows[box] += left;
    }
  }

 private:
  // Sums over the groups of a layer that have two rows or more in a state.
  struct Groups {
    Total weighted_depth = 0;
    Total mass = 0;
  };

  // The most that opening one box of a layer takes off that layer's surcharge.
  struct Relief {
    Total from_cost;
    Total amount;
  };

  Groups measure_groups(const State& state, const Layer<Total>& layer, uint32_t branches) {
    // Link each group's positions in the state, heaviest first.
    for (uint32_t position = state.size; position > 0; position--) {
      uint32_t& first = first_of_group_[layer.group[state.rows[position - 1]]];
      next_in_group_[position - 1] = first;
      first = position - 1;
    }
    Groups groups;
    for (Row row : state) {
      const uint32_t first = first_of_group_[layer.group[row]];
      first_of_group_[layer.group[row]] = NONE;
      if (first == NONE || next_in_group_[first] == NONE)
        continue;
      uint32_t count = 0;
      for (uint32_t position = first; position != NONE; position = next_in_group_[position]) {
        const Total mass = table_.mass[state.rows[position]];
        masses_[count] = mass;
        groups.mass += mass;
        count++;
      }
      groups.weighted_depth += huffman_total(masses_.data(), count, branches, merged_.data());
    }
    return groups;
  }

  const Table& table_;
  const std::vector<Layer<Total>>& layers_;
  std::vector<uint32_t> first_of_group_;  // all NONE between calls
  std::vector<uint32_t> next_in_group_;
  std::vector<Total> masses_;
  std::vector<Total> merged_;
  std::array<Relief, MOST_LAYERS> reliefs_;  // of the state that was bounded last
  size_t relief_count_ = 0;
};

}  // namespace boxwise
