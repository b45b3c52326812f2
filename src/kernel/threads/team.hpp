#pragma once

#include <array>
#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>

#include "table/bytes.hpp"

namespace boxwise {

// Unwinds a search that must end. What it proved is in the memo.
struct Stopped {};

// Which moves some thread is searching, so that the others can start elsewhere. A move is a box in a state, named by
// a hash. A wrong answer only changes the order of work, so nothing here takes a lock.
class Claims {
 public:
  // Marks a move as being searched; false if another thread has it.
  bool claim(uint64_t move) {
    if (is_claimed(move))
      return false;
    tags_[move % SLOTS].store(tag(move), std::memory_order_relaxed);
    return true;
  }

  bool is_claimed(uint64_t move) const { return tags_[move % SLOTS].load(std::memory_order_relaxed) == tag(move); }

  void release(uint64_t move) { tags_[move % SLOTS].store(0, std::memory_order_relaxed); }

  void release_all() {
    for (auto& slot : tags_)
      slot.store(0, std::memory_order_relaxed);
  }

 private:
  // A thread holds one claim for each box on its path. More slots collide less, and take more cache.
  static constexpr size_t SLOTS = 2048;

  static uint32_t tag(uint64_t move) { return move >> 32; }

  alignas(CACHE_LINE) std::array<std::atomic<uint32_t>, SLOTS> tags_{};
};

// The threads of one search. The calling thread only watches them, so it stays free to answer Python.
class Team {
 public:
  Claims claims;

  // Runs `task(0)`, ..., `task(threads - 1)` on stacks of this size, and calls `watch` now and then meanwhile.
  // The first task to end, for whatever reason, halts the rest. An error other than Stopped is thrown again here.
  void run(size_t threads, size_t stack_bytes, const std::function<void(size_t)>& task,
           const std::function<void()>& watch);

  void halt() { halted_.store(true, std::memory_order_relaxed); }
  bool halted() const { return halted_.load(std::memory_order_relaxed); }

  // Waits until every running thread is here too, and lets the last one do the chore.
  void meet(const std::function<void()>& chore);

 private:
  void call_and_keep_error(const std::function<void()>& action);

  // It is read at every state, so it shares no cache line with the claims, which are often written.
  alignas(CACHE_LINE) std::atomic<bool> halted_{false};
  alignas(CACHE_LINE) std::mutex lock_;
  std::condition_variable changed_;
  std::exception_ptr first_error_;
  size_t running_ = 0;
  size_t waiting_ = 0;
  size_t meetings_held_ = 0;
};

}  // namespace boxwise
