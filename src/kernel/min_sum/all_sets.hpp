#pragma once

#include "min_sum/cover.hpp"
#include "orders/record.hpp"

namespace boxwise::min_sum {

// A dynamic programme over every set of unopened boxes. It drops nothing, so its work is known beforehand.
template <class Total>
class AllSets {
 public:
  AllSets(const Cover<Total>& cover, orders::Record<Total>& record) : cover_(cover), record_(record) {}

  bool fits(size_t bytes) const { return cover_.width() <= MOST_BOXES && sets() * sizeof(Total) <= bytes; }

  // A set has half the boxes on average, and each takes about half as long as a unit of the other work.
  uint64_t work() const { return sets() * cover_.width() / 4; }

  // Proves the optimum, unless the watcher says stop first.
  void run() {
    if (!sum_masses() || !cost_sets())
      return;
    record_.high = table_.back();
    record_.prove(record_.high);
    record_.prefix.clear();
    for (size_t set = sets() - 1; table_[set] > 0; set ^= size_t{1} << record_.prefix.back())
      record_.prefix.push_back(best_first(set, mass_within(set)).second);
  }

 private:
  static constexpr uint32_t MOST_BOXES = 32;

  size_t sets() const { return size_t{1} << cover_.width(); }

  size_t set_of(Row row) const {
    size_t set = 0;
    for (Box box : cover_.boxes_of[row])
      set |= size_t{1} << box;
    return set;
  }

  Total mass_within(size_t set) const {
    Total mass = 0;
    for (Row row = 0; row < cover_.height(); row++)
      mass += set_of(row) & ~set ? 0 : cover_.masses[row];
    return mass;
  }

  // Fills the table with `mass_within` each set, a block at a time so that the watcher is not kept waiting.
  bool sum_masses() {
    constexpr size_t BLOCK = 1 << 16;
    table_.reserve(sets());
    while (table_.size() < sets() && may_go_on(BLOCK))
      table_.resize(std::min(sets(), table_.size() + BLOCK));
    if (record_.must_stop())
      return false;
    for (Row row = 0; row < cover_.height(); row++)
      table_[set_of(row)] += cover_.masses[row];
    for (size_t bit = 1; bit < sets(); bit *= 2) {
      for (size_t start = 0; start < sets(); start += BLOCK) {
        if (!may_go_on(BLOCK / 2))
          return false;
        const size_t end = std::min(sets(), start + BLOCK);
        for (size_t set = start | bit; set < end; set = (set + 1) | bit)
          table_[set] += table_[set ^ bit];
      }
    }
    return true;
  }

  // Replaces each set's mass by the least that it still pays.
  bool cost_sets() {
    for (size_t set = 1; set < sets(); set++) {
      if (!may_go_on(cover_.width() / 2))
        return false;
      table_[set] = best_first(set, table_[set]).first;
      record_.states++;
    }
    return true;
  }

  std::pair<Total, Box> best_first(size_t set, Total mass) const {
    std::pair<Total, Box> best{orders::INFINITE<Total>, STOP};
    for (size_t rest = set; rest != 0; rest &= rest - 1) {
      const Box box = __builtin_ctzll(rest);
      const Total total = mass * cover_.costs[box] + table_[set ^ size_t{1} << box];
      if (total < best.first)
        best = {total, box};
    }
    return best;
  }

  bool may_go_on(uint64_t work) {
    record_.work += work;
    return !record_.must_stop();
  }

  const Cover<Total>& cover_;
  orders::Record<Total>& record_;
  std::vector<Total> table_;  // by set, a bit a box
};

}  // namespace boxwise::min_sum
