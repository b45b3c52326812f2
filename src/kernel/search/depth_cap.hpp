// A cap on depth. It combines with every stopping rule, since it only takes policies away: each lower bound still
// holds, and a state that has no policy left has an infinite total.
#pragma once

#include <algorithm>
#include <vector>

#include "search/survey.hpp"
#include "stopping/stopping_rule.hpp"

namespace boxwise {

// The rule `slack`. A useful box takes away a row or lowers the level, so no policy can use more room than this. A
// state with that much is the same as one without a cap, and shares its place in the memo.
inline Room binding_room(Room room, uint32_t size, Level level, const PruningRules& rules) {
  const uint64_t longest_path = uint64_t(size) - 1 + level;
  return rules.slack && room >= longest_path ? UNCAPPED : room;
}

// What the cap adds to a stopping rule's bounds, for one thread. It is asked only about states that have a cap.
template <class Table>
class DepthCap {
  using Total = typename Table::Total;

 public:
  DepthCap(const Table& table, const StoppingRule<Table>& stopping, const VectorRoutines& routines,
           Bounds<Table>& bounds)
      : table_(table), stopping_(stopping), routines_(routines), bounds_(bounds), too_many_(bounds.census.stride) {}

  // The optimum of a state with no room.
  Total without_room(const State& state, Total mass) const {
    return stopping_.is_free(state) ? 0 : stopping_.stop_total(state, mass);
  }

  // As `Bounds::of_children`. If a child is seen to have no policy, the sum is infinite and the children are not set.
  Total of_children(const State& parent, const Split<Total>& split, const Shape<Total>& shape) {
    if (parent.room == 1)
      return of_last_children(split);
    const uint32_t most_rows = most_rows_a_child(parent, shape);
    for (const Child<Total>& child : split) {
      if (child.state.size > most_rows)
        return table_.infinite;
    }
    return bounds_.of_children(split, shape);
  }

  // Takes the boxes after which no policy fits out of this state's survey. Returns what is left of its least bound.
  Total narrow(const State& state, Survey<Table>& survey, Total least) {
    if (least >= table_.infinite)
      return least;
    for (const uint16_t* marks : {count_rows_too_many(state), bounds_.mark_misfits(state)})
      least = marks ? survey.rule_out(marks) : least;
    return least;
  }

 private:
  // For each box, the rows by which its children are too large for the room; null if none can be.
  const uint16_t* count_rows_too_many(const State& state) {
    const Census<Table>& census = bounds_.census;
    if (census.is_clipped)
      return nullptr;
    const uint32_t most_rows = most_rows_a_child(state, census.shape);
    if (most_rows >= state.size)
      return nullptr;
    if (census.has_counts) {
      routines_.count_beyond(census.counts(0), table_.arity, census.stride, most_rows, too_many_.data());
    } else {
      routines_.estimate_beyond(census.ended(), census.parts(), census.stride, state.size, most_rows, too_many_.data());
    }
    return too_many_.data();
  }

  uint32_t most_rows_a_child(const State& parent, const Shape<Total>& shape) const {
    return stopping_.pruning.counting ? bounds_.most_rows(parent.room - 1, shape, parent.size) : parent.size;
  }

  Total of_last_children(const Split<Total>& split) const {
    Total sum = 0;
    for (Child<Total>& child : split) {
      child.start_exact(without_room(child.state, child.mass));
      if (child.low == table_.infinite)
        return table_.infinite;
      sum += child.low;
    }
    return sum;
  }

  const Table& table_;
  const StoppingRule<Table>& stopping_;
  const VectorRoutines& routines_;
  Bounds<Table>& bounds_;
  std::vector<uint16_t> too_many_;
};

}  // namespace boxwise
