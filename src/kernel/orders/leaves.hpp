#pragma once

#include "orders/groups.hpp"

namespace boxwise::orders {

// More than any total, with room to add one.
template <class Total>
constexpr Total INFINITE = Total{1} << (8 * sizeof(Total) - 3);

// What is known of the groups after a set of boxes, by their place in `Groups::list`. Totals count from there on.
template <class Total>
struct Leaves {
  Groups groups;
  std::vector<Row> first_rows;
  std::vector<Total> masses;
  std::vector<Total> stops;  // infinite where stopping is not allowed
  std::vector<Total> lows;   // whatever order follows, a leaf's worth lies between these two
  std::vector<Total> highs;
  bool is_hopeless;  // some leaf can never stop within the cap
  bool surely_fits;  // every order that follows lets all leaves stop within the cap

  size_t size() const { return first_rows.size(); }
};

// A row's two least sums of cost and price over the unopened boxes.
template <class Total>
struct Reach {
  Total best;
  Total second;
  Box favourite;
};

// The unopened boxes.
template <class Total>
struct Rest {
  std::vector<Box> boxes;           // cheapest first
  std::vector<Reach<Total>> reach;  // by row; only where a policy pays the lowest price seen
  Total cost;
  Room room;
};

// Knows what stopping costs, and bounds what going on costs. The certificate checker derives the same bounds, and a
// proof of dominance holds only with those, so the two must change together.
template <class Total>
class Appraiser {
 public:
  Grouper grouper;
  const std::vector<Total> masses;
  const std::vector<Total> costs;
  const std::vector<Total> prices;
  const Stopping stopping;
  const Room longest;  // the most boxes that an order opens

  Appraiser(const Input& input, Room cap)
      : grouper(input),
        masses(input.masses.begin(), input.masses.end()),
        costs(input.costs.begin(), input.costs.end()),
        prices(input.prices.begin(), input.prices.end()),
        stopping(input.stopping),
        longest(std::min(cap, input.width())),
        forbidden_level_(input.may_stop_at_start ? NONE : input.start_level()),
        least_prices_(input.height(), grouper.seeks_answer ? 0 : prices.back()) {
    for (Box box = 0; box < costs.size() && !grouper.seeks_answer; box++) {
      for (Row row = 0; row < masses.size(); row++)
        least_prices_[row] = std::min(least_prices_[row], prices[grouper.level(row, box)]);
    }
    count_depths();
  }

  bool has_cap() const { return longest < costs.size(); }

  // About the work of finding what a row's group pays to stop.
  uint64_t work_a_row() const { return 4 + (stopping == Stopping::INSPECTION ? costs.size() : 0); }

  Total stop_total(const Groups& groups, const Group& group, Total mass) const {
    if (stopping == Stopping::INSPECTION)
      return taking_total(groups, group);
    return grouper.seeks_answer || group.level == forbidden_level_ ? INFINITE<Total> : mass * prices[group.level];
  }

  Total mass_of(const Groups& groups, const Group& group) const {
    Total mass = 0;
    for (uint32_t place = group.begin; place < group.end; place++)
      mass += masses[groups.rows[place]];
    return mass;
  }

  // The prices that a group's rows pay with every box open.
  Total knowing_total(const Groups& groups, const Group& group) const {
    Total total = 0;
    for (uint32_t place = group.begin; place < group.end; place++)
      total += masses[groups.rows[place]] * least_prices_[groups.rows[place]];
    return total;
  }

  // `opened` is ascending. Only the rows of these groups get their reach.
  void find_rest(const std::vector<Box>& opened, const Groups& groups, Rest<Total>& rest) const {
    rest.boxes.clear();
    rest.cost = 0;
    rest.room = longest - opened.size();
    auto next_opened = opened.begin();
    for (Box box = 0; box < costs.size(); box++) {
      if (next_opened != opened.end() && *next_opened == box) {
        next_opened++;
        continue;
      }
      rest.boxes.push_back(box);
      rest.cost += costs[box];
    }
    if (stopping != Stopping::PRICED)
      return;
    rest.reach.resize(masses.size());
    for (const Group& group : groups.list) {
      for (uint32_t place = group.begin; place < group.end; place++)
        rest.reach[groups.rows[place]] = reach_of(groups.rows[place], rest.boxes);
    }
  }

  // Fills in the leaves for their groups, which follow from opening `box` out of the rest, or no box if it is STOP.
  void appraise(const Rest<Total>& rest, Box box, Leaves<Total>& leaves) {
    const size_t count = leaves.groups.list.size();
    leaves.first_rows.resize(count);
    for (std::vector<Total>* totals : {&leaves.masses, &leaves.stops, &leaves.lows, &leaves.highs})
      totals->resize(count);
    leaves.is_hopeless = false;
    leaves.surely_fits = true;

    const Room room = rest.room - (box != STOP);
    const Total cheapest = room ? costs[rest.boxes[rest.boxes[0] == box]] : 0;
    const Total all_costs = rest.cost - (box == STOP ? 0 : costs[box]);
    for (size_t leaf = 0; leaf < count; leaf++) {
      const Group& group = leaves.groups.list[leaf];
      const Total mass = mass_of(leaves.groups, group);
      const Total knowing = knowing_total(leaves.groups, group);
      Total going = mass * cheapest + knowing;
      if (room == 0)
        going = INFINITE<Total>;
      else if (grouper.seeks_answer)
        going = counting_bound(leaves.groups, group, mass, cheapest, room);
      else if (stopping == Stopping::PRICED)
        going = reaching_bound(leaves.groups, group, rest, box, cheapest);

      const Total stop = stop_total(leaves.groups, group, mass);
      leaves.first_rows[leaf] = leaves.groups.rows[group.begin];
      leaves.masses[leaf] = mass;
      leaves.stops[leaf] = stop;
      leaves.lows[leaf] = std::min(stop, going);
      leaves.highs[leaf] = std::min(stop, has_cap() ? mass * prices.back() : mass * all_costs + knowing);
      leaves.is_hopeless |= leaves.lows[leaf] == INFINITE<Total>;
      leaves.surely_fits &= !has_cap() || stop < INFINITE<Total>;
    }
  }

 private:
  // A balanced tree with so many answers as its leaves.
  struct Depths {
    uint64_t sum;
    Room most;
  };

  void count_depths() {
    uint64_t branches = 2;
    for (uint32_t count : grouper.grid.outcome_count)
      branches = std::max<uint64_t>(branches, count - 1);
    depths_.assign(2, {0, 0});
    uint64_t full = 1;  // the answers that a tree of one level less holds
    Room depth = 1;
    for (uint64_t answers = 2; answers <= masses.size() && grouper.seeks_answer; answers++) {
      if (answers > full * branches) {
        full *= branches;
        depth++;
      }
      const uint64_t beyond = answers - full;
      const uint64_t forks = (beyond + branches - 2) / (branches - 1);
      depths_.push_back({answers * (depth - 1) + beyond + forks, depth});
    }
  }

  Total counting_bound(const Groups& groups, const Group& group, Total mass, Total cheapest, Room room) {
    const uint32_t answers = grouper.count_answers(groups, group);
    if (depths_[answers].most > room)
      return INFINITE<Total>;
    const Total lightest = masses[groups.rows[group.end - 1]];
    return cheapest * (mass + lightest * Total(depths_[answers].sum - answers));
  }

  // Each row opens its favourite among the rest but for `opened`, or opens the cheapest and keeps its price.
  Total reaching_bound(const Groups& groups, const Group& group, const Rest<Total>& rest, Box opened,
                       Total cheapest) const {
    const Total keeping = cheapest + prices[group.level];
    Total total = 0;
    for (uint32_t place = group.begin; place < group.end; place++) {
      const Reach<Total>& reach = rest.reach[groups.rows[place]];
      total += masses[groups.rows[place]] * std::min(keeping, reach.favourite == opened ? reach.second : reach.best);
    }
    return total;
  }

  Reach<Total> reach_of(Row row, const std::vector<Box>& boxes) const {
    Reach<Total> reach{INFINITE<Total>, INFINITE<Total>, STOP};
    for (Box box : boxes) {
      const Total offer = costs[box] + prices[grouper.level(row, box)];
      reach.second = std::min(reach.second, std::max(reach.best, offer));
      reach.favourite = offer < reach.best ? box : reach.favourite;
      reach.best = std::min(reach.best, offer);
    }
    return reach;
  }

  Total taking_total(const Groups& groups, const Group& group) const {
    if (group.end - group.begin == 1)
      return knowing_total(groups, group);
    Total least = INFINITE<Total>;
    for (Box box = 0; box < costs.size(); box++) {
      Total total = 0;
      for (uint32_t place = group.begin; place < group.end && total < least; place++) {
        const Level level = grouper.level(groups.rows[place], box);
        total = level == forbidden_level_ ? INFINITE<Total> : total + masses[groups.rows[place]] * prices[level];
      }
      least = std::min(least, total);
    }
    return least;
  }

  const Level forbidden_level_;
  std::vector<Total> least_prices_;  // by row
  std::vector<Depths> depths_;       // by the number of answers
};

}  // namespace boxwise::orders
