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

  void rank(const Cover<Total>& cover, const Standing<Total>& standing, uint64_t& work) {
    entries.clear();
    for (Box box = 0; box < cover.width(); box++) {
      if (standing.gains[box] > 0)
        entries.push_back({{standing.gains[box], cover.costs[box]}, box});
    }
    std::sort(entries.begin(), entries.end(), [](const Entry& one, const Entry& other) {
      const Total lead = one.pace.gain * other.pace.cost - other.pace.gain * one.pace.cost;
      return lead > 0 || (lead == 0 && one.box < other.box);  // the checker breaks ties so too
    });
    work += WORK_A_BOX * cover.width();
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
  static constexpr uint64_t WORK_A_BOX = 12;  // for the sort and the bounds that follow it

  // Boxes end at whole times, so the last unit of time is a straight fall to 0.
  static Total doubled_last_area(Total left, Pace<Total> pace) {
    const Total time = left * pace.cost / pace.gain;
    const Total rest = left * pace.cost % pace.gain / pace.cost;
    return time * (left + rest) + rest;
  }
};

}  // namespace boxwise::min_sum
