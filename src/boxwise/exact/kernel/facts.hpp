// What is worked out once about a table, for all threads to read.
#pragma once

#include <vector>

#include "lanes.hpp"
#include "layers.hpp"
#include "table.hpp"

namespace boxwise {

template <class Table>
struct Facts {
  using Total = typename Table::Total;

  const Table& table;
  const Rules rules;
  const Lanes& lanes;
  // Whether every scenario has the same mass and the same clairvoyant cost, so that bounds need only sizes.
  bool symmetric_rows;
  // The least positive price, less the dearest clairvoyant cost below it.
  Total room;
  std::vector<Layer<Total>> layers;
  // Whether surveys add up each part's mass, in 30 bits: they drop so many low bits of every mass to fit.
  bool weighs_parts;
  int mass_shift = 0;
  // mass x min(price seen, clairvoyant cost) for each cell, row by row; empty where it would be large or idle.
  std::vector<int64_t> floors;
  size_t floor_stride;
  // For each row, the boxes that end it; filled only where no box ends two rows.
  std::vector<std::vector<Box>> enders;

  Facts(const Table& table, const Rules& rules)
      : table(table),
        rules(rules),
        lanes(choose_lanes(rules.vectors)),
        symmetric_rows(table.equal_masses && table.equal_alone),
        room(table.price[1]),
        floor_stride((table.width + 7) / 8 * 8) {
    for (Row row = 0; row < table.height; row++) {
      if (is_endable(row)) room = std::min(room, table.price[1] - table.alone[row]);
    }
    weighs_parts = rules.masses && rules.counting && table.has_few_outcomes() && !symmetric_rows;
    while (table.total_mass >> mass_shift >> 30) mass_shift++;
    if (rules.layers) layers = find_layers(table);
    bool hits_tell = !table.graded && table.equal_alone && (table.equal_masses || (weighs_parts && !mass_shift));
    if (!table.identify && !hits_tell) fill_floors();
    bool single_hits = table.most_hits == 1 && table.forbidden == 1 && table.equal_alone;
    if (single_hits && table.alone[0] == table.cost[0]) fill_enders();
  }

  // Whether a clairvoyant would pay less than any positive price for this scenario.
  bool is_endable(Row row) const { return table.alone[row] < table.price[1]; }

  // The most mass that so many rows can have, given the sum of their shifted masses.
  Total unshifted(Total shifted, Total rows) const { return mass_shift ? (shifted + rows) << mass_shift : shifted; }

  Total floor(Row row, Box box) const {
    return table.mass[row] * std::min(table.alone[row], table.price[table.level(box, table.outcome(row, box))]);
  }

 private:
  void fill_floors() {
    constexpr size_t MOST_CELLS = 1 << 21;
    if (sizeof(Total) > 8 || table.height * floor_stride > MOST_CELLS) return;
    floors.resize(table.height * floor_stride);
    for (Row row = 0; row < table.height; row++) {
      for (Box box = 0; box < table.width; box++) floors[row * floor_stride + box] = floor(row, box);
    }
  }

  void fill_enders() {
    enders.resize(table.height);
    for (Box first = 0; first < table.width; first += Table::TILE) {
      for (Row row = 0; row < table.height; row++) {
        const auto* cells = table.column(first) + row * Table::TILE;
        size_t count = std::min<size_t>(Table::TILE, table.width - first);
        if constexpr (sizeof(*cells) == 1) {
          if (!std::memchr(cells, 0, count)) continue;
        }
        for (Box box = 0; box < count; box++) {
          if (!cells[box]) enders[row].push_back(first + box);
        }
      }
    }
  }
};

}  // namespace boxwise
