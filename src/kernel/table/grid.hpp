#pragma once

#include <stdexcept>
#include <vector>

#include "table/bytes.hpp"
#include "table/input.hpp"
#include "table/state.hpp"

namespace boxwise {

// Thrown while building a grid whose boxes have more outcomes than its code type holds.
struct TooManyOutcomes {};

// The outcome of each box in each scenario. It holds no totals, so code that reads only cells is compiled once for
// both widths of total.
//
// Each box numbers its own outcomes from 1, in the order of their first rows, so that they nearly always fit a byte.
// Outcome 0 means that the box ends the scenario, whatever it showed. Cells lie in tiles of TILE boxes, so that one
// vector load reads a scenario's outcomes in a whole tile.
template <class CodeType>
class Grid {
 public:
  using Code = CodeType;

  // One-byte codes fill the widest vector. Wider codes are read a box at a time, and there a narrow tile wastes less
  // of each cache line.
  static constexpr size_t TILE = sizeof(Code) == 1 ? 64 : 4;

  const uint32_t height;
  const uint32_t width;
  const Level start_level;
  const bool graded;                    // whether a box can lower the price without ending the search
  uint32_t arity = 1;                   // one more than the largest outcome
  uint32_t most_ended = 0;              // the most scenarios that one box ends
  std::vector<uint64_t> salt;           // `row_salt` of each row
  std::vector<uint32_t> outcome_count;  // by box; outcome 0 counts even where it does not occur

  explicit Grid(const Input& input);

  size_t padded_width() const { return round_up(width, TILE); }
  size_t bytes() const { return padded_width() * height * sizeof(Code); }
  const Code* cells() const { return reinterpret_cast<const Code*>(cells_.get()); }

  // A scenario's outcome in this box is `column(box)[row * TILE]`.
  const Code* column(Box box) const { return cells() + box / TILE * TILE * height + box % TILE; }

  Code outcome(Row row, Box box) const { return column(box)[row * TILE]; }

  // The level of the price that an outcome shows.
  Level level(Box box, Code outcome) const {
    if (graded)
      return parts_[first_part_[box] + outcome].level;
    return outcome ? start_level : 0;
  }

  Box cheapest_parting_box(Row first, Row second) const {
    for (Box box = 0; box < width; box++) {
      if (outcome(first, box) != outcome(second, box))
        return box;
    }
    throw std::invalid_argument("no box tells two of the scenarios apart");
  }

  // How many rows of the whole table have this outcome.
  uint32_t part_size(Box box, Code outcome) const { return parts_[first_part_[box] + outcome].size; }

 private:
  // The rows with one outcome in one box.
  struct Part {
    Level level;
    uint32_t size;
  };

  void fill_column(Box box, const uint32_t* codes, const std::vector<Level>& levels,
                   std::vector<uint32_t>& outcome_of_code);

  Bytes cells_;
  std::vector<size_t> first_part_;  // by box, the place of its outcome 0 in `parts_`
  std::vector<Part> parts_;
};

}  // namespace boxwise
