#pragma once

#include "min_sum/envelope.hpp"
#include "min_sum/walk.hpp"

namespace boxwise::min_sum {

// The useful boxes of one standing, fastest first, and the lower bound that they give.
template <class Total>
class Ranking {
 public:
  struct Entry {
    Pace<Total> pace;
    Box box;
  };

  std::vector<Entry> entries;

  void rank(const Cover<Total>& cover, const Standing<Total>& standing) {
    entries.clear();
    for (Box box = 0; box < cover.width(); box++) {
      if (standing.gains[box] > 0)
        entries.push_back({{standing.gains[box], cover.costs[box]}, box});
    }
    const auto is_faster = [](const Entry& one, const Entry& other) { return other.pace < one.pace; };
    std::sort(entries.begin(), entries.end(), is_faster);
  }

  // On the total of every order that goes on from the standing and is never faster than `top`. The uncovered mass
  // falls no faster than if no boxes overlapped, and after any box the envelope can take over.
  Total bound(const Standing<Total>& standing, Pace<Total> top, const Envelope<Total>& envelope) const {
    Total left = standing.left;
    Total time = standing.time;
    Total area = 0;  // areas are doubled, to keep them whole
    Total best = envelope.doubled_tail(time);
    for (const auto& [pace, box] : entries) {
      const Total gain = top < pace ? (top.gain * pace.cost + top.cost - 1) / top.cost : pace.gain;
      if (gain >= left) {
        best = std::max(best, area + doubled_last_area(left, {gain, pace.cost}));
        return standing.paid + (best + standing.least_lasts + 1) / 2;
      }
      area += (2 * left - gain) * pace.cost;
      left -= gain;
      time += pace.cost;
      best = std::max(best, area + envelope.doubled_tail(time));
    }
    return orders::INFINITE<Total>;
  }

 private:
  // Boxes end at whole times, so the last unit of time is a straight fall to 0.
  static Total doubled_last_area(Total left, Pace<Total> pace) {
    const Total time = left * pace.cost / pace.gain;
    const Total rest = left * pace.cost % pace.gain / pace.cost;
    return time * (left + rest) + rest;
  }
};

}  // namespace boxwise::min_sum
