#pragma once

#include <atomic>

#include "table/state.hpp"

namespace boxwise {

// A number that threads read and replace at once, with no lock where the processor allows it.
template <class Total>
class SharedBound {
 public:
  explicit SharedBound(Total value) : value_(value) {}

  Total load() const { return value_.load(std::memory_order_acquire); }

  // Stores `value` if the number is still `expected`. Otherwise it updates `expected` and returns false.
  bool replace(Total& expected, Total value) { return value_.compare_exchange_weak(expected, value); }

 private:
  std::atomic<Total> value_;
};

// Not every processor has 128-bit atomics, so these numbers carry a spin lock.
template <>
class SharedBound<Wide> {
 public:
  explicit SharedBound(Wide value) : value_(value) {}

  Wide load() const {
    lock();
    const Wide value = value_;
    unlock();
    return value;
  }

  bool replace(Wide& expected, Wide value) {
    lock();
    const bool is_as_expected = value_ == expected;
    if (is_as_expected) {
      value_ = value;
    } else {
      expected = value_;
    }
    unlock();
    return is_as_expected;
  }

 private:
  void lock() const {
    while (locked_.exchange(true, std::memory_order_acquire))
      continue;
  }

  void unlock() const { locked_.store(false, std::memory_order_release); }

  Wide value_;
  mutable std::atomic<bool> locked_{false};
};

}  // namespace boxwise
