// Threads: starting them, stopping them, pausing them all, and keeping them off each other's moves.
#pragma once

#include <array>
#include <atomic>
#include <condition_variable>
#include <functional>
#include <mutex>

#include "common.hpp"

namespace boxwise {

// Unwinds a search that must end. What it proved is in the memo.
struct Stopped {};

class Team {
 public:
  // Runs `task(0)`, ..., `task(threads - 1)` on stacks of this size, and calls `watch` now and then meanwhile.
  // The first task to end, for whatever reason, halts the rest. An error other than Stopped is thrown again here.
  void run(size_t threads, size_t stack_bytes, const std::function<void(size_t)>& task,
           const std::function<void()>& watch);

  void halt() { halted_.store(true, std::memory_order_relaxed); }
  bool halted() const { return halted_.load(std::memory_order_relaxed); }

  // Waits until every running thread is here too, and lets the last one do the chore.
  void meet(const std::function<void()>& chore);

  // Marks a move as being searched; false if another thread has it. A wrong answer only changes the order of work.
  bool claim(uint64_t move) {
    if (is_claimed(move)) return false;
    return claims_[move % claims_.size()].store(move >> 32, std::memory_order_relaxed), true;
  }

  bool is_claimed(uint64_t move) const {
    return claims_[move % claims_.size()].load(std::memory_order_relaxed) == uint32_t(move >> 32);
  }

  void release(uint64_t move) { claims_[move % claims_.size()].store(0, std::memory_order_relaxed); }

 private:
  alignas(64) std::atomic<bool> halted_{false};
  alignas(64) std::array<std::atomic<uint32_t>, 2048> claims_{};
  std::mutex lock_;
  std::condition_variable changed_;
  size_t running_ = 0, waiting_ = 0, meetings_ = 0;
};

}  // namespace boxwise
