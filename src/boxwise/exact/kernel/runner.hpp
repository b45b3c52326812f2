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

  Runner(const Facts<Table>& facts, const Settings& settings) : facts_(facts), settings_(settings) { add_search(); }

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
      size_t threads = width == 1 || !facts_.rules.memo ? 1 : settings_.threads;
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

  // No path opens a box twice, and each box parts rows or lowers the price.
  size_t stack_bytes() const {
    constexpr size_t FRAME = 4096, PAGE = 1 << 16;
    const Table& table = facts_.table;
    size_t depth = std::min<size_t>(table.width, table.height + table.price.size());
    return ((1 << 20) + depth * FRAME) / PAGE * PAGE;
  }

  void add_search() { searches_.emplace_back(facts_, team_, std::max<size_t>(settings_.memory_bytes / 4, 16 << 20)); }

  const Facts<Table>& facts_;
  const Settings& settings_;
  Team team_;
  std::deque<Search<Table>> searches_;
  const Watcher* watcher_ = nullptr;
  std::atomic<bool> stopped_{false};
  std::chrono::steady_clock::time_point next_look_;
};

}  // namespace boxwise
