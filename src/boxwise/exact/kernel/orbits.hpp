// Using symmetry: one box an orbit, under the symmetries that fix every box opened so far.
//
// A subgroup prunes less but never wrongly, so stabilisers are only sampled, and only when asked for.
#pragma once

#include <vector>

#include "common.hpp"

namespace boxwise {

// Boxes are the points below the table's width, and rows the points from there on.
using Permutation = std::vector<uint32_t>;
using Generators = std::vector<Permutation>;

// The symmetries at one place on the path from the root.
class Lineage {
 public:
  Lineage(const Generators& all, uint32_t width) : width_(width), generators_(&all) {}
  Lineage(Lineage& parent, Box opened) : width_(parent.width_), parent_(&parent), opened_(opened) {}
  Lineage(const Lineage&) = delete;

  const Generators& generators();
  bool known_trivial() const { return generators_ ? generators_->empty() : parent_->known_trivial(); }

 private:
  uint32_t width_;
  Lineage* parent_ = nullptr;
  Box opened_ = STOP;
  const Generators* generators_ = nullptr;
  Generators own_;
};

// The orbits of boxes under those generators that map a state's rows onto themselves.
class Orbits {
 public:
  Orbits(const Generators& generators, const State& state, uint32_t width);

  // True for the first box asked about in each orbit.
  bool is_first(Box box);

 private:
  std::vector<const Permutation*> usable_;
  std::vector<uint8_t> met_;
  std::vector<Box> queue_;
};

}  // namespace boxwise
