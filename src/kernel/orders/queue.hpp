#pragma once

#include "orders/prefix.hpp"

namespace boxwise::orders {

// The rule `queue`: a leaf's low lets every row open its favourite box next, but all favourites but one wait.
template <class Total>
class Queue {
 public:
  explicit Queue(const Appraiser<Total>& appraiser) : appraiser_(appraiser) {}

  // What waiting adds to the prefix's total at the lows.
  Total delay(const Prefix<Total>& prefix, const Leaves<Total>& leaves, const Rest<Total>& rest) {
    if (rest.boxes.size() < 2 || rest.room == 0)
      return 0;
    find_waits(rest);
    find_patience(prefix, leaves);
    find_losses(prefix, leaves, rest);

    // Of k boxes, k - t stand behind at least t others.
    Total delay = 0;
    for (size_t ahead = 1; ahead < waits_.size(); ahead++) {
      const auto first = losses_.begin() + (ahead - 1) * rest.boxes.size();
      const auto last = first + rest.boxes.size();
      std::nth_element(first, last - ahead, last);
      delay = std::accumulate(first, last - ahead, delay);
    }
    return delay;
  }

 private:
  static constexpr size_t MOST_AHEAD = 24;  // later places in the queue add little

  void find_waits(const Rest<Total>& rest) {
    waits_.assign(1, 0);
    while (waits_.size() < std::min({rest.boxes.size(), size_t{rest.room} + 1, MOST_AHEAD + 1})) {
      const size_t ahead = waits_.size();
      const bool is_past_cap = ahead == rest.room;
      waits_.push_back(is_past_cap ? INFINITE<Total> : waits_.back() + appraiser_.costs[rest.boxes[ahead - 1]]);
    }
  }

  // How long the rows of each choice can wait before it, or one that holds it, would rather stop.
  void find_patience(const Prefix<Total>& prefix, const Leaves<Total>& leaves) {
    sums_ = prefix.choices;
    for (size_t leaf = 0; leaf < leaves.size(); leaf++)
      sums_[prefix.homes[leaves.first_rows[leaf]]].paid += leaves.lows[leaf];
    for (size_t place = sums_.size() - 1; place > WHOLE; place--) {
      sums_[sums_[place].parent].paid += sums_[place].paid;
      sums_[sums_[place].parent].mass += sums_[place].mass;
    }
    patience_.assign(sums_.size(), INFINITE<Total>);
    for (size_t place = WHOLE + 1; place < sums_.size(); place++) {
      const Choice<Total>& sum = sums_[place];
      patience_[place] = std::min(patience_[sum.parent], (sum.stop - sum.paid) / sum.mass);
    }
  }

  // For each place in the queue and each box, what the rows that favour it lose if it falls back to that place.
  void find_losses(const Prefix<Total>& prefix, const Leaves<Total>& leaves, const Rest<Total>& rest) {
    const size_t boxes = rest.boxes.size();
    losses_.assign((waits_.size() - 1) * boxes, 0);
    columns_.resize(appraiser_.costs.size());
    for (size_t column = 0; column < boxes; column++)
      columns_[rest.boxes[column]] = column;
    for (const Group& group : leaves.groups.list) {
      const Total keeping = appraiser_.prices[group.level] + appraiser_.costs[rest.boxes[0]];
      for (uint32_t place = group.begin; place < group.end; place++) {
        const Row row = leaves.groups.rows[place];
        if (prefix.homes[row] == SETTLED)
          break;
        const Reach<Total>& reach = rest.reach[row];
        const Total patience = std::min(patience_[prefix.homes[row]], std::min(keeping, reach.second) - reach.best);
        for (size_t ahead = 1; ahead < waits_.size() && waits_[ahead - 1] < patience; ahead++) {
          const Total longer = std::min(waits_[ahead], patience) - waits_[ahead - 1];
          losses_[(ahead - 1) * boxes + columns_[reach.favourite]] += appraiser_.masses[row] * longer;
        }
      }
    }
  }

  const Appraiser<Total>& appraiser_;
  std::vector<Total> waits_;  // by the number of boxes ahead
  std::vector<Choice<Total>> sums_;
  std::vector<Total> patience_;
  std::vector<uint32_t> columns_;  // each unopened box's place among them
  std::vector<Total> losses_;
};

}  // namespace boxwise::orders
