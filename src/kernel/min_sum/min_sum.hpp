// Min-sum set cover, as Python sees it. docs/proofs/min-sum.md proves its rules.
#pragma once

#include "orders/orders.hpp"

namespace boxwise::min_sum {

struct Task {
  size_t memory_bytes = 0;
  bool bound = true;
  bool envelope = true;
  bool dominance = true;
  bool exchange = true;
  bool pace = true;
  bool all_sets = true;
};

// Goes on until the best order is proved or the watcher says stop. It finds an order in any case. A cell covers if its
// level is 0, and all other cells count as alike.
orders::Finding search(const Input& input, const Task& task, const Watcher& watcher);

// Proves that no order costs less than the goal, which must be above 0. The proof is empty if some order does.
orders::Proof prove(const Input& input, size_t memory_bytes, Wide goal, const Watcher& watcher);

}  // namespace boxwise::min_sum
