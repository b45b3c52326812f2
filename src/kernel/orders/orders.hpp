// The search for the best fixed order, as Python sees it. docs/proofs/fixed-order.md proves its rules.
#pragma once

#include <string>

#include "search/runner.hpp"

namespace boxwise::orders {

struct Task {
  Room cap = UNCAPPED;
  size_t memory_bytes = 0;
  bool bound = true;
  bool dominance = true;
  bool queue = true;
};

// If the cap admits no order, `status.low` ends above every total.
struct Finding {
  Status status;
  std::vector<Box> prefix;  // every order that starts so costs at most `status.high`
};

// It is empty if the watcher or the memory ended it.
struct Proof {
  Wide low = 0;
  std::string bytes;
  uint64_t prefixes = 0;
  bool out_of_memory = false;
};

// Goes on from a guess at the order of all boxes, until the best order is proved or the watcher says stop.
Finding search(const Input& input, const Task& task, const std::vector<Box>& guess, const Watcher& watcher);

// Proves that no order costs less than the goal, or than the optimum if that is less.
Proof prove(const Input& input, const Task& task, Wide goal, const Watcher& watcher);

}  // namespace boxwise::orders
