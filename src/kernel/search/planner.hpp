#pragma once

#include <limits>

#include "search/plan.hpp"
#include "search/splitter.hpp"
#include "table/input.hpp"

namespace boxwise {

// Reads a policy out of the search, and adds up what it costs. It runs on the calling thread, whose stack may be too
// small for a deep policy, so it keeps a list of what is to do and does not recurse.
template <class Table>
Plan make_plan(const Table& table, const StoppingRule<Table>& stopping, const Input& input, const State& root,
               const Chooser& choose) {
  using Total = typename Table::Total;

  // A state that owns its rows, and the branch that leads to it.
  struct Pending {
    std::vector<Row> rows;
    Level level;
    Room room;
    uint64_t hash;
    uint32_t parent;
    size_t branch;
  };

  Plan plan;
  Splitter<Table> splitter(table, stopping);
  Scratch::Allowance unlimited{std::numeric_limits<ptrdiff_t>::max()};
  Scratch scratch(unlimited);
  std::vector<Pending> pending;
  pending.push_back({{root.begin(), root.end()}, root.level, root.room, root.hash, NONE, 0});
  while (!pending.empty()) {
    const Pending current = std::move(pending.back());
    pending.pop_back();
    const State state{current.rows.data(), uint32_t(current.rows.size()), current.level, current.room, current.hash};
    if (stopping.is_free(state))
      continue;

    const std::optional<Box> chosen = state.room == 0 ? STOP : choose(state);
    const Box box = chosen ? *chosen : stopping.choose_without_search(state);
    const Total mass = table.mass_of(state);
    if (box == STOP) {
      const Total stop_total = stopping.stop_total(state, mass);
      if (stop_total == table.infinite)
        return {{}, table.infinite};
      plan.total += stop_total;
      continue;
    }
    plan.total += table.cost[box] * mass;

    const uint32_t index = plan.nodes.size();
    if (current.parent != NONE)
      plan.nodes[current.parent].next[current.branch].second = index;
    PlanNode node{input.box_order[box], {}};
    Scratch::Frame frame(scratch);
    const Split<Total> split = splitter.split(state, box, scratch);
    for (const Child<Total>& child : split) {
      const State& next = child.state;
      pending.push_back({{next.begin(), next.end()}, next.level, next.room, next.hash, index, node.next.size()});
      node.next.emplace_back(input.row_order[next.rows[0]], PlanNode::STOPS);
    }
    // Outcome 0 can stand for several of the user's outcomes, so each of its rows is listed.
    for (Row row : split.ended)
      node.next.emplace_back(input.row_order[row], PlanNode::STOPS);
    plan.nodes.push_back(std::move(node));
  }
  return plan;
}

}  // namespace boxwise
