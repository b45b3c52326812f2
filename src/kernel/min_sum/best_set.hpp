#pragma once

#include <numeric>

#include "min_sum/cover.hpp"
#include "orders/record.hpp"

namespace boxwise::min_sum {

// A branch and bound for the set of boxes with the least *charge* at one pace. Each box in the set is charged its cost
// times the pace's gain, and each row that the set misses its mass times the pace's cost.
template <class Total>
class BestSet {
 public:
  bool is_finished = true;

  BestSet(const Cover<Total>& cover, orders::Record<Total>& record, Pace<Total> pace, uint64_t work)
      : cover_(cover),
        record_(record),
        pace_(pace),
        work_limit_(record.work + work),
        fates_(cover.width(), FREE),
        gains_(cover.width()),
        own_gains_(cover.width()),
        rows_(cover.height()),
        choices_(cover.height()) {
    std::iota(rows_.begin(), rows_.end(), 0);
  }

  // A lower bound on the charge, given one that some set has. It is the least charge if the work suffices.
  Total least_charge(Total known) {
    least_ = known;
    search(rows_.size(), 0, 0);
    return least_;
  }

 private:
  enum Fate : uint8_t { FREE, IN, OUT };

  static constexpr uint32_t MOST_DEPTH = 200;  // it spares the stack, and a deeper search would not finish

  Total price(Box box) const { return pace_.gain * cover_.costs[box]; }

  Total penalty(Row row) const { return pace_.cost * cover_.masses[row]; }

  bool has_work_left() { return record_.work < work_limit_ && !record_.must_stop(); }

  // The first `count` rows are undecided, and `charge` is that of all other rows and of the boxes that are in.
  void search(size_t count, Total charge, uint32_t depth) {
    const size_t decided_before = decided_.size();
    do {
      count = survey(count, charge);
    } while (charge < least_ && has_work_left() && decide_clear_boxes(charge));

    const Total low = charge < least_ ? charge + packing(count) : charge;
    if (low < least_ && count > 0 && depth < MOST_DEPTH && has_work_left()) {
      const Box box = most_contested();
      decide(box, IN);
      search(count, charge + price(box), depth + 1);
      fates_[box] = OUT;
      search(count, charge, depth + 1);
    } else if (low < least_) {
      least_ = low;
      is_finished = is_finished && count == 0;
    }
    for (; decided_.size() > decided_before; decided_.pop_back())
      fates_[decided_.back()] = FREE;
  }

  void decide(Box box, Fate fate) {
    fates_[box] = fate;
    decided_.push_back(box);
  }

  // Moves the rows that are now covered or missed behind the others, and returns how many others there are.
  size_t survey(size_t count, Total& charge) {
    std::fill(gains_.begin(), gains_.end(), 0);
    std::fill(own_gains_.begin(), own_gains_.end(), 0);
    record_.work += 2 * cover_.width();
    for (size_t place = count; place-- > 0;) {
      const Row row = rows_[place];
      const std::vector<Box>& boxes = cover_.boxes_of[row];
      record_.work += 3 * boxes.size();
      bool is_covered = false;
      uint32_t choices = 0;
      for (Box box : boxes) {
        is_covered |= fates_[box] == IN;
        choices += fates_[box] == FREE;
      }
      if (is_covered || choices == 0) {
        charge += is_covered ? 0 : penalty(row);
        std::swap(rows_[place], rows_[--count]);
        continue;
      }
      choices_[row] = choices;
      for (Box box : boxes) {
        gains_[box] += penalty(row);
        own_gains_[box] += choices == 1 ? penalty(row) : 0;
      }
    }
    return count;
  }

  // A box is out if it cannot repay its price, and in if it surely does. Returns whether there was such a box.
  bool decide_clear_boxes(Total& charge) {
    const size_t decided_before = decided_.size();
    for (Box box = 0; box < cover_.width(); box++) {
      if (fates_[box] != FREE || gains_[box] == 0)
        continue;
      if (gains_[box] <= price(box)) {
        decide(box, OUT);
      } else if (own_gains_[box] >= price(box)) {
        decide(box, IN);
        charge += price(box);
      }
    }
    return decided_.size() > decided_before;
  }

  // Each row claims a part of its penalty from the price of every free box that covers it. Rows with few go first.
  Total packing(size_t count) {
    constexpr uint32_t MANY = 3;
    unclaimed_.resize(cover_.width());
    for (Box box = 0; box < cover_.width(); box++)
      unclaimed_[box] = fates_[box] == FREE ? price(box) : orders::INFINITE<Total>;
    Total claims = 0;
    for (uint32_t choices = 1; choices <= MANY; choices++) {
      for (size_t place = 0; place < count; place++) {
        const Row row = rows_[place];
        if (std::min(choices_[row], MANY) != choices)
          continue;
        Total claim = penalty(row);
        for (Box box : cover_.boxes_of[row])
          claim = std::min(claim, unclaimed_[box]);
        for (Box box : cover_.boxes_of[row])
          unclaimed_[box] -= claim;
        claims += claim;
        record_.work += 2 * cover_.boxes_of[row].size();
      }
    }
    return claims;
  }

  // The free box whose gain most exceeds its price.
  Box most_contested() const {
    Box best = STOP;
    for (Box box = 0; box < cover_.width(); box++) {
      if (fates_[box] == FREE && (best == STOP || gains_[box] - price(box) > gains_[best] - price(best)))
        best = box;
    }
    return best;
  }

  const Cover<Total>& cover_;
  orders::Record<Total>& record_;
  const Pace<Total> pace_;
  const uint64_t work_limit_;
  Total least_ = 0;
  std::vector<Fate> fates_;
  std::vector<Box> decided_;
  std::vector<Total> gains_;      // by box, the penalties of the undecided rows that it covers
  std::vector<Total> own_gains_;  // of those that no other free box covers
  std::vector<Total> unclaimed_;
  std::vector<Row> rows_;
  std::vector<uint32_t> choices_;  // by row, the free boxes that cover it
};

}  // namespace boxwise::min_sum
