// One pass over a state's rows that counts, for every box at once, what its outcomes would leave.
#pragma once

#include <vector>

#include "counting.hpp"
#include "facts.hpp"

namespace boxwise {

// Holds the census of one state, until the next.
template <class Table>
class Census {
  using Total = typename Table::Total;

 public:
  const size_t stride;  // between the entries of one outcome and the next
  Shape<Total> shape;
  bool has_counts;  // whether `counts` knows every outcome, not only outcome 0
  bool has_masses;  // whether `masses` is filled
  bool is_clipped;  // whether the state is too large for 16-bit counts, which then only tell useful boxes
  bool has_useful;

  explicit Census(const Facts<Table>& facts)
      : stride((facts.table.width + 63) / 64 * 64),
        facts_(facts),
        table_(facts.table),
        counts_(stride * (table_.has_few_outcomes() ? table_.arity : 1)),
        parts_(stride),
        row_masses_(facts.weighs_parts ? table_.height : 0),
        masses_(facts.weighs_parts ? stride * table_.arity : 0),
        marks_(table_.arity) {}

  void take(const State& state, Total mass) {
    is_clipped = state.size >= USELESS;
    has_counts = !is_clipped && table_.has_few_outcomes(), has_masses = has_counts && facts_.weighs_parts;
    sizeof(typename Table::Code) == 1 && !is_clipped ? count_in_lanes(state) : count_one_by_one(state);
    Box first = 0;
    while (first < table_.width && !is_useful(state, first)) first++;
    if (!(has_useful = first < table_.width)) return;
    shape.cheapest = table_.cost[first], shape.hit_mass = mass;
    if (has_masses) weigh(state);
    if (table_.identify) shape.hits = has_counts && facts_.rules.chain ? most_split_off(state) : state.size;
  }

  const uint16_t* counts(uint32_t outcome) const { return &counts_[outcome * stride]; }
  const uint16_t* hits() const { return counts(0); }
  const uint16_t* parts() const { return parts_.data(); }

  // Shifted masses. Unless the task is to identify, only endable rows count.
  const int32_t* masses(uint32_t outcome) const { return &masses_[outcome * stride]; }
  int32_t row_mass(uint32_t position) const { return row_masses_[position]; }
  int32_t most_hit_mass() const { return most_hit_mass_; }

  // A box is useless if it leaves the state as it is. Every box that is already open is useless.
  bool is_useful(const State& state, Box box) const {
    if (hits()[box] || parts_[box] > 1) return true;
    return table_.graded && table_.level(box, table_.outcome(state.rows[0], box)) < state.level;
  }

 private:
  TileRows rows_of(const State& state) const {
    auto* cells = reinterpret_cast<const uint8_t*>(table_.cells());
    return {cells, table_.height, stride, table_.arity, state.rows, state.size};
  }

  void count_in_lanes(const State& state) {
    const Lanes& lanes = facts_.lanes;
    (has_counts ? lanes.count_outcomes : lanes.count_parts)(rows_of(state), counts_.data(), parts_.data());
    shape.ways = lanes.largest(parts(), table_.width), shape.hits = lanes.largest(hits(), table_.width);
  }

  void count_one_by_one(const State& state) {
    shape.ways = shape.hits = 0;
    for (Box box = 0; box < table_.width; box++) {
      const auto* column = table_.column(box);
      uint32_t hits = 0, parts = 0;
      uint64_t now = marks_.by_outcome[0] = ++marks_.now;
      for (Row row : state) {
        auto outcome = column[row * Table::TILE];
        hits += !outcome, parts += std::exchange(marks_.by_outcome[outcome], now) != now;
      }
      counts_[box] = std::min<uint32_t>(hits, USELESS), parts_[box] = std::min<uint32_t>(parts, USELESS);
      shape.ways = std::max(shape.ways, parts), shape.hits = std::max(shape.hits, hits);
    }
  }

  uint32_t most_split_off(const State& state) const {
    uint16_t least = state.size;
    for (Box first = 0; first < table_.width; first += 64) {
      uint16_t largest[64] = {};
      for (uint32_t outcome = 1; outcome < table_.arity; outcome++) {
        for (Box i = 0; i < 64; i++) largest[i] = std::max(largest[i], counts(outcome)[first + i]);
      }
      // Padding has no outcome but 0, which wraps round to the top here.
      for (Box i = 0; i < 64; i++) least = std::min<uint16_t>(least, largest[i] - 1);
    }
    return state.size - (least + 1);
  }

  void weigh(const State& state) {
    for (uint32_t i = 0; i < state.size; i++) {
      Row row = state.rows[i];
      row_masses_[i] = table_.identify || facts_.is_endable(row) ? table_.mass[row] >> facts_.mass_shift : 0;
    }
    facts_.lanes.sum_masses(rows_of(state), table_.width, row_masses_.data(), masses_.data());
    most_hit_mass_ = *std::max_element(masses(0), masses(0) + table_.width);
    shape.hit_mass = std::min(shape.hit_mass, facts_.unshifted(most_hit_mass_, shape.hits));
  }

  const Facts<Table>& facts_;
  const Table& table_;
  std::vector<uint16_t> counts_, parts_;
  std::vector<int32_t> row_masses_, masses_;
  int32_t most_hit_mass_ = 0;
  Marks marks_;
};

}  // namespace boxwise
