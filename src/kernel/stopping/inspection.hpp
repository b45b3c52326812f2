#pragma once

#include <algorithm>

#include "bounds/inspection/bounds.hpp"
#include "stopping/stopping_rule.hpp"

namespace boxwise {

// Optional inspection: a policy stops by taking any box, opened or not, and pays its value. An opened box shows one
// value in all the rows that are left, so the rows alone say what stopping costs.
template <class Table>
class InspectionStopping final : public StoppingRule<Table> {
  using Total = typename Table::Total;

 public:
  InspectionStopping(const Table& table, const PruningRules& pruning)
      : StoppingRule<Table>(pruning), table_(table), facts_(table, pruning) {}

  // Every state that is not free has level 1. No box shows a lower one without ending a row, so only a box that parts
  // or ends rows counts as useful.
  Level level_at_price(Level price) const override { return std::min<Level>(price, 1); }

  bool is_free(const State& state) const override { return state.level == 0; }

  Total stop_total(const State& state, Total /*mass*/) const override { return facts_.taking_total(state); }

  // If no box may be taken, the first row's best box is `inf` in another row, and so parts them.
  Box choose_without_search(const State& state) const override {
    return facts_.taking_total(state) < table_.infinite ? STOP : facts_.best_box[state.rows[0]];
  }

  std::unique_ptr<Bounds<Table>> make_bounds(const VectorRoutines& routines) const override {
    return std::make_unique<InspectionBounds<Table>>(facts_, routines);
  }

  double stopping_excess(const Split<Total>& split) const override {
    double excess = 0;
    for (const Child<Total>& child : split) {
      const Total taking = child.exact ? table_.infinite : facts_.taking_total(child.state);
      if (taking < table_.infinite)
        excess += double(taking - child.low);
    }
    return excess;
  }

  size_t bytes() const override { return facts_.bytes(); }

 private:
  const Table& table_;
  const InspectionFacts<Table> facts_;
};

}  // namespace boxwise
