#include "symmetry/automorphisms.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "symmetry/colouring.hpp"

namespace boxwise {
namespace {

// Finds symmetries in the table itself, so that no game needs to declare them. It singles out rows until all have
// their own colour, does so again another way, and checks whether the map between the two results keeps the table.
template <class Code>
class AutomorphismSearch {
 public:
  AutomorphismSearch(const Grid<Code>& grid, const Input& input, const RowMapTest& keeps_stopping,
                     const std::function<bool()>& must_stop)
      : grid_(grid),
        input_(input),
        keeps_stopping_(keeps_stopping),
        must_stop_(must_stop),
        refiner_(grid),
        orbit_parent_(grid.height),
        by_outcome_(grid.arity) {
    std::iota(orbit_parent_.begin(), orbit_parent_.end(), 0);
  }

  Generators run() {
    follow_first_path();
    for (size_t depth = targets_.size(); depth > 0 && !is_exhausted(); depth--)
      try_other_rows(depth - 1);
    return std::move(generators_);
  }

 private:
  static constexpr size_t TILE = Grid<Code>::TILE;

  // Each generator is stored in full, and the search reads them all in each state that uses symmetry.
  static constexpr size_t MOST_GENERATORS = 64;

  // More work finds more symmetries, and is lost on a table that has none. A small table may be read many times
  // over, since that takes no time. A large one gets a fixed amount and a few readings.
  static constexpr size_t READINGS_OF_SMALL_TABLE = 2000;
  static constexpr size_t READINGS_OF_LARGE_TABLE = 40;
  static constexpr size_t FIXED_WORK = 20'000'000;
  // Refining a narrow table reads all of it, and each generator takes some dozens of such passes.
  static constexpr size_t READINGS_OF_NARROW_TABLE = 600;
  static constexpr size_t MOST_BOXES_OF_NARROW_TABLE = 64;

  // Signatures on fewer rows are quicker, but more often fail to tell boxes apart. They start on about so many rows,
  // and take so many times as many after each failure.
  static constexpr uint32_t FIRST_SIGNATURE_ROWS = 100;
  static constexpr uint32_t SIGNATURE_GROWTH = 5;

  // Asking whether to stop reads the clock, so it is not done for each box.
  static constexpr Box BOXES_BETWEEN_LOOKS = 256;

  bool is_exhausted() const {
    const size_t cells = size_t(grid_.height) * grid_.width;
    const bool is_narrow = grid_.width <= MOST_BOXES_OF_NARROW_TABLE;
    const size_t readings = is_narrow ? READINGS_OF_NARROW_TABLE : READINGS_OF_LARGE_TABLE;
    const size_t work_limit = std::min(READINGS_OF_SMALL_TABLE * cells, FIXED_WORK + readings * cells);
    return refiner_.work > work_limit || generators_.size() == MOST_GENERATORS || must_stop_();
  }

  static std::vector<Row> rows_of(const Colouring& colouring, uint64_t colour) {
    std::vector<Row> rows;
    for (Row row = 0; row < colouring.rows.size(); row++) {
      if (colouring.rows[row] == colour)
        rows.push_back(row);
    }
    return rows;
  }

  // One row that stands for all rows which the generators found so far can map this one to.
  Row orbit_of(Row row) {
    while (orbit_parent_[row] != row) {
      orbit_parent_[row] = orbit_parent_[orbit_parent_[row]];
      row = orbit_parent_[row];
    }
    return row;
  }

  // Singles out the first row of the largest class, again and again.
  void follow_first_path() {
    first_path_.push_back(refiner_.initial(input_));
    while (!is_exhausted()) {
      const ColourClasses classes(first_path_.back().rows);
      if (classes.count() == grid_.height)
        break;
      targets_.push_back(classes.largest());
      const Row row = rows_of(first_path_.back(), targets_.back()).front();
      first_path_.push_back(refiner_.single_out(first_path_.back(), row));
    }
    for (const Colouring& colouring : first_path_)
      digests_.push_back(colouring.digest());
  }

  // Leaves the first path at this depth, by one row of each orbit.
  void try_other_rows(size_t depth) {
    std::vector<Row> tried{first_path_[depth + 1].singled_out.back()};
    for (Row row : rows_of(first_path_[depth], targets_[depth])) {
      const auto shares_orbit = [&](Row other) { return orbit_of(other) == orbit_of(row); };
      if (std::any_of(tried.begin(), tried.end(), shares_orbit))
        continue;
      if (is_exhausted())
        return;
      const bool found = descend(refiner_.single_out(first_path_[depth], row), depth + 1);
      if (!found)
        tried.push_back(row);
    }
  }

  // Looks below a colouring for one that gives a symmetry, and returns whether it added a generator.
  bool descend(const Colouring& colouring, size_t depth) {
    if (colouring.digest() != digests_[depth])
      return false;
    if (depth == targets_.size())
      return add_if_symmetry(colouring);
    for (Row row : rows_of(colouring, targets_[depth])) {
      if (is_exhausted())
        break;
      const bool found = descend(refiner_.single_out(colouring, row), depth + 1);
      if (found)
        return true;
    }
    return false;
  }

  bool add_if_symmetry(const Colouring& leaf) {
    const std::vector<Row> image = match_rows(leaf);
    if (image.empty() || !keeps_stopping_(image))
      return false;
    Permutation permutation = match_boxes(image);
    if (permutation.empty())
      return false;
    for (Row row = 0; row < grid_.height; row++) {
      permutation.push_back(grid_.width + image[row]);
      const Row merged = orbit_of(image[row]);
      orbit_parent_[orbit_of(row)] = merged;
    }
    generators_.push_back(std::move(permutation));
    return true;
  }

  // Maps each row at the first path's end to the row of its colour in `leaf`. The result is empty unless that is a
  // permutation which keeps masses.
  std::vector<Row> match_rows(const Colouring& leaf) const {
    std::unordered_map<uint64_t, Row> unmatched;
    for (Row row = 0; row < grid_.height; row++)
      unmatched[leaf.rows[row]] = row;
    std::vector<Row> image;
    for (Row row = 0; row < grid_.height; row++) {
      const auto found = unmatched.extract(first_path_.back().rows[row]);
      if (!found || input_.masses[found.mapped()] != input_.masses[row])
        return {};
      image.push_back(found.mapped());
    }
    return image;
  }

  // The permutation of the boxes that goes with a map of the rows; empty if it finds none.
  Permutation match_boxes(const std::vector<Row>& image) {
    if (box_by_signature_.empty())
      sign_boxes();
    auto unmatched = box_by_signature_;
    Permutation permutation(grid_.width);
    for (Box target = 0; target < grid_.width; target++) {
      const auto source = unmatched.extract(signature(target, image));
      if (!source || !carries(source.mapped(), target, image))
        return {};
      if (target % BOXES_BETWEEN_LOOKS == 0 && must_stop_())
        return {};
      permutation[source.mapped()] = target;
    }
    return permutation;
  }

  // Signatures read only as many rows, evenly spaced, as it takes to tell the boxes apart.
  void sign_boxes() {
    std::vector<Row> identity(grid_.height);
    std::iota(identity.begin(), identity.end(), 0);
    row_spacing_ = 1 + grid_.height / FIRST_SIGNATURE_ROWS;
    while (true) {
      bool all_distinct = true;
      box_by_signature_.clear();
      for (Box box = 0; box < grid_.width; box++) {
        const uint64_t hash = signature(box, identity);
        if (box_by_signature_.find(hash) != box_by_signature_.end())
          all_distinct = false;
        box_by_signature_.emplace(hash, box);
      }
      if (all_distinct || row_spacing_ == 1)
        return;
      row_spacing_ = 1 + row_spacing_ / SIGNATURE_GROWTH;
    }
  }

  // A hash of the box as seen through a map of the rows.
  uint64_t signature(Box box, const std::vector<Row>& image) {
    const Code* column = grid_.column(box);
    const uint32_t outcomes = grid_.outcome_count[box];
    std::fill_n(by_outcome_.begin(), outcomes, 0);
    for (Row row = 0; row < grid_.height; row += row_spacing_)
      by_outcome_[column[image[row] * TILE]] += grid_.salt[row];
    uint64_t sum = hash_total(input_.costs[box]);
    for (uint32_t outcome = 0; outcome < outcomes; outcome++)
      sum += mix(by_outcome_[outcome] + grid_.level(box, outcome));
    refiner_.work += grid_.height / row_spacing_;
    return sum;
  }

  // The proof: the costs are equal, and the rows' map takes the parts of one box onto those of the other, price for
  // price. It is kept out of line, so that its loop has the registers to itself.
  [[gnu::noinline]] bool carries(Box source, Box target, const std::vector<Row>& image) {
    if (input_.costs[source] != input_.costs[target])
      return false;
    if (grid_.outcome_count[source] != grid_.outcome_count[target])
      return false;
    refiner_.work += grid_.height;
    const Code* source_column = grid_.column(source);
    const Code* target_column = grid_.column(target);
    const size_t height = grid_.height;
    const Row* row_image = image.data();
    uint64_t* outcome_image = by_outcome_.data();
    std::fill_n(outcome_image, grid_.outcome_count[source], NONE);
    outcome_image[0] = 0;
    // This reads every cell for each generator, which is much of the solve of a small game.
#pragma GCC unroll 4
    for (size_t row = 0; row < height; row++) {
      const Code before = source_column[row * TILE];
      const Code after = target_column[row_image[row] * TILE];
      if (__builtin_expect(outcome_image[before] == after, true))
        continue;
      if (outcome_image[before] != NONE || grid_.level(source, before) != grid_.level(target, after))
        return false;
      outcome_image[before] = after;
    }
    return true;
  }

  const Grid<Code>& grid_;
  const Input& input_;
  const RowMapTest& keeps_stopping_;
  const std::function<bool()>& must_stop_;
  Refiner<Code> refiner_;
  std::vector<Colouring> first_path_;
  std::vector<uint64_t> targets_;     // by depth, the colour from which the first path singles out a row
  std::vector<uint64_t> digests_;     // by depth, of the first path
  std::vector<Row> orbit_parent_;     // a union-find forest
  std::vector<uint64_t> by_outcome_;  // working space
  std::unordered_multimap<uint64_t, Box> box_by_signature_;
  uint32_t row_spacing_ = 1;
  Generators generators_;
};

}  // namespace

template <class Code>
Generators find_automorphisms(const Grid<Code>& grid, const Input& input, const RowMapTest& keeps_stopping,
                              const std::function<bool()>& must_stop) {
  return AutomorphismSearch<Code>(grid, input, keeps_stopping, must_stop).run();
}

template Generators find_automorphisms(const Grid<uint8_t>&, const Input&, const RowMapTest&,
                                       const std::function<bool()>&);
template Generators find_automorphisms(const Grid<uint32_t>&, const Input&, const RowMapTest&,
                                       const std::function<bool()>&);

}  // namespace boxwise
