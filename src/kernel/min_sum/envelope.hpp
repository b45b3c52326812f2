#pragma once

#include "min_sum/best_set.hpp"

namespace boxwise::min_sum {

// A lower bound on the mass that any boxes leave uncovered, by what they cost: the highest of some lines, one a pace.
template <class Total>
class Envelope {
 public:
  Envelope(const Cover<Total>& cover, orders::Record<Total>& record) : cover_(cover), record_(record) {
    while ((cover.all_costs >> shift_) >= MOST_CELLS)
      shift_++;
    tails_.resize(size_t(cover.all_costs >> shift_) + 2);
  }

  // Twice the area under it from this time on, or a little less.
  Total doubled_tail(Total time) const { return tails_[size_t((time + cell_width() - 1) >> shift_)]; }

  // Raises it at the paces of a good order, with about this much work.
  void raise(const std::vector<Pace<Total>>& order, uint64_t work) {
    const size_t stride = 1 + order.size() / MOST_PACES;
    for (size_t place = 0; place < order.size() && lines_.size() < MOST_LINES; place += stride)
      add_line(order[place]);

    // The lines that finish early leave their work to the others.
    const uint64_t work_limit = record_.work + work;
    size_t waiting = std::count_if(lines_.begin(), lines_.end(), [](const Line& line) { return !line.is_exact; });
    for (Line& line : lines_) {
      if (line.is_exact || record_.work >= work_limit || record_.must_stop())
        continue;
      BestSet<Total> best_set(cover_, record_, line.pace, (work_limit - record_.work) / waiting--);
      line.charge = std::max(line.charge, best_set.least_charge(least_charge_along(order, line.pace)));
      line.is_exact = best_set.is_finished;
    }
    sum_tails();
  }

 private:
  static constexpr Total MOST_CELLS = 4096;  // few enough to stay in the cache
  static constexpr size_t MOST_PACES = 64;   // of one order; lines of nearly the same pace add nearly nothing
  static constexpr size_t MOST_LINES = 2 * MOST_PACES;

  // No set of boxes has a lower charge at this pace.
  struct Line {
    Pace<Total> pace;
    Total charge = 0;
    bool is_exact = false;
  };

  Total cell_width() const { return Total{1} << shift_; }

  void add_line(Pace<Total> pace) {
    const auto is_slower = [&](const Line& line) { return !(pace < line.pace); };
    const auto place = std::partition_point(lines_.begin(), lines_.end(), is_slower);
    if (place == lines_.begin() || (place - 1)->pace < pace)
      lines_.insert(place, {pace});
  }

  static Total least_charge_along(const std::vector<Pace<Total>>& order, Pace<Total> pace) {
    Total charge = 0;
    for (const Pace<Total>& step : order)
      charge += step.gain * pace.cost;
    Total least = charge;
    for (const Pace<Total>& step : order) {
      charge += step.cost * pace.gain - step.gain * pace.cost;
      least = std::min(least, charge);
    }
    return least;
  }

  // Each cell of time takes the line that is highest in its middle.
  void sum_tails() {
    for (size_t cell = tails_.size() - 1; cell-- > 0;) {
      const Total doubled_middle = Total(2 * cell + 1) << shift_;
      Total doubled_left = 0;
      for (const Line& line : lines_)
        doubled_left = std::max(doubled_left, (2 * line.charge - line.pace.gain * doubled_middle) / line.pace.cost);
      tails_[cell] = tails_[cell + 1] + (doubled_left << shift_);
    }
  }

  const Cover<Total>& cover_;
  orders::Record<Total>& record_;
  int shift_ = 0;
  std::vector<Line> lines_;   // slowest first
  std::vector<Total> tails_;  // by cell
};

}  // namespace boxwise::min_sum
