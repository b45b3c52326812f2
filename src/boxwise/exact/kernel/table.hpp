// The instance in the form that the search reads. Immutable once built.
#pragma once

#include <algorithm>
#include <cstring>
#include <numeric>
#include <stdexcept>
#include <vector>

#include "common.hpp"
#include "lanes.hpp"
#include "scratch.hpp"

namespace boxwise {

// What Python hands over. Rows and boxes are in the kernel's order; `codes` is in the user's.
struct Input {
  const void* codes;  // row by row, `code_bytes` a cell
  size_t code_bytes;
  std::vector<uint32_t> row_order, box_order;
  std::vector<Wide> masses, costs;
  std::vector<Wide> prices;   // by level, ascending; the last is the price before any box is open
  std::vector<Level> levels;  // by code, ascending
  bool may_stop_at_start, identify;

  // The codes of `count` boxes from `first` on, box by box.
  void read_columns(size_t first, size_t count, uint32_t* out) const {
    auto read = [&](const auto* cells) {
      size_t height = row_order.size(), width = box_order.size();
      for (size_t row = 0; row < height; row++) {
        const auto* line = cells + row_order[row] * width;
        for (size_t i = 0; i < count; i++) out[i * height + row] = line[box_order[first + i]];
      }
    };
    if (code_bytes == 1) return read(static_cast<const uint8_t*>(codes));
    if (code_bytes == 2) return read(static_cast<const uint16_t*>(codes));
    read(static_cast<const uint32_t*>(codes));
  }
};

// Thrown while building a table whose boxes have more outcomes than its code type holds.
struct TooManyOutcomes {};

// Each box numbers its own outcomes from 1. Outcome 0 is "the price is now 0", whatever was seen.
// Cells lie in tiles of TILE boxes, so that one vector load reads a scenario's outcomes in a whole tile.
template <class TotalType, class CodeType>
struct Table {
  using Total = TotalType;
  using Code = CodeType;
  static constexpr size_t TILE = sizeof(Code) == 1 ? 64 : 4;

  uint32_t height, width, padded_width;
  uint32_t arity = 1;      // one more than the largest outcome
  uint32_t most_hits = 0;  // the most scenarios that one box ends
  bool identify;
  bool graded;  // whether a box can lower the price without ending the search
  bool equal_masses, equal_costs, equal_alone;
  Level start, forbidden;  // `forbidden` is the level at which stopping is not allowed, if there is one
  Total total_mass;
  Total infinite;  // above every policy's total
  std::vector<Total> mass, cost, price;
  std::vector<Total> alone;  // each scenario's least cost plus price over the boxes
  std::vector<Box> alone_box;
  std::vector<uint64_t> salt;
  std::vector<uint32_t> outcomes;  // by box, outcome 0 counted even where it does not occur

  explicit Table(const Input& input)
      : height(input.row_order.size()),
        width(input.box_order.size()),
        padded_width((width + TILE - 1) / TILE * TILE),
        identify(input.identify),
        graded(input.prices.size() > 2),
        start(input.prices.size() - 1),
        forbidden(input.may_stop_at_start ? ~Level{0} : start),
        mass(input.masses.begin(), input.masses.end()),
        cost(input.costs.begin(), input.costs.end()),
        price(input.prices.begin(), input.prices.end()),
        alone(height, price.back()),
        alone_box(height, STOP),
        cells_(allocate_bytes(bytes())) {
    Total dearest = std::accumulate(cost.begin(), cost.end(), price.back());
    total_mass = std::accumulate(mass.begin(), mass.end(), Total{0}), infinite = total_mass * dearest + 1;
    for (Row row = 0; row < height; row++) salt.push_back(mix(row, 1));
    fill(input);
    equal_masses = mass.front() == mass.back();
    equal_costs = cost.front() == cost.back();
    equal_alone = std::count(alone.begin(), alone.end(), alone[0]) == height;
  }

  size_t bytes() const { return size_t(padded_width) * height * sizeof(Code); }
  bool has_few_outcomes() const { return sizeof(Code) == 1 && arity <= FEW_OUTCOMES; }
  const Code* cells() const { return reinterpret_cast<const Code*>(cells_.get()); }
  // A scenario's outcome in this box is `column(box)[row * TILE]`.
  const Code* column(Box box) const { return cells() + box / TILE * TILE * height + box % TILE; }
  Code outcome(Row row, Box box) const { return column(box)[row * TILE]; }

  // The cheapest box that tells two rows apart.
  Box parting(Row first, Row second) const {
    for (Box box = 0; box < width; box++) {
      if (outcome(first, box) != outcome(second, box)) return box;
    }
    throw std::invalid_argument("no box tells two of the scenarios apart");
  }

  Level level(Box box, Code outcome) const {
    return graded ? parts_[first_part_[box] + outcome].level : outcome ? start : 0;
  }
  uint32_t part_size(Box box, Code outcome) const { return parts_[first_part_[box] + outcome].size; }

  static uint64_t state_hash(uint64_t salts, Level level) { return mix(salts + level); }

  State state(const Row* rows, uint32_t size, Level level) const {
    uint64_t salts = 0;
    for (uint32_t i = 0; i < size; i++) salts += salt[rows[i]];
    return {rows, size, level, state_hash(salts, level)};
  }

  Total mass_of(const State& state) const {
    if (equal_masses) return mass[0] * state.size;
    Total sum = 0;
    for (Row row : state) sum += mass[row];
    return sum;
  }

  bool is_free(const State& state) const { return state.level == 0 || (identify && state.size == 1); }
  Total stop_total(Level level, Total mass) const { return level == forbidden ? infinite : mass * price[level]; }

 private:
  void fill(const Input& input) {
    constexpr size_t GROUP = std::min<size_t>(TILE, 16);
    std::memset(cells_.get(), 0, bytes());
    std::vector<uint32_t> codes(GROUP * height), local(input.levels.size());
    for (Box first = 0; first < width; first += GROUP) {
      size_t count = std::min<size_t>(GROUP, width - first);
      input.read_columns(first, count, codes.data());
      for (size_t i = 0; i < count; i++) fill_column(first + i, &codes[i * height], input.levels, local);
    }
  }

  // `local` maps the user's codes to this box's outcomes; it is all zero before and after.
  void fill_column(Box box, const uint32_t* codes, const std::vector<Level>& levels, std::vector<uint32_t>& local) {
    std::vector<uint32_t> seen;
    Code* cells = const_cast<Code*>(column(box));
    size_t first = parts_.size();
    first_part_.push_back(first), parts_.push_back({0, 0});
    for (Row row = 0; row < height; row++) {
      uint32_t code = codes[row];
      Level level = levels[code];
      if (!local[code] && level) seen.push_back(code), local[code] = seen.size(), parts_.push_back({level, 0});
      cells[row * TILE] = Code(local[code]), parts_[first + local[code]].size++;
      if (level != start && cost[box] + price[level] < alone[row]) {
        alone[row] = cost[box] + price[level], alone_box[row] = box;
      }
    }
    if (Code(seen.size()) != seen.size()) throw TooManyOutcomes();
    for (uint32_t code : seen) local[code] = 0;
    outcomes.push_back(seen.size() + 1);
    arity = std::max(arity, outcomes.back()), most_hits = std::max(most_hits, parts_[first].size);
  }

  struct Part {
    Level level;
    uint32_t size;
  };

  Bytes cells_;
  std::vector<size_t> first_part_;
  std::vector<Part> parts_;
};

}  // namespace boxwise
