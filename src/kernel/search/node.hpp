#pragma once

#include <algorithm>

#include "search/survey.hpp"
#include "symmetry/orbits.hpp"
#include "table/hash.hpp"
#include "table/split.hpp"

namespace boxwise {

// A candidate whose children are bounded, so that it can be ranked.
template <class Total>
struct Move {
  Box box;
  Total low;
  double rank;
  Split<Total> split;  // its `children` are null if it was not kept
};

// The search of one state so far. The optimum is `best`, unless a box that was left could still be below it.
template <class Total>
struct Node {
  const State& state;
  const Total mass;
  const Total cut;
  Lineage& lineage;
  Total low;          // proved for the state as a whole
  Known<Total> best;  // the best way on that was found
  Total rest_low;     // the least bound of the boxes that were left
  Shape<Total> shape{};

  // Boxes that another thread was on. They wait in the part of the shortlist that is already read.
  Candidate<Total>* deferred = nullptr;
  Candidate<Total>* deferred_end = nullptr;

  // A box matters only if its total is below this.
  Total limit() const { return std::min(cut, best.low); }

  // Leaves a box whose bound reaches the limit, and returns whether it did.
  bool leave_if_refuted(Total box_low) {
    if (box_low < limit())
      return false;
    rest_low = std::min(rest_low, box_low);
    return true;
  }

  void defer(const Move<Total>& move) {
    *deferred_end = {move.low, move.box};
    deferred_end++;
  }

  // The name by which threads claim a box of this state.
  uint64_t move_name(Box box) const { return mix(state.hash + box); }

  Known<Total> verdict() const {
    const Total proved = std::max(rest_low, low);
    if (best.low <= proved)
      return best;
    return {proved, false, STOP};
  }
};

}  // namespace boxwise
