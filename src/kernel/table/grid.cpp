#include "table/grid.hpp"

#include <algorithm>
#include <cstring>

#include "table/hash.hpp"

namespace boxwise {
namespace {

template <class UserCode>
void read_columns_as(const Input& input, Box first, size_t count, uint32_t* columns) {
  const size_t height = input.height();
  const size_t width = input.width();
  const uint32_t* boxes = &input.box_order[first];
  for (size_t row = 0; row < height; row++) {
    const UserCode* line = static_cast<const UserCode*>(input.codes) + input.row_order[row] * width;
    for (size_t i = 0; i < count; i++)
      columns[i * height + row] = line[boxes[i]];
  }
}

// Writes the user's codes of `count` boxes from `first` on, box by box.
void read_columns(const Input& input, Box first, size_t count, uint32_t* columns) {
  if (input.code_bytes == 1) {
    read_columns_as<uint8_t>(input, first, count, columns);
  } else if (input.code_bytes == 2) {
    read_columns_as<uint16_t>(input, first, count, columns);
  } else {
    read_columns_as<uint32_t>(input, first, count, columns);
  }
}

}  // namespace

template <class Code>
Grid<Code>::Grid(const Input& input)
    : height(input.height()),
      width(input.width()),
      start_level(input.start_level()),
      graded(input.prices.size() > 2),
      cells_(allocate_bytes(bytes())) {
  for (Row row = 0; row < height; row++)
    salt.push_back(row_salt(row));
  std::memset(cells_.get(), 0, bytes());

  // The input lies row by row. More boxes at once mean fewer passes over it, but a larger buffer to keep in cache.
  constexpr size_t BOXES_AT_ONCE = std::min<size_t>(TILE, 16);
  std::vector<uint32_t> columns(BOXES_AT_ONCE * height);
  std::vector<uint32_t> outcome_of_code(input.levels.size());
  for (Box first = 0; first < width; first += BOXES_AT_ONCE) {
    const size_t count = std::min<size_t>(BOXES_AT_ONCE, width - first);
    read_columns(input, first, count, columns.data());
    for (size_t i = 0; i < count; i++)
      fill_column(first + i, &columns[i * height], input.levels, outcome_of_code);
  }
}

// `outcome_of_code` is all zero before and after, so that no box pays for clearing the codes of all boxes.
template <class Code>
void Grid<Code>::fill_column(Box box, const uint32_t* codes, const std::vector<Level>& levels,
                             std::vector<uint32_t>& outcome_of_code) {
  std::vector<uint32_t> seen;
  Code* cells = const_cast<Code*>(column(box));
  const size_t first_part = parts_.size();
  first_part_.push_back(first_part);
  parts_.push_back({0, 0});
  for (Row row = 0; row < height; row++) {
    const uint32_t code = codes[row];
    uint32_t outcome = outcome_of_code[code];
    if (outcome == 0 && levels[code] != 0) {
      seen.push_back(code);
      outcome = seen.size();
      outcome_of_code[code] = outcome;
      parts_.push_back({levels[code], 0});
    }
    parts_[first_part + outcome].size++;
    cells[row * TILE] = Code(outcome);
  }
  if (Code(seen.size()) != seen.size())
    throw TooManyOutcomes();
  for (uint32_t code : seen)
    outcome_of_code[code] = 0;
  outcome_count.push_back(seen.size() + 1);
  arity = std::max(arity, outcome_count.back());
  most_ended = std::max(most_ended, parts_[first_part].size);
}

template class Grid<uint8_t>;
template class Grid<uint32_t>;

}  // namespace boxwise
