#pragma once

#include "min_sum/ranking.hpp"

namespace boxwise::min_sum {

// Lists, depth first, the prefixes that the checker's rules do not drop. The checker knows no envelope and remembers
// no prefix, so these are `exchange` and `bound`, with the gains cut to the last pace.
template <class Total>
class Prover {
 public:
  Prover(const Cover<Total>& cover, orders::Record<Total>& record, size_t memory_bytes)
      : cover_(cover), record_(record), memory_bytes_(memory_bytes), flat_(cover, record), walk_(cover, record.work) {}

  // That no order costs less than the record's `high`.
  orders::Proof run() {
    orders::Proof proof;
    while (list_next_boxes(proof.bytes)) {
      proof.prefixes++;
      if (pending_.empty()) {
        proof.low = record_.high;
        return proof;
      }
      if (2 * proof.bytes.size() > memory_bytes_) {  // the text doubles when it grows
        proof.out_of_memory = true;
        break;
      }
      const auto [length, box] = pending_.back();
      pending_.pop_back();
      while (walk_.boxes.size() > length)
        walk_.close_last();
      walk_.open(box);
    }
    proof.bytes.clear();
    return proof;
  }

 private:
  // Returns false if it must stop, or if a whole order is below the goal.
  bool list_next_boxes(std::string& bytes) {
    ranking_.rank(cover_, walk_.now, record_.work);
    const size_t first = pending_.size();
    for (Box box = cover_.width(); box-- > 0;) {
      if (record_.must_stop())
        return false;
      if (walk_.now.gains[box] == 0 || is_dropped(box))
        continue;
      if (next_.left == 0)
        return false;
      pending_.emplace_back(walk_.boxes.size(), box);
    }
    write_number(pending_.size() - first, bytes);
    for (size_t place = pending_.size(); place-- > first;)
      write_number(pending_[place].second, bytes);
    return true;
  }

  bool is_dropped(Box box) {
    const Pace<Total> pace = walk_.pace_of(box);
    if (ranking_.bound(walk_.now, pace, flat_) >= record_.high || walk_.belongs_earlier(box))
      return true;
    walk_.look_past(box, next_);
    if (next_.left == 0)
      return next_.paid >= record_.high;
    next_ranking_.rank(cover_, next_, record_.work);
    return next_ranking_.bound(next_, pace, flat_) >= record_.high;
  }

  // Seven bits a byte, lowest first. The top bit says that another byte follows.
  static void write_number(size_t number, std::string& bytes) {
    for (; number >= 128; number >>= 7)
      bytes.push_back(char(number | 128));
    bytes.push_back(char(number));
  }

  const Cover<Total>& cover_;
  orders::Record<Total>& record_;
  const size_t memory_bytes_;
  const Envelope<Total> flat_;  // it has no lines
  Walk<Total> walk_;
  std::vector<std::pair<size_t, Box>> pending_;  // a prefix's length, and a box that is still to follow it
  Ranking<Total> ranking_;
  Standing<Total> next_;
  Ranking<Total> next_ranking_;
};

}  // namespace boxwise::min_sum
