// Colour refinement of a table's rows and boxes. Colours are hashes of what a symmetry must preserve, and they
// only guide the search for symmetries: each one found is verified on the table.
#pragma once

#include <algorithm>
#include <vector>

#include "common.hpp"

namespace boxwise {

using Colours = std::vector<uint64_t>;

struct Colouring {
  Colours rows, boxes;
  std::vector<Row> singled_out;

  uint64_t digest() const {
    uint64_t sum = 0;
    for (uint64_t colour : rows) sum += mix(colour);
    for (uint64_t colour : boxes) sum += mix(colour);
    return sum;
  }
};

// The points of each colour, smallest class first, in an order that depends on the colours alone.
class Classes {
 public:
  explicit Classes(const Colours& colours) : colours_(colours), size_(colours.size()) {
    size_t mask = (size_t{4} << (63 - __builtin_clzll(colours.size()))) - 1;
    std::vector<uint32_t> first(mask + 1, STOP), leader(colours.size());
    for (uint32_t point = 0; point < colours.size(); point++) {
      size_t slot = colours[point] & mask;
      while (first[slot] != STOP && colours[first[slot]] != colours[point]) slot = (slot + 1) & mask;
      if (first[slot] == STOP) first[slot] = point, leaders_.push_back(point);
      size_[leader[point] = first[slot]]++;
    }
    for (uint32_t point = 0; point < colours.size(); point++) size_[point] = size_[leader[point]];
  }

  size_t count() const { return leaders_.size(); }

  // Whole classes, smallest first, while they hold at most `most` points.
  std::vector<uint32_t> smallest(size_t most) {
    auto end = leaders_.begin() + std::min(most, count());
    std::partial_sort(leaders_.begin(), end, leaders_.end(), [&](uint32_t a, uint32_t b) { return key(a) < key(b); });
    auto next = leaders_.begin();
    for (size_t taken = 0; next != end && (taken += size_[*next]) <= most;) next++;
    std::vector<uint32_t> points;
    for (uint32_t point = 0; next != leaders_.begin() && point < size_.size(); point++) {
      if (key(point) <= key(next[-1])) points.push_back(point);
    }
    return points;
  }

  // A colour of the largest class: singling out one of its points tells most.
  uint64_t largest() const {
    return colours_[*std::max_element(leaders_.begin(), leaders_.end(),
                                      [&](uint32_t a, uint32_t b) { return key(a) < key(b); })];
  }

 private:
  std::pair<uint32_t, uint64_t> key(uint32_t point) const { return {size_[point], colours_[point]}; }

  const Colours& colours_;
  std::vector<uint32_t> size_, leaders_;
};

// A part is the rows with one outcome in one box. Outcome numbers mean nothing, so a part is known by its
// price and its rows' colours. On a large table only the smallest classes do the splitting, which costs far less
// than a full pass and, once a few rows are singled out, tells as much.
template <class Table>
class Refiner {
 public:
  size_t work = 0;

  explicit Refiner(const Table& table) : table_(table), part_(table.arity) {}

  Colouring initial() {
    Colouring colouring;
    for (auto mass : table_.mass) colouring.rows.push_back(hash_total(mass));
    for (auto cost : table_.cost) colouring.boxes.push_back(hash_total(cost));
    std::vector<uint32_t> all(table_.width);
    for (Box box = 0; box < table_.width; box++) all[box] = box;
    split_rows(colouring, all);
    refine(colouring);
    return colouring;
  }

  Colouring single_out(Colouring colouring, Row row) {
    colouring.singled_out.push_back(row);
    colouring.rows[row] = mix(colouring.rows[row], colouring.singled_out.size());
    refine(colouring);
    return colouring;
  }

 private:
  static constexpr size_t CELLS_A_PASS = 1 << 15, LEAST_SPLITTERS = 48;

  void refine(Colouring& colouring) {
    for (size_t classes = 0;;) {
      Classes rows(colouring.rows);
      if (rows.count() == table_.height) return;
      std::vector<Row> splitters = rows.smallest(std::max(LEAST_SPLITTERS, CELLS_A_PASS / table_.width));
      splitters.insert(splitters.end(), colouring.singled_out.begin(), colouring.singled_out.end());
      split_boxes(colouring, splitters);
      Classes boxes(colouring.boxes);
      if (rows.count() + boxes.count() <= classes) return;
      classes = rows.count() + boxes.count();
      split_rows(colouring, boxes.smallest(std::max(LEAST_SPLITTERS, CELLS_A_PASS / table_.height)));
    }
  }

  void split_rows(Colouring& colouring, const std::vector<Box>& splitters) {
    Colours sums(table_.height);
    for (Box box : splitters) {
      const auto* column = table_.column(box);
      uint32_t outcomes = table_.outcomes[box];
      std::fill_n(part_.begin(), outcomes, 0);
      for (Row row = 0; row < table_.height; row++) part_[column[row * Table::TILE]] += colouring.rows[row];
      uint64_t sum = 0;
      for (uint32_t o = 0; o < outcomes; o++)
        sum += part_[o] = mix(part_[o] + colouring.boxes[box] * (2 * table_.level(box, o) + 1));
      for (Row row = 0; row < table_.height; row++) sums[row] += part_[column[row * Table::TILE]];
      colouring.boxes[box] = mix(sum);
    }
    for (Row row = 0; row < table_.height; row++) colouring.rows[row] = mix(colouring.rows[row], sums[row]);
    work += (splitters.size() + 8) * table_.height;
  }

  void split_boxes(Colouring& colouring, const std::vector<Row>& splitters) {
    std::fill(part_.begin(), part_.end(), 0);
    for (Box box = 0; box < table_.width; box++) {
      const auto* column = table_.column(box);
      uint64_t sum = 0;
      for (Row row : splitters) part_[column[row * Table::TILE]] += colouring.rows[row];
      for (Row row : splitters) {
        auto outcome = column[row * Table::TILE];
        uint64_t colours = std::exchange(part_[outcome], 0);
        if (colours)
          sum += mix(colours + (uint64_t(table_.part_size(box, outcome)) << 32 | table_.level(box, outcome)));
      }
      colouring.boxes[box] = mix(colouring.boxes[box], sum);
    }
    work += (splitters.size() + 8) * table_.width;
  }

  const Table& table_;
  Colours part_;
};

}  // namespace boxwise
