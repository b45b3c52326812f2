#pragma once

#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "table/state.hpp"

namespace boxwise {

// A node of a policy, in the user's numbers. An outcome is named by some row that has it.
struct PlanNode {
  static constexpr int STOPS = -1;

  Box box;
  std::vector<std::pair<Row, int>> next;  // for each outcome, the node that follows or STOPS
};

// A policy and its total.
struct Plan {
  std::vector<PlanNode> nodes;  // each before its children; empty if the policy stops at once
  Wide total = 0;               // infinite if the choices do not keep to the cap on depth
};

// The box to open in a state, or STOP; nothing if the search has no answer.
using Chooser = std::function<std::optional<Box>(const State&)>;

}  // namespace boxwise
