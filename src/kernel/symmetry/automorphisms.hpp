#pragma once

#include <functional>
#include <vector>

#include "symmetry/orbits.hpp"
#include "table/grid.hpp"

namespace boxwise {

// Whether the stopping rule stays the same when each row is replaced by its image.
using RowMapTest = std::function<bool(const std::vector<Row>& image)>;

// Generators of some symmetries of the table, each checked in every cell, mass and cost and by `keeps_stopping`.
// It gives up, with what it has, after work in proportion to the table or when `must_stop` says so.
template <class Code>
Generators find_automorphisms(const Grid<Code>& grid, const Input& input, const RowMapTest& keeps_stopping,
                              const std::function<bool()>& must_stop);

}  // namespace boxwise
