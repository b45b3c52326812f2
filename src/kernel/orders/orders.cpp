#include "orders/orders.hpp"

#include "orders/pass.hpp"
#include "orders/polish.hpp"

namespace boxwise::orders {
namespace {

constexpr size_t GROWTH = 6;  // of the width from pass to pass, so that all but the last two take little time
constexpr uint64_t FIRST_POLISH = 1 << 22;  // enough work to finish on a small table, and over in a moment

template <class Total>
Finding search_with(const Input& input, const Task& task, const std::vector<Box>& guess, const Watcher& watcher) {
  Appraiser<Total> appraiser(input, task.cap);
  Record<Total> record(watcher);
  Polisher<Total> polisher(appraiser, record, guess);
  bool lacked_memory = false;
  for (size_t width = 1;; width *= GROWTH) {
    const uint64_t work_before = record.work;
    lacked_memory = !Pass<Total>(appraiser, record, task, width).run();
    if (record.is_proved() || record.must_stop() || lacked_memory)
      break;
    polisher.run(FIRST_POLISH + (record.work - work_before) / 2);
  }
  Finding finding{record.status(), record.prefix};
  finding.status.out_of_memory = lacked_memory && !record.is_proved() && !record.must_stop();
  return finding;
}

template <class Total>
Proof prove_with(const Input& input, const Task& task, Wide goal, const Watcher& watcher) {
  Appraiser<Total> appraiser(input, task.cap);
  Record<Total> record(watcher);
  record.high = goal;
  Pass<Total> pass(appraiser, record, task, Pass<Total>::AS_PROOF);
  Proof proof;
  proof.out_of_memory = !pass.run();
  if (record.is_proved()) {
    proof.low = record.low;
    proof.prefixes = pass.trail.write_proof(input.width(), proof.bytes);
  }
  return proof;
}

}  // namespace

Finding search(const Input& input, const Task& task, const std::vector<Box>& guess, const Watcher& watcher) {
  return (input.wide ? search_with<Wide> : search_with<int64_t>)(input, task, guess, watcher);
}

Proof prove(const Input& input, const Task& task, Wide goal, const Watcher& watcher) {
  return (input.wide ? prove_with<Wide> : prove_with<int64_t>)(input, task, goal, watcher);
}

}  // namespace boxwise::orders
