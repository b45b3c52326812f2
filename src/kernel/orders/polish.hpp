#pragma once

#include "orders/record.hpp"

namespace boxwise::orders {

// Improves the best order by moving one box at a time, so that the passes start with a tight cut.
template <class Total>
class Polisher {
 public:
  Polisher(Appraiser<Total>& appraiser, Record<Total>& record, std::vector<Box> guess)
      : appraiser_(appraiser), record_(record), order_(std::move(guess)) {
    offer(order_);
  }

  // Goes on where it left off, until no move helps or it has done so much work.
  void run(uint64_t work) {
    if (record_.high < total_)
      adopt_record();
    const uint64_t limit = record_.work + work;
    const uint64_t moves = uint64_t(order_.size()) * order_.size();
    for (; failures_ < moves && record_.work < limit && !record_.must_stop(); next_move_ = (next_move_ + 1) % moves) {
      const size_t to = next_move_ / order_.size();
      const size_t from = next_move_ % order_.size();
      failures_++;
      record_.work++;
      if (to == from || std::min(to, from) >= appraiser_.longest)
        continue;
      std::vector<Box> moved = order_;
      moved.erase(moved.begin() + from);
      moved.insert(moved.begin() + to, order_[from]);
      offer(moved);
    }
  }

 private:
  // A group on the way of an order.
  struct Node {
    Total stop;
    Total going;
    uint32_t parent;
  };

  void adopt_record() {
    std::vector<uint8_t> is_placed(order_.size());
    std::vector<Box> order = record_.prefix;
    for (Box box : order)
      is_placed[box] = true;
    std::copy_if(order_.begin(), order_.end(), std::back_inserter(order), [&](Box box) { return !is_placed[box]; });
    offer(order);
  }

  void offer(const std::vector<Box>& order) {
    const Total total = total_of(order);
    if (total >= total_)
      return;
    total_ = total;
    order_ = order;
    failures_ = 0;
    if (total >= record_.high)
      return;
    record_.high = total;
    record_.prefix.assign(order.begin(), order.begin() + appraiser_.longest);
  }

  Total total_of(const std::vector<Box>& order) {
    nodes_.assign(1, {INFINITE<Total>, 0, NONE});
    node_of_row_.assign(appraiser_.masses.size(), 0);
    record_.work += order.size();
    appraiser_.grouper.start(groups_);
    for (size_t depth = 0; !groups_.list.empty(); depth++) {
      if (record_.must_stop() || !add_nodes(depth < appraiser_.longest ? order[depth] : STOP))
        return INFINITE<Total>;
      if (groups_.list.empty())
        break;
      appraiser_.grouper.split(groups_, order[depth], finer_);
      std::swap(groups_, finer_);
    }
    for (size_t place = nodes_.size() - 1; place > 0; place--)
      nodes_[nodes_[place].parent].going += std::min(nodes_[place].stop, nodes_[place].going);
    return nodes_[0].going;
  }

  // Leaves only the groups that the next box might repay. False if one can neither stop nor go on.
  bool add_nodes(Box next) {
    size_t kept = 0;
    for (const Group group : groups_.list) {
      const Total mass = appraiser_.mass_of(groups_, group);
      const Total stop = appraiser_.stop_total(groups_, group, mass);
      const uint32_t parent = node_of_row_[groups_.rows[group.begin]];
      record_.work += appraiser_.work_a_row() * (group.end - group.begin);
      if (next == STOP && stop == INFINITE<Total>)
        return false;
      if (next == STOP || stop <= mass * appraiser_.costs[next] + appraiser_.knowing_total(groups_, group)) {
        nodes_[parent].going += stop;
        continue;
      }
      for (uint32_t place = group.begin; place < group.end; place++)
        node_of_row_[groups_.rows[place]] = nodes_.size();
      nodes_.push_back({stop, mass * appraiser_.costs[next], parent});
      groups_.list[kept++] = group;
    }
    groups_.list.resize(kept);
    return true;
  }

  Appraiser<Total>& appraiser_;
  Record<Total>& record_;
  std::vector<Box> order_;
  Total total_ = INFINITE<Total>;
  uint64_t next_move_ = 0;
  uint64_t failures_ = 0;  // since the last move that helped
  Groups groups_;
  Groups finer_;
  std::vector<Node> nodes_;
  std::vector<uint32_t> node_of_row_;
};

}  // namespace boxwise::orders
