// Cost layers for `identify`. Scenarios that all cheaper boxes leave together need dear boxes to part them,
// and each of those costs a surcharge above the cheaper ones.
#pragma once

#include <numeric>
#include <vector>

#include "counting.hpp"

namespace boxwise {

constexpr size_t MOST_LAYERS = 6;

template <class Total>
struct Layer {
  Total cost;                   // of the cheapest box in this layer
  std::vector<uint32_t> group;  // by row: equal where no cheaper box tells the rows apart
};

// Parts each group by the box and returns how many there are. `order` keeps the rows of a group side by side.
template <class Table>
uint32_t refine_groups(const Table& table, Box box, std::vector<Row>& order, std::vector<uint32_t>& group) {
  std::vector<uint32_t> place(table.outcomes[box]);
  for (uint32_t o = 1; o < place.size(); o++) place[o] = place[o - 1] + table.part_size(box, o - 1);
  std::vector<uint32_t> starts = place;
  std::vector<Row> sorted(table.height);
  for (Row row : order) sorted[place[table.outcome(row, box)]++] = row;
  uint32_t groups = 0;
  for (uint32_t o = 0; o < place.size(); o++) {
    for (uint32_t i = starts[o], before = STOP; i < place[o]; i++) {
      groups += std::exchange(before, group[sorted[i]]) != group[sorted[i]];
      group[sorted[i]] = groups - 1;
    }
  }
  return order = std::move(sorted), groups;
}

template <class Table>
std::vector<Layer<typename Table::Total>> find_layers(const Table& table) {
  constexpr size_t MOST_BOXES = 64;
  std::vector<Layer<typename Table::Total>> layers;
  if (!table.identify || table.equal_costs) return layers;
  std::vector<uint32_t> group(table.height), order(table.height);
  std::iota(order.begin(), order.end(), 0);
  for (Box box = 0; box + 1 < std::min<size_t>(table.width, MOST_BOXES); box++) {
    if (refine_groups(table, box, order, group) == table.height) break;
    if (table.cost[box + 1] > table.cost[box]) layers.push_back({table.cost[box + 1], group});
  }
  while (layers.size() > MOST_LAYERS) {
    for (size_t i = 0; i + 1 < layers.size(); i++) layers.erase(layers.begin() + i);
  }
  return layers;
}

template <class Table>
class Surcharges {
  using Total = typename Table::Total;

 public:
  Surcharges(const Table& table, const std::vector<Layer<Total>>& layers) : table_(table), layers_(layers) {
    if (layers.empty()) return;
    first_.resize(table.height), next_.resize(table.height), masses_.resize(table.height), merged_.resize(table.height);
  }

  Total of_state(const State& state, const Shape<Total>& shape) {
    Total sum = 0, below = shape.cheapest;
    relief_count_ = 0;
    for (const auto& layer : layers_) {
      if (layer.cost <= below) continue;
      // Chain each group's positions, counted from 1 and heaviest first.
      for (uint32_t i = state.size; i--;) next_[i] = std::exchange(first_[layer.group[state.rows[i]]], i + 1);
      Total depths = 0, grouped = 0;
      for (Row row : state) {
        uint32_t at = std::exchange(first_[layer.group[row]], 0), count = 0;
        if (!at || !next_[at - 1]) continue;
        for (; at; at = next_[at - 1]) grouped += masses_[count++] = table_.mass[state.rows[at - 1]];
        depths += huffman_total(masses_.data(), count, shape.ways, merged_.data());
      }
      if (!depths) break;
      reliefs_[relief_count_++] = {layer.cost, (layer.cost - below) * grouped};
      sum += (layer.cost - below) * depths, below = layer.cost;
    }
    return sum;
  }

  // A cheap box leaves a layer's groups whole, and a dear one saves them one box at most.
  void add_after_each_box(const State& state, const Shape<Total>& shape, Total* lows) {
    Total left = of_state(state, shape);
    for (size_t box = 0, relieved = 0; left && box < table_.width; box++) {
      while (relieved < relief_count_ && reliefs_[relieved].cost <= table_.cost[box])
        left -= reliefs_[relieved++].amount;
      lows[box] += left;
    }
  }

 private:
  struct Relief {
    Total cost, amount;
  };

  const Table& table_;
  const std::vector<Layer<Total>>& layers_;
  std::vector<uint32_t> first_, next_;
  std::vector<Total> masses_, merged_;
  Relief reliefs_[MOST_LAYERS];
  size_t relief_count_ = 0;
};

}  // namespace boxwise
