// Colour refinement of a table's rows and boxes. Colours are hashes of what a symmetry must preserve. They only guide
// the search for symmetries, and each one found is verified on the table.
#pragma once

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "table/grid.hpp"
#include "table/hash.hpp"

namespace boxwise {

using Colours = std::vector<uint64_t>;

// A symmetry that fixes the singled-out rows can map a row or box only to one of its own colour.
struct Colouring {
  Colours rows;
  Colours boxes;
  std::vector<Row> singled_out;

  // Equal for two colourings that a symmetry maps onto each other.
  uint64_t digest() const {
    uint64_t sum = 0;
    for (uint64_t colour : rows)
      sum += mix(colour);
    for (uint64_t colour : boxes)
      sum += mix(colour);
    return sum;
  }
};

// The points of each colour. Classes are ordered by size and colour alone, never by the points' numbers, so that
// colourings that are alike are refined alike.
class ColourClasses {
 public:
  explicit ColourClasses(const Colours& colours) : colours_(colours), class_size_(colours.size()) {
    // An open hash table that is less than half full, so that probes are short.
    size_t slots = 1;
    while (slots <= 2 * colours.size())
      slots *= 2;
    std::vector<uint32_t> leader_in_slot(slots, NONE);
    std::vector<uint32_t> leader_of(colours.size());
    for (uint32_t point = 0; point < colours.size(); point++) {
      size_t slot = colours[point] & (slots - 1);
      while (leader_in_slot[slot] != NONE && colours[leader_in_slot[slot]] != colours[point]) {
        slot = (slot + 1) & (slots - 1);
      }
      if (leader_in_slot[slot] == NONE) {
        leader_in_slot[slot] = point;
        leaders_.push_back(point);
      }
      leader_of[point] = leader_in_slot[slot];
      class_size_[leader_of[point]]++;
    }
    for (uint32_t point = 0; point < colours.size(); point++)
      class_size_[point] = class_size_[leader_of[point]];
  }

  size_t count() const { return leaders_.size(); }

  // The points of whole classes, smallest class first, while they are at most `most_points`.
  std::vector<uint32_t> smallest(size_t most_points) {
    const size_t sorted = std::min(most_points, count());
    const auto by_key = [&](uint32_t left, uint32_t right) { return key(left) < key(right); };
    std::partial_sort(leaders_.begin(), leaders_.begin() + sorted, leaders_.end(), by_key);
    size_t classes = 0;
    size_t taken = 0;
    while (classes < sorted && taken + class_size_[leaders_[classes]] <= most_points) {
      taken += class_size_[leaders_[classes]];
      classes++;
    }
    std::vector<uint32_t> points;
    if (classes == 0)
      return points;
    const auto last_key = key(leaders_[classes - 1]);
    for (uint32_t point = 0; point < colours_.size(); point++) {
      if (key(point) <= last_key)
        points.push_back(point);
    }
    return points;
  }

  // The colour of the largest class, since singling out one of its points tells most.
  uint64_t largest() const {
    const auto by_key = [&](uint32_t left, uint32_t right) { return key(left) < key(right); };
    return colours_[*std::max_element(leaders_.begin(), leaders_.end(), by_key)];
  }

 private:
  std::pair<uint32_t, uint64_t> key(uint32_t point) const { return {class_size_[point], colours_[point]}; }

  const Colours& colours_;
  std::vector<uint32_t> class_size_;  // by point
  std::vector<uint32_t> leaders_;     // one point of each class
};

// Recolours rows by boxes and boxes by rows until no class splits.
//
// A part is the rows with one outcome in one box. Outcome numbers mean nothing, so a part is known by its price and
// its rows' colours. On a large table only the smallest classes do the splitting, which costs far less than a full
// pass and, once a few rows are singled out, tells as much.
template <class Code>
class Refiner {
 public:
  size_t work = 0;  // roughly the cells read

  explicit Refiner(const Grid<Code>& grid) : grid_(grid), part_colour_(grid.arity) {}

  Colouring initial(const Input& input) {
    Colouring colouring;
    for (Wide mass : input.masses)
      colouring.rows.push_back(hash_total(mass));
    add_class_sizes(input.classes, colouring.rows);
    for (Wide cost : input.costs)
      colouring.boxes.push_back(hash_total(cost));
    std::vector<Box> all_boxes(grid_.width);
    std::iota(all_boxes.begin(), all_boxes.end(), 0);
    split_rows(colouring, all_boxes);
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
  static constexpr size_t TILE = Grid<Code>::TILE;

  // A pass that reads more cells tells more points apart, and leaves less work for trying rows.
  static constexpr size_t CELLS_A_PASS = 1 << 15;
  // On a very large table that alone would allow too few splitters to tell anything apart.
  static constexpr size_t LEAST_SPLITTERS = 48;
  // Hashing a point's new colour and sorting it into its class are charged as so many cells.
  static constexpr size_t WORK_A_POINT = 8;

  static size_t most_splitters(size_t cells_each) { return std::max(LEAST_SPLITTERS, CELLS_A_PASS / cells_each); }

  // A symmetry may exchange two classes of the scenarios, but only if they are of one size.
  static void add_class_sizes(const std::vector<uint32_t>& class_of, Colours& rows) {
    std::vector<uint32_t> sizes(class_of.size());
    for (uint32_t number : class_of)
      sizes[number]++;
    for (Row row = 0; row < class_of.size(); row++)
      rows[row] = mix(rows[row], sizes[class_of[row]]);
  }

  void refine(Colouring& colouring) {
    size_t classes_before = 0;
    while (true) {
      ColourClasses rows(colouring.rows);
      if (rows.count() == grid_.height)
        return;
      std::vector<Row> splitters = rows.smallest(most_splitters(grid_.width));
      splitters.insert(splitters.end(), colouring.singled_out.begin(), colouring.singled_out.end());
      split_boxes(colouring, splitters);

      ColourClasses boxes(colouring.boxes);
      const size_t classes = rows.count() + boxes.count();
      if (classes <= classes_before)
        return;
      classes_before = classes;
      split_rows(colouring, boxes.smallest(most_splitters(grid_.height)));
    }
  }

  void split_rows(Colouring& colouring, const std::vector<Box>& splitters) {
    const size_t height = grid_.height;
    Colours sums(height);
    for (Box box : splitters) {
      const Code* column = grid_.column(box);
      const uint32_t outcomes = grid_.outcome_count[box];
      std::fill_n(part_colour_.begin(), outcomes, 0);
      for (size_t row = 0; row < height; row++)
        part_colour_[column[row * TILE]] += colouring.rows[row];
      uint64_t sum_of_parts = 0;
      for (uint32_t outcome = 0; outcome < outcomes; outcome++) {
        const uint32_t odd_level = 2 * grid_.level(box, outcome) + 1;  // an odd factor loses no bit of the colour
        part_colour_[outcome] = mix(part_colour_[outcome] + colouring.boxes[box] * odd_level);
        sum_of_parts += part_colour_[outcome];
      }
      for (size_t row = 0; row < height; row++)
        sums[row] += part_colour_[column[row * TILE]];
      colouring.boxes[box] = mix(sum_of_parts);
    }
    for (size_t row = 0; row < height; row++)
      colouring.rows[row] = mix(colouring.rows[row], sums[row]);
    work += (splitters.size() + WORK_A_POINT) * height;
  }

  void split_boxes(Colouring& colouring, const std::vector<Row>& splitters) {
    std::fill(part_colour_.begin(), part_colour_.end(), 0);
    for (Box box = 0; box < grid_.width; box++) {
      const Code* column = grid_.column(box);
      for (Row row : splitters)
        part_colour_[column[row * TILE]] += colouring.rows[row];
      uint64_t sum_of_parts = 0;
      for (Row row : splitters) {
        const Code outcome = column[row * TILE];
        const uint64_t colour = part_colour_[outcome];
        if (colour == 0)
          continue;  // an earlier row has counted this part
        part_colour_[outcome] = 0;
        const uint64_t size_and_level = (uint64_t(grid_.part_size(box, outcome)) << 32) | grid_.level(box, outcome);
        sum_of_parts += mix(colour + size_and_level);
      }
      colouring.boxes[box] = mix(colouring.boxes[box], sum_of_parts);
    }
    work += (splitters.size() + WORK_A_POINT) * grid_.width;
  }

  const Grid<Code>& grid_;
  Colours part_colour_;  // by outcome, for the box at hand
};

}  // namespace boxwise
