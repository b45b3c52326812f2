// Runs passes of the search: briefly on the calling thread, and on a team of threads if that does not end them.
#pragma once

#include <chrono>
#include <deque>

#include "engine.hpp"
#include "search.hpp"

namespace boxwise {

template <class Table>
class Runner {
  using Total = typename Table::Total;

 public:
  struct Outcome {
    bool ended = false;
    Known<Total> known, best_at_root;
    uint64_t work = 0;
  };

  Status status;
  Generators symmetries;

  // The threads' own arrays get half of the memory at most, which limits their number. Their stacks share the rest.
  Runner(const Facts<Table>& facts, size_t threads, size_t memory_bytes) : facts_(facts) {
    size_t each = BYTES_A_LINE * (size_t(facts.table.width) + facts.table.height);
    threads_ = std::clamp<size_t>(memory_bytes / 2 / each, 1, threads);
    allowance_ = std::max(memory_bytes - std::min(memory_bytes, threads_ * each), LEAST_STACK_BYTES + 4 * each);
    add_search();
  }

  void watch_with(const Watcher& watcher) { watcher_ = &watcher, stopped_ = false, next_look_ = {}; }

  uint64_t states() const {
    uint64_t sum = 0;
    for (const auto& search : searches_) sum += search.states.load(std::memory_order_relaxed);
    return sum;
  }

  // Asks the watcher, but not more often than it wants.
  bool must_stop() {
    auto now = std::chrono::steady_clock::now();
    if (!stopped_ && now >= next_look_) {
      status.states = states();
      stopped_ = (*watcher_)(status), next_look_ = now + std::chrono::milliseconds(9);
    }
    return stopped_;
  }

  Outcome run(Memo<Total>& memo, uint32_t width, const State& state, Total cut, uint64_t allowance) {
    Outcome outcome;
    Pass<Total> pass{&memo,       width, std::min(allowance, BRIEF_WORK),
                     BRIEF_DEPTH, false, [&] { return stopped_.load(); }};
    std::mutex lock;
    auto task = [&](size_t index) {
      Known<Total> known = searches_[index].run(pass, state, cut, symmetries);
      std::lock_guard guard(lock);
      outcome.ended = true, outcome.known = known;
    };
    auto collect = [&](size_t threads) {
      for (size_t i = 0; i < threads; i++) {
        const Known<Total>& best = searches_[i].best_at_root;
        if (best.exact && (!outcome.best_at_root.exact || best.low < outcome.best_at_root.low))
          outcome.best_at_root = best;
        outcome.work += std::exchange(searches_[i].work, 0);
      }
    };
    if (must_stop()) pass.allowance = 0;  // closed forms and the memo still answer
    try {
      try {
        task(0);
      } catch (const Stopped&) {
      }
      collect(1);
      if (outcome.ended || must_stop() || outcome.work >= allowance) return outcome;
      size_t threads = width == 1 || !facts_.rules.memo ? 1 : threads_;
      while (searches_.size() < threads) add_search();
      memo.prepare_for(threads);
      pass.allowance = allowance / threads, pass.most_depth = ~0u, pass.shared = threads > 1;
      team_.run(threads, stack_bytes(), task, [&] { must_stop() ? team_.halt() : void(); });
      collect(threads);
    } catch (const std::bad_alloc&) {
      stopped_ = status.out_of_memory = true;
    }
    return outcome;
  }

 private:
  // Small searches never start a thread, which keeps them quick and their policies the same in every run.
  static constexpr uint64_t BRIEF_WORK = 2'000'000;
  static constexpr uint32_t BRIEF_DEPTH = 64;
  static constexpr size_t BYTES_A_LINE = 100, LEAST_STACK_BYTES = 24 << 20;  // a line is a row or a box

  // No path opens a box twice, and each box parts rows or lowers the price.
  size_t stack_bytes() const {
    constexpr size_t FRAME = 4096, PAGE = 1 << 16;
    const Table& table = facts_.table;
    size_t depth = std::min<size_t>(table.width, table.height + table.price.size());
    return ((1 << 20) + depth * FRAME) / PAGE * PAGE;
  }

  void add_search() { searches_.emplace_back(facts_, team_, allowance_); }

  const Facts<Table>& facts_;
  size_t threads_;
  Scratch::Allowance allowance_;
  Team team_;
  std::deque<Search<Table>> searches_;
  const Watcher* watcher_ = nullptr;
  std::atomic<bool> stopped_{false};
  std::chrono::steady_clock::time_point next_look_;
};

}  // namespace boxwise
