// The kernel as Python sees it, whatever the widths of its numbers.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "table.hpp"

namespace boxwise {

// A node of a policy: the user's box, and for some row of each outcome the node that follows (-1 to stop).
struct PlanNode {
  Box box;
  std::vector<std::pair<Row, int>> next;
};

// A policy with each node before its children; empty if it stops at once.
using Plan = std::vector<PlanNode>;

struct Status {
  Wide low = 0, high = -1;  // high is -1 until there is a policy
  uint64_t states = 0, symmetries = 0, evictions = 0;
  bool out_of_memory = false;
};

// Told how far the search is, on the calling thread, about a hundred times a second. True stops the search.
using Watcher = std::function<bool(const Status&)>;

struct Settings {
  Rules rules;
  size_t threads, memory_bytes;
};

class Engine {
 public:
  virtual ~Engine() = default;
  // Closes the gap until it is shut or the watcher says stop. There is a plan afterwards in any case.
  virtual Status solve(const Watcher& watcher) = 0;
  virtual const Plan& plan() const = 0;
  // `low` for the user's rows at a level: the optimum unless it reaches `cut` or the watcher says stop.
  virtual Status bound(std::vector<Row> rows, Level level, Wide cut, const Watcher& watcher) = 0;
};

// Throws TooManyOutcomes if a box has more outcomes than Code can number.
template <class Total, class Code>
std::unique_ptr<Engine> make_engine(Input input, const Settings& settings);
template <>
std::unique_ptr<Engine> make_engine<int64_t, uint8_t>(Input, const Settings&);
template <>
std::unique_ptr<Engine> make_engine<int64_t, uint32_t>(Input, const Settings&);
template <>
std::unique_ptr<Engine> make_engine<Wide, uint8_t>(Input, const Settings&);
template <>
std::unique_ptr<Engine> make_engine<Wide, uint32_t>(Input, const Settings&);

}  // namespace boxwise
