// Reading a policy out of the search, and adding up what it costs.
#pragma once

#include <functional>

#include "engine.hpp"
#include "split.hpp"

namespace boxwise {

// A box that makes progress, found with no search: for finishing a policy when time is up.
template <class Table>
Box any_good_box(const Table& table, const State& state) {
  if (state.level != table.forbidden) return STOP;
  return table.identify ? table.parting(state.rows[0], state.rows[state.size - 1]) : table.alone_box[state.rows[0]];
}

// The policy that opens `choose(state)` in each state, in the user's rows and boxes. Returns its total.
template <class Table>
typename Table::Total make_plan(const Table& table, const Input& input, const State& root,
                                const std::function<Box(const State&)>& choose, Plan& plan) {
  struct Pending {
    std::vector<Row> rows;
    Level level;
    int parent;
    size_t branch;
  };
  typename Table::Total total = 0;
  Splitter<Table> splitter(table);
  Scratch::Allowance unlimited{~size_t{0} / 2};
  Scratch scratch(unlimited);
  std::vector<Pending> pending{{{root.begin(), root.end()}, root.level, -1, 0}};
  while (!pending.empty()) {
    Pending now = std::move(pending.back());
    pending.pop_back();
    State state = table.state(now.rows.data(), now.rows.size(), now.level);
    if (table.is_free(state)) continue;
    Box box = choose(state);
    total += table.mass_of(state) * (box == STOP ? table.price[state.level] : table.cost[box]);
    if (box == STOP) continue;
    if (now.parent >= 0) plan[now.parent].next[now.branch].second = plan.size();
    PlanNode node{input.box_order[box], {}};
    Scratch::Frame frame(scratch);
    for (const auto& child : splitter.split(state, box, scratch)) {
      pending.push_back(
          {{child.state.begin(), child.state.end()}, child.state.level, int(plan.size()), node.next.size()});
      node.next.emplace_back(input.row_order[child.state.rows[0]], -1);
    }
    for (Row row : state) {
      if (!table.outcome(row, box)) node.next.emplace_back(input.row_order[row], -1);
    }
    plan.push_back(std::move(node));
  }
  return total;
}

}  // namespace boxwise
