#include "orbits.hpp"

#include <algorithm>

namespace boxwise {
namespace {

// `first`, then `second`.
void append(Permutation& first, const Permutation& second) {
  for (uint32_t& point : first) point = second[point];
}

bool is_identity(const Permutation& permutation) {
  for (uint32_t point = 0; point < permutation.size(); point++) {
    if (permutation[point] != point) return false;
  }
  return true;
}

// For each box in the orbit of `target`, a generator that takes it one step closer to `target`.
std::vector<uint32_t> steps_towards(Box target, const Generators& generators, uint32_t width) {
  std::vector<uint32_t> step(width, STOP);
  std::vector<Box> queue{target};
  step[target] = 0;
  for (size_t next = 0; next < queue.size(); next++) {
    for (uint32_t g = 0; g < generators.size(); g++) {
      Box before = queue[next];
      while (generators[g][before] != queue[next]) before = generators[g][before];
      if (step[before] == STOP) step[before] = g, queue.push_back(before);
    }
  }
  return step;
}

// Random members of the group (by product replacement), each steered to fix the box.
Generators sample_stabiliser(const Generators& generators, Box box, uint32_t width) {
  constexpr size_t MOST_SAMPLES = 8;
  std::vector<uint32_t> step = steps_towards(box, generators, width);
  Generators pool = generators, samples;
  Permutation walk = generators[0];
  uint64_t seed = box;
  auto any = [&](size_t count) { return (seed = mix(seed, 1)) % count; };
  for (size_t tries = std::min(MOST_SAMPLES, 2 * generators.size() + 1); tries--;) {
    for (size_t stirs = 1 + pool.size() / 2; stirs--;) {
      size_t a = any(pool.size()), b = any(pool.size());
      if (a != b) append(pool[a], pool[b]);
      append(walk, pool[a]);
    }
    Permutation sample = walk;
    while (sample[box] != box) append(sample, generators[step[sample[box]]]);
    if (!is_identity(sample) && std::find(samples.begin(), samples.end(), sample) == samples.end()) {
      samples.push_back(std::move(sample));
    }
  }
  // Generators that fix the box already cost nothing to keep, and samples can miss what they reach.
  for (const Permutation& generator : generators) {
    bool fresh = generator[box] == box && std::find(samples.begin(), samples.end(), generator) == samples.end();
    if (fresh && samples.size() < 2 * MOST_SAMPLES) samples.push_back(generator);
  }
  return samples;
}

}  // namespace

const Generators& Lineage::generators() {
  if (generators_) return *generators_;
  const Generators& above = parent_->generators();
  if (std::all_of(above.begin(), above.end(), [&](const Permutation& g) { return g[opened_] == opened_; })) {
    return *(generators_ = &above);
  }
  own_ = sample_stabiliser(above, opened_, width_);
  return *(generators_ = &own_);
}

Orbits::Orbits(const Generators& generators, const State& state, uint32_t width) {
  if (generators.empty()) return;
  met_.resize(generators[0].size());
  for (Row row : state) met_[width + row] = 1;
  for (const Permutation& g : generators) {
    if (std::all_of(state.begin(), state.end(), [&](Row row) { return met_[g[width + row]]; })) usable_.push_back(&g);
  }
}

bool Orbits::is_first(Box box) {
  if (usable_.empty()) return true;
  if (met_[box]) return false;
  met_[box] = 1, queue_.assign(1, box);
  for (size_t next = 0; next < queue_.size(); next++) {
    for (const Permutation* g : usable_) {
      Box image = (*g)[queue_[next]];
      if (!met_[image]) met_[image] = 1, queue_.push_back(image);
    }
  }
  return true;
}

}  // namespace boxwise
