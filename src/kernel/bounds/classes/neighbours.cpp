#include "bounds/classes/neighbours.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace boxwise {
namespace {

// The rows' outcomes with each binary digit in a bitset of its own, so that one operation compares a word of boxes.
class BitPlanes {
 public:
  const size_t words;

  template <class Code>
  explicit BitPlanes(const Grid<Code>& grid)
      : words(words_for(grid.width)), planes_(planes_for(grid.arity)), bits_(grid.height * words * planes_) {
    for (Row row = 0; row < grid.height; row++) {
      for (Box box = 0; box < grid.width; box++) {
        uint64_t* digits = &bits_[(row * words + box / BOXES_A_WORD) * planes_];
        const uint64_t number = grid.outcome(row, box) - 1;  // no box ends a scenario, so outcome 0 does not occur
        for (size_t plane = 0; plane < planes_; plane++)
          digits[plane] |= ((number >> plane) & 1) << (box % BOXES_A_WORD);
      }
    }
  }

  static size_t words_for(size_t width) { return (width + BOXES_A_WORD - 1) / BOXES_A_WORD; }

  static size_t planes_for(size_t arity) {
    size_t planes = 1;
    while ((size_t{1} << planes) + 1 < arity)
      planes++;
    return planes;
  }

  uint64_t difference(Row first, Row second, size_t word) const {
    const uint64_t* first_digits = &bits_[(first * words + word) * planes_];
    const uint64_t* second_digits = &bits_[(second * words + word) * planes_];
    uint64_t boxes = 0;
    for (size_t plane = 0; plane < planes_; plane++)
      boxes |= first_digits[plane] ^ second_digits[plane];
    return boxes;
  }

  // The boxes in the difference, counted only until they are too many for a neighbour.
  uint32_t distance(Row first, Row second) const {
    uint32_t boxes = 0;
    for (size_t word = 0; word < words && boxes <= Neighbours::FARTHEST; word++)
      boxes += __builtin_popcountll(difference(first, second, word));
    return boxes;
  }

 private:
  const size_t planes_;
  std::vector<uint64_t> bits_;
};

// Other rows with their distances.
using Distances = std::vector<std::pair<uint32_t, Row>>;

// The nearest rows, nearest first, by a counting sort.
std::vector<Row> nearest_of(const Distances& others) {
  // Most near rows are passed over for a nearer one, so several are looked at for each that is kept.
  constexpr size_t MOST_LOOKED_AT = 8 * Neighbours::MOST_A_ROW;
  std::array<uint32_t, Neighbours::FARTHEST + 2> next_place{};
  for (const auto& [distance, row] : others)
    next_place[distance + 1]++;
  for (size_t distance = 1; distance <= Neighbours::FARTHEST; distance++)
    next_place[distance] += next_place[distance - 1];
  std::vector<Row> nearest(std::min(others.size(), MOST_LOOKED_AT));
  for (const auto& [distance, row] : others) {
    if (next_place[distance] >= nearest.size())
      continue;
    nearest[next_place[distance]] = row;
    next_place[distance]++;
  }
  return nearest;
}

// Whether a difference holds that of one of the latest row's neighbours. It then adds nothing, since whatever rules
// out that neighbour rules out this one too.
bool holds_earlier(const std::vector<uint64_t>& difference, const Neighbours& neighbours) {
  for (size_t index = neighbours.first.back(); index < neighbours.rows.size(); index++) {
    uint64_t outside = 0;
    for (size_t word = 0; word < neighbours.words; word++)
      outside |= neighbours.difference(index)[word] & ~difference[word];
    if (outside == 0)
      return true;
  }
  return false;
}

void add_row(Row row, const std::vector<Row>& nearest, const BitPlanes& planes, Neighbours& neighbours) {
  std::vector<uint64_t> difference(planes.words);
  for (Row other : nearest) {
    if (neighbours.rows.size() - neighbours.first.back() == Neighbours::MOST_A_ROW)
      break;
    for (size_t word = 0; word < planes.words; word++)
      difference[word] = planes.difference(row, other, word);
    if (holds_earlier(difference, neighbours))
      continue;
    neighbours.rows.push_back(other);
    neighbours.differences.insert(neighbours.differences.end(), difference.begin(), difference.end());
  }
  neighbours.first.push_back(neighbours.rows.size());
}

}  // namespace

template <class Code>
Neighbours find_neighbours(const Grid<Code>& grid, const std::vector<uint32_t>& class_of) {
  // No time limit can interrupt this, so it compares only so many words, in a fraction of a second. In a tall table
  // each row then looks at a window of the rows around it.
  constexpr size_t MOST_WORDS_COMPARED = 30'000'000;
  // A narrower window holds few near rows. This also keeps the neighbours' memory to about 10 MB.
  constexpr size_t LEAST_WINDOW = 1000;
  const size_t height = grid.height;
  const size_t window = MOST_WORDS_COMPARED / (height * BitPlanes::words_for(grid.width));
  if (window < LEAST_WINDOW)
    return {};

  const BitPlanes planes(grid);
  Neighbours neighbours;
  neighbours.words = planes.words;
  neighbours.first.push_back(0);
  Distances others;
  for (Row row = 0; row < height; row++) {
    const size_t end = std::min(height, std::max(window, row + window / 2));
    others.clear();
    for (Row other = end - std::min(end, window); other < end; other++) {
      const uint32_t distance = class_of[other] == class_of[row] ? 0 : planes.distance(row, other);
      if (distance > 0 && distance <= Neighbours::FARTHEST)
        others.emplace_back(distance, other);
    }
    add_row(row, nearest_of(others), planes, neighbours);
  }
  return neighbours;
}

template Neighbours find_neighbours(const Grid<uint8_t>&, const std::vector<uint32_t>&);
template Neighbours find_neighbours(const Grid<uint32_t>&, const std::vector<uint32_t>&);

}  // namespace boxwise
