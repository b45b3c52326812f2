// States so small that their optimum, or a good bound, needs no search.
#pragma once

#include <vector>

#include "facts.hpp"

namespace boxwise {

template <class Table>
class ClosedForms {
  using Total = typename Table::Total;

 public:
  explicit ClosedForms(const Facts<Table>& facts) : facts_(facts), table_(facts.table), marks_(table_.arity) {}

  // The optimum, if there is a formula for it.
  bool settle(const State& state, Known<Total>& known) const {
    if (table_.is_free(state)) return known = {0, true, STOP}, true;
    if (state.size > 2 || !facts_.rules.closed_forms) return false;
    Row first = state.rows[0];
    if (state.size == 1) {
      Total best = table_.price[state.level];
      bool opens = table_.alone[first] < best;
      known = {table_.mass[first] * std::min(table_.alone[first], best), true, opens ? table_.alone_box[first] : STOP};
      return true;
    }
    Row second = state.rows[1];
    if (table_.identify) {
      Box box = table_.parting(first, second);
      return known = {table_.cost[box] * (table_.mass[first] + table_.mass[second]), true, box}, true;
    }
    if (facts_.enders.empty()) return false;
    return known = {table_.cost[0] * (table_.mass[first] + 2 * table_.mass[second]), true, table_.alone_box[first]},
           true;
  }

  // Where no box ends two scenarios, a look at the few boxes that end one often decides a state: any other box
  // leaves every scenario at least one more to open.
  bool suits_enders(const State& state) const {
    constexpr uint32_t MOST_ROWS = 24;
    return !facts_.enders.empty() && facts_.rules.closed_forms && state.size <= MOST_ROWS &&
           state.size * 8 <= table_.width;
  }

  Known<Total> try_enders(const State& state, Total mass) {
    Total unit = table_.cost[0];
    Known<Total> least{2 * unit * mass, false, STOP};
    Total ideal = unit * (2 * mass - table_.mass[state.rows[0]]);
    for (Row ended : state) {
      for (Box box : facts_.enders[ended]) {
        const auto* column = table_.column(box);
        Total deeper = mass - table_.mass[ended];
        bool crowded = false;  // whether a part has more than two rows, so that its bound may be out of reach
        uint64_t once = marks_.now += 2;
        for (Row row : state) {
          uint64_t& seen = marks_.by_outcome[column[row * Table::TILE]];
          crowded |= seen > once, deeper += seen >= once ? table_.mass[row] : 0;
          seen = once + (seen >= once);
        }
        Total low = table_.cost[box] * mass + unit * deeper;
        if (low < least.low || (low == least.low && !crowded)) least = {low, !crowded, box};
        if (least.low == ideal && least.exact) return least;
      }
    }
    return least;
  }

 private:
  const Facts<Table>& facts_;
  const Table& table_;
  Marks marks_;
};

}  // namespace boxwise
