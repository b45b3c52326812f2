#pragma once

#include "bounds/classes/bounds.hpp"
#include "stopping/stopping_rule.hpp"

namespace boxwise {

// A policy may stop only when the scenarios that are left share a class, and then pays nothing. No box shows a price,
// so the level of a state never changes.
template <class Table>
class ClassStopping final : public StoppingRule<Table> {
  using Total = typename Table::Total;

 public:
  ClassStopping(const Table& table, const PruningRules& pruning, const std::vector<uint32_t>& class_of)
      : StoppingRule<Table>(pruning), table_(table), facts_(table, pruning, class_of) {}

  bool is_free(const State& state) const override { return facts_.is_pure(state); }

  Total stop_total(const State& /*state*/, Total /*mass*/) const override { return table_.infinite; }

  // The map may exchange classes, but must keep each together. Since it permutes the rows, it then merges none.
  bool is_kept_by(const std::vector<Row>& image) const override {
    std::vector<uint32_t> image_of_class(facts_.class_count, NONE);
    for (Row row = 0; row < table_.height; row++) {
      uint32_t& expected = image_of_class[facts_.class_of[row]];
      const uint32_t found = facts_.class_of[image[row]];
      if (expected != NONE && expected != found)
        return false;
      expected = found;
    }
    return true;
  }

  Box choose_without_search(const State& state) const override {
    return table_.cheapest_parting_box(state.rows[0], facts_.row_of_second_class(state));
  }

  std::unique_ptr<Bounds<Table>> make_bounds(const VectorRoutines& routines) const override {
    return std::make_unique<ClassBounds<Table>>(facts_, routines);
  }

  PruningRules checkable_rules() const override {
    PruningRules rules = this->pruning;
    rules.clairvoyant = false;
    return rules;
  }

  size_t bytes() const override { return facts_.neighbours.bytes(); }

 private:
  const Table& table_;
  const ClassFacts<Table> facts_;
};

}  // namespace boxwise
