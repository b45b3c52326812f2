#pragma once

#include <algorithm>

#include "bounds/bounds.hpp"
#include "bounds/inspection/facts.hpp"

namespace boxwise {

// The bounds that hold when a policy may take a box unopened. They all rest on this: a policy either takes one box in
// every scenario, or pays for opening one and then at least each scenario's least value.
template <class Table>
class InspectionBounds final : public Bounds<Table> {
  using Total = typename Table::Total;

 public:
  InspectionBounds(const InspectionFacts<Table>& facts, const VectorRoutines& routines)
      : Bounds<Table>(facts.table, routines, facts.no_short_masses), facts_(facts), table_(facts.table) {}

  std::optional<Known<Total>> closed_form(const State& state) const override {
    if (state.level == 0)
      return Known<Total>{0, true, STOP};
    if (state.size > 2 || !facts_.rules.closed_forms)
      return std::nullopt;
    const Total clairvoyant = facts_.clairvoyant_total(state);
    const Total taking = state.size == 1 ? clairvoyant : facts_.taking_total(state);
    if (taking == clairvoyant)
      return Known<Total>{taking, true, STOP};
    // No box is best in both rows, so some box tells them apart.
    const Box box = table_.cheapest_parting_box(state.rows[0], state.rows[1]);
    const Total opening = table_.cost[box] * table_.mass_of(state) + clairvoyant;
    return opening < taking ? Known<Total>{opening, true, box} : Known<Total>{taking, true, STOP};
  }

  Total of_children(const Split<Total>& split, const Shape<Total>& parent) override {
    Total sum = 0;
    for (Child<Total>& child : split) {
      start(child, parent.cheapest);
      sum += child.low;
    }
    return sum;
  }

  void after_each_box(const State& state, Total /*mass*/, Total* lows) override {
    std::fill_n(lows, table_.width, facts_.rules.clairvoyant ? facts_.clairvoyant_total(state) : 0);
  }

  Total of_surveyed_state(const State& /*state*/, Total /*mass*/) override { return 0; }

 private:
  void start(Child<Total>& child, Total cheapest) const {
    const std::optional<Known<Total>> known = closed_form(child.state);
    if (known) {
      child.start_exact(known->low);
      return;
    }
    if (!facts_.rules.clairvoyant) {
      child.start_bounded(0);
      return;
    }
    const Total taking = facts_.taking_total(child.state);
    const Total opening = cheapest * child.mass + facts_.clairvoyant_total(child.state);
    if (taking <= opening) {
      child.start_exact(taking);
    } else {
      child.start_bounded(opening);
    }
  }

  const InspectionFacts<Table>& facts_;
  const Table& table_;
};

}  // namespace boxwise
