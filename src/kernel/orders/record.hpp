#pragma once

#include "orders/leaves.hpp"
#include "orders/orders.hpp"

namespace boxwise::orders {

// The best order and the best bound so far, and whether to go on.
template <class Total>
class Record {
 public:
  Total low = 0;
  Total high = INFINITE<Total>;
  std::vector<Box> prefix;  // it attains `high`, unless that is only the goal of a proof
  uint64_t states = 0;
  uint64_t work = 0;  // about one for each time that a row or a leaf is touched

  explicit Record(const Watcher& watcher) : watcher_(watcher) {}

  // Every order costs at least this, unless it is no better than the best.
  void prove(Total bound) { low = std::max(low, std::min(bound, high)); }

  bool is_proved() const { return low >= high; }

  Status status() const {
    Status status;
    status.low = low;
    status.high = high < INFINITE<Total> ? Wide{high} : Status::NO_POLICY;
    status.states = states;
    return status;
  }

  bool must_stop() { return work < next_look_ ? is_stopped_ : look(); }

  bool look() {
    next_look_ = work + WORK_A_LOOK;
    is_stopped_ = is_stopped_ || watcher_(status());
    return is_stopped_;
  }

 private:
  static constexpr uint64_t WORK_A_LOOK = 1 << 19;  // a few milliseconds

  const Watcher& watcher_;
  uint64_t next_look_ = WORK_A_LOOK;
  bool is_stopped_ = false;
};

}  // namespace boxwise::orders
