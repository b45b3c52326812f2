#pragma once

#include "min_sum/cover.hpp"

namespace boxwise::min_sum {

// Where a prefix stands.
template <class Total>
struct Standing {
  Total paid = 0;            // by all rows so far
  Total time = 0;            // the cost of its boxes
  Total left = 0;            // the uncovered mass
  Total least_lasts = 0;     // what that mass pays for the boxes that will cover it, at least
  std::vector<Total> gains;  // by box, the uncovered mass that it covers
};

// One prefix, which grows and shrinks at its end.
template <class Total>
class Walk {
 public:
  Standing<Total> now;
  std::vector<Box> boxes;
  std::vector<Pace<Total>> paces;  // of those boxes

  Walk(const Cover<Total>& cover, uint64_t& work) : cover_(cover), work_(work), covered_at_(cover.height(), NONE) {
    now.gains.resize(cover.width());
    for (Row row = 0; row < cover.height(); row++)
      count(row, cover.masses[row], now);
  }

  Pace<Total> pace_of(Box box) const { return {now.gains[box], cover_.costs[box]}; }

  void open(Box box) {
    paces.push_back(pace_of(box));
    advance(box, now);
    for (Row row : cover_.rows_of[box])
      covered_at_[row] = std::min<uint32_t>(covered_at_[row], boxes.size());
    boxes.push_back(box);
  }

  void close_last() {
    const Box box = boxes.back();
    boxes.pop_back();
    paces.pop_back();
    for (Row row : cover_.rows_of[box]) {
      if (covered_at_[row] != boxes.size())
        continue;
      covered_at_[row] = NONE;
      count(row, cover_.masses[row], now);
    }
    now.time -= cover_.costs[box];
    now.paid -= now.left * cover_.costs[box];
  }

  // Where it would stand after one more box.
  void look_past(Box box, Standing<Total>& next) const {
    next = now;
    advance(box, next);
  }

  // Whether the box does better at some earlier place than next, or as well and earlier in the dictionary.
  bool belongs_earlier(Box box) {
    work_ += boxes.size() + cover_.rows_of[box].size();
    taken_at_.assign(boxes.size() + 1, 0);
    for (Row row : cover_.rows_of[box])
      taken_at_[std::min<size_t>(covered_at_[row], boxes.size())] += cover_.masses[row];
    Total gain = now.gains[box];
    Total saving = 0;
    for (size_t place = boxes.size(); place-- > 0;) {
      gain += taken_at_[place];
      saving += gain * paces[place].cost - paces[place].gain * cover_.costs[box];
      if (saving > 0 || (saving == 0 && box < boxes[place]))
        return true;
    }
    return false;
  }

 private:
  void advance(Box box, Standing<Total>& standing) const {
    standing.paid += standing.left * cover_.costs[box];
    standing.time += cover_.costs[box];
    work_ += cover_.rows_of[box].size();
    for (Row row : cover_.rows_of[box]) {
      if (covered_at_[row] == NONE)
        count(row, -cover_.masses[row], standing);
    }
  }

  void count(Row row, Total mass, Standing<Total>& standing) const {
    standing.left += mass;
    standing.least_lasts += mass * cover_.least_costs[row];
    work_ += cover_.boxes_of[row].size();
    for (Box box : cover_.boxes_of[row])
      standing.gains[box] += mass;
  }

  const Cover<Total>& cover_;
  uint64_t& work_;
  std::vector<uint32_t> covered_at_;  // by row, a place in the prefix or NONE
  std::vector<Total> taken_at_;       // by place, the mass that it took from the box in question
};

}  // namespace boxwise::min_sum
