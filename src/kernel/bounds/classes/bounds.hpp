#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "bounds/bounds.hpp"
#include "bounds/classes/differences.hpp"
#include "bounds/classes/mixed_parts.hpp"
#include "bounds/identify/huffman.hpp"

namespace boxwise {

// The bounds that hold when a policy must find the scenario's class. They all rest on this: no leaf of its tree holds
// two classes.
template <class Table>
class ClassBounds final : public Bounds<Table> {
  using Total = typename Table::Total;
  using Bounds<Table>::census;

 public:
  ClassBounds(const ClassFacts<Table>& facts, const VectorRoutines& routines)
      : Bounds<Table>(facts.table, routines, facts.short_masses),
        facts_(facts),
        table_(facts.table),
        tally_(facts),
        mixed_(facts, routines, census),
        differences_(table_, facts.neighbours),
        masses_(facts.class_count),
        merged_(facts.class_count) {}

  std::optional<Known<Total>> closed_form(const State& state) const override {
    if (facts_.is_pure(state))
      return Known<Total>{0, true, STOP};
    if (state.size > 2 || !facts_.rules.closed_forms)
      return std::nullopt;
    const Box box = table_.cheapest_parting_box(state.rows[0], state.rows[1]);
    return Known<Total>{table_.cost[box] * table_.mass_of(state), true, box};
  }

  Total of_children(const Split<Total>& split, const Shape<Total>& parent) override {
    Total sum = 0;
    for (Child<Total>& child : split) {
      const std::optional<Known<Total>> known = closed_form(child.state);
      if (known) {
        child.start_exact(known->low);
      } else {
        child.start_bounded(parent.cheapest * least_weighted_depth(child, parent.branches));
      }
      sum += child.low;
    }
    return sum;
  }

  void after_each_box(const State& state, Total mass, Total* lows) override {
    const Shape<Total>& shape = census.shape;
    tally_.take(state);
    mixed_.take(state, tally_);
    for (Box box = 0; box < table_.width; box++)
      lows[box] = shape.cheapest * mixed_.mass[box];
    differences_.add_after_each_box(state, shape.cheapest, lows);
    if (!facts_.rules.counting)
      return;

    const Total below_root = shape.cheapest * (huffman(mass, shape.branches) - mass);
    const uint32_t classes_that_fit = most_leaves(state.room - 1, shape.branches, tally_.count());
    for (Box box = 0; box < table_.width; box++)
      lows[box] = mixed_.most_classes[box] > classes_that_fit ? table_.infinite : std::max(lows[box], below_root);
  }

  Total of_surveyed_state(const State& /*state*/, Total /*mass*/) override { return 0; }

  // A child's rows times the entropy of its classes says how many rows stand in the way, and each box may halve those.
  double doubt(const Split<Total>& split, bool by_mass) override {
    // The bounds say little about a large state, so this counts for more than the doubt about scenarios does.
    constexpr double EMPHASIS = 12;
    double bits = 0;
    for (const Child<Total>& child : split) {
      if (child.exact)
        continue;
      tally_.take(child.state);
      const double whole = by_mass ? double(child.mass) : child.state.size;
      double entropy = 0;
      for (const auto& one : tally_) {
        const double share = (by_mass ? double(one.mass) : one.size) / whole;
        entropy -= share * rough_log2(share);
      }
      bits += whole * rough_log2(1 + entropy * child.state.size);
    }
    return EMPHASIS * bits;
  }

 private:
  Total least_weighted_depth(const Child<Total>& child, uint32_t branches) {
    if (!facts_.rules.counting || facts_.class_count <= branches)
      return child.mass;
    tally_.take(child.state);
    return huffman(child.mass, branches);
  }

  // The weighted depth of Huffman's tree on the classes of the tally, which has two or more.
  Total huffman(Total mass, uint32_t branches) {
    if (tally_.count() <= branches)
      return mass;
    Total* end = masses_.data();
    for (const auto& one : tally_) {
      *end = one.mass;
      end++;
    }
    std::sort(masses_.data(), end, std::greater<Total>());
    return huffman_total(masses_.data(), tally_.count(), branches, merged_.data());
  }

  // The most leaves of a tree of this depth, or `enough` if that is fewer.
  static uint32_t most_leaves(Room depth, uint32_t branches, uint32_t enough) {
    uint64_t leaves = 1;
    for (Room used = 0; used < depth && leaves < enough; used++)
      leaves *= branches;
    return std::min<uint64_t>(leaves, enough);
  }

  const ClassFacts<Table>& facts_;
  const Table& table_;
  ClassTally<Table> tally_;
  MixedParts<Table> mixed_;
  DifferenceBound<Table> differences_;
  std::vector<Total> masses_;  // working space
  std::vector<Total> merged_;  // working space
};

}  // namespace boxwise
