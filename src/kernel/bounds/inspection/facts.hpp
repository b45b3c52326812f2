#pragma once

#include <algorithm>
#include <vector>

#include "bounds/census.hpp"
#include "pruning_rules.hpp"

namespace boxwise {

// What is worked out once about a table for optional inspection, for all threads to read.
template <class Table>
class InspectionFacts {
  using Total = typename Table::Total;

 public:
  const Table& table;
  const PruningRules rules;
  const ShortMasses no_short_masses;
  std::vector<Box> best_box;       // by row, the box of least value
  std::vector<Total> clairvoyant;  // by row, its mass times that value

  InspectionFacts(const Table& table, const PruningRules& rules)
      : table(table),
        rules(rules),
        best_box(table.height, 0),
        clairvoyant(table.height, table.infinite),
        routines_(choose_vector_routines(rules.vectors)),
        cell_stride_(round_up(table.width, VECTOR_TOTALS)) {
    // They let a vector routine price all boxes at once, but take eight bytes a cell from the memo.
    constexpr size_t MOST_BYTES = 64 * MIB;
    const size_t cells = table.height * cell_stride_;
    if (sizeof(Total) == sizeof(int64_t) && cells * sizeof(int64_t) <= MOST_BYTES)
      cell_totals_.assign(cells, table.infinite);
    for (Row row = 0; row < table.height; row++) {
      for (Box box = 0; box < table.width; box++) {
        const Total total = cell_total(row, box);
        if (!cell_totals_.empty())
          cell_totals_[row * cell_stride_ + box] = total;
        if (total >= clairvoyant[row])
          continue;
        clairvoyant[row] = total;
        best_box[row] = box;
      }
    }
  }

  size_t bytes() const { return cell_totals_.size() * sizeof(int64_t); }

  Total clairvoyant_total(const State& state) const {
    Total total = 0;
    for (Row row : state)
      total += clairvoyant[row];
    return total;
  }

  // The least total for taking one box in all these rows; infinite if every box may be `inf`.
  Total taking_total(const State& state) const {
    if (!cell_totals_.empty())
      return routines_.least_sum(cell_totals_.data(), cell_stride_, state.rows, state.size, table.infinite);
    Total least = table.infinite;
    for (Box box = 0; box < table.width; box++) {
      Total total = 0;
      for (uint32_t i = 0; i < state.size && total < least; i++)
        total += cell_total(state.rows[i], box);
      least = std::min(least, total);
    }
    return least;
  }

 private:
  Total cell_total(Row row, Box box) const {
    const Level level = table.level(box, table.outcome(row, box));
    return level == table.start_level ? table.infinite : table.mass[row] * table.price[level];
  }

  const VectorRoutines& routines_;
  const size_t cell_stride_;
  std::vector<int64_t> cell_totals_;  // `cell_total`, row by row; empty where it would be large or need 128 bits
};

}  // namespace boxwise
