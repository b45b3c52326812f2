#pragma once

#include <algorithm>
#include <vector>

#include "bounds/classes/tally.hpp"
#include "table/marks.hpp"

namespace boxwise {

// Counts the classes in each part of each box. A part is *mixed* if it has several, and its rows then need another box.
template <class Table>
class MixedParts {
  using Total = typename Table::Total;
  using Code = typename Table::Code;

 public:
  std::vector<Total> mass;             // by box, at most that of its mixed parts
  std::vector<uint32_t> most_classes;  // by box, in one part

  MixedParts(const ClassFacts<Table>& facts, const VectorRoutines& routines, const Census<Table>& census)
      : mass(facts.table.width),
        most_classes(facts.table.width),
        facts_(facts),
        table_(facts.table),
        routines_(routines),
        census_(census),
        counts_(has_few_outcomes(table_) ? census.stride * table_.arity : 0),
        classes_(counts_.size()),
        unused_parts_(census.stride),
        parts_(table_.arity),
        marks_(table_.arity) {}

  // The census and the tally must be of this state.
  void take(const State& state, ClassTally<Table>& tally) {
    const Row* grouped = tally.group_rows(state);
    if (census_.has_counts && (table_.equal_masses || census_.has_masses)) {
      count_with_vectors(grouped, tally);
      sum_parts();
    } else {
      for (Box box = 0; box < table_.width; box++)
        count_in_box(box, grouped, state.size);
    }
  }

 private:
  // The rows of one outcome, so far.
  struct Part {
    Total unmixed_mass;
    uint32_t last_class;
    uint32_t classes;
  };

  void count_with_vectors(const Row* grouped, const ClassTally<Table>& tally) {
    const size_t entries = classes_.size();
    uint16_t* __restrict classes = classes_.data();
    std::fill_n(classes, entries, 0);
    for (const auto& one : tally) {
      routines_.count_outcomes(census_.tile_rows(grouped, one.size), counts_.data(), unused_parts_.data());
      const uint16_t* counts = counts_.data();
      for (size_t entry = census_.stride; entry < entries; entry++)
        classes[entry] += counts[entry] != 0;
      grouped += one.size;
    }
  }

  void sum_parts() {
    const Box width = table_.width;
    std::fill_n(mass.begin(), width, 0);
    std::fill_n(most_classes.begin(), width, 0);
    for (uint32_t outcome = 1; outcome < table_.arity; outcome++) {
      const uint16_t* classes = &classes_[outcome * census_.stride];
      if (table_.equal_masses) {
        add_mixed(classes, census_.counts(outcome));
      } else {
        add_mixed(classes, census_.masses(outcome));
      }
    }
    const Total unit = table_.equal_masses ? table_.mass[0] : Total{1} << facts_.short_masses.shift;
    for (Box box = 0; box < width; box++)
      mass[box] *= unit;
  }

  template <class Amount>
  void add_mixed(const uint16_t* classes, const Amount* amounts) {
    const Box width = table_.width;
    Total* __restrict mixed = mass.data();
    uint32_t* __restrict most = most_classes.data();
    for (Box box = 0; box < width; box++) {
      mixed[box] += amounts[box] * (classes[box] > 1);
      most[box] = std::max<uint32_t>(most[box], classes[box]);
    }
  }

  // The rows come class by class, so a part meets a new class exactly when it is not the last that it met.
  void count_in_box(Box box, const Row* grouped, uint32_t size) {
    const Code* column = table_.column(box);
    marks_.now++;
    Total mixed = 0;
    uint32_t most = 1;
    for (uint32_t i = 0; i < size; i++) {
      const Row row = grouped[i];
      const Code outcome = column[row * Table::TILE];
      Part& part = parts_[outcome];
      if (marks_.by_outcome[outcome] != marks_.now)
        part = {0, NONE, 0};
      marks_.by_outcome[outcome] = marks_.now;
      part.classes += part.last_class != facts_.class_of[row];
      part.last_class = facts_.class_of[row];
      part.unmixed_mass += table_.mass[row];
      if (part.classes == 1)
        continue;
      mixed += part.unmixed_mass;
      part.unmixed_mass = 0;
      most = std::max(most, part.classes);
    }
    mass[box] = mixed;
    most_classes[box] = most;
  }

  const ClassFacts<Table>& facts_;
  const Table& table_;
  const VectorRoutines& routines_;
  const Census<Table>& census_;
  std::vector<uint16_t> counts_;   // by outcome and box, the rows of one class
  std::vector<uint16_t> classes_;  // by outcome and box
  std::vector<uint16_t> unused_parts_;
  std::vector<Part> parts_;  // by outcome
  Marks marks_;
};

}  // namespace boxwise
