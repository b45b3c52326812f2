#include "min_sum/min_sum.hpp"

#include "min_sum/all_sets.hpp"
#include "min_sum/pass.hpp"
#include "min_sum/prover.hpp"

namespace boxwise::min_sum {
namespace {

constexpr size_t GROWTH = 4;  // of the width from pass to pass, so that all but the last two take little time

// The first order: always the fastest box.
template <class Total>
void go_greedily(const Cover<Total>& cover, orders::Record<Total>& record) {
  Walk<Total> walk(cover, record.work);
  while (walk.now.left > 0) {
    Box best = STOP;
    for (Box box = 0; box < cover.width(); box++) {
      if (walk.now.gains[box] > 0 && (best == STOP || walk.pace_of(best) < walk.pace_of(box)))
        best = box;
    }
    walk.open(best);
  }
  record.high = walk.now.paid;
  record.prefix = walk.boxes;
}

template <class Total>
std::vector<Pace<Total>> paces_of_best(const Cover<Total>& cover, orders::Record<Total>& record) {
  Walk<Total> walk(cover, record.work);
  for (Box box : record.prefix)
    walk.open(box);
  return walk.paces;
}

// Returns false if it needs more memory.
template <class Total>
bool close_gap(const Cover<Total>& cover, orders::Record<Total>& record, const Task& task) {
  const size_t free_bytes = task.memory_bytes - std::min(task.memory_bytes, cover.bytes());
  const size_t widest = Pass<Total>::widest(cover, free_bytes);
  Envelope<Total> envelope(cover, record);
  AllSets<Total> all_sets(cover, record);
  for (size_t width = 1;; width = std::min(widest, width * GROWTH)) {
    const uint64_t work_before = record.work;
    Pass<Total>(cover, envelope, record, task).run(width);
    if (record.is_proved() || record.look())
      return true;

    const uint64_t next_work = (record.work - work_before) * GROWTH;
    if (task.all_sets && all_sets.fits(free_bytes) && (width == widest || all_sets.work() <= next_work)) {
      all_sets.run();
      return true;
    }
    if (width == widest)
      return false;
    if (task.bound && task.envelope)
      envelope.raise(paces_of_best(cover, record), next_work);
  }
}

template <class Total>
orders::Finding search_with(const Input& input, const Task& task, const Watcher& watcher) {
  const Cover<Total> cover(input);
  orders::Record<Total> record(watcher);
  go_greedily(cover, record);
  bool lacked_memory = false;
  try {
    lacked_memory = !record.is_proved() && !close_gap(cover, record, task);
  } catch (const std::bad_alloc&) {
    lacked_memory = true;
  }

  orders::Finding finding{record.status(), {}};
  finding.status.out_of_memory = lacked_memory;
  for (Box box = 0; box < input.width() && cover.costs[box] == 0; box++)
    finding.prefix.push_back(box);
  for (Box box : record.prefix) {
    if (box < input.width() && cover.costs[box] > 0)
      finding.prefix.push_back(box);
  }
  return finding;
}

template <class Total>
orders::Proof prove_with(const Input& input, size_t memory_bytes, Wide goal, const Watcher& watcher) {
  const Cover<Total> cover(input);
  orders::Record<Total> record(watcher);
  record.high = goal;
  return Prover<Total>(cover, record, memory_bytes).run();
}

}  // namespace

orders::Finding search(const Input& input, const Task& task, const Watcher& watcher) {
  return (input.wide ? search_with<Wide> : search_with<int64_t>)(input, task, watcher);
}

orders::Proof prove(const Input& input, size_t memory_bytes, Wide goal, const Watcher& watcher) {
  return (input.wide ? prove_with<Wide> : prove_with<int64_t>)(input, memory_bytes, goal, watcher);
}

}  // namespace boxwise::min_sum
