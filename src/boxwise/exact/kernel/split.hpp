// Opening a box: the states that follow its outcomes.
#pragma once

#include <vector>

#include "common.hpp"
#include "scratch.hpp"

namespace boxwise {

template <class Total>
struct Child {
  State state;
  Total mass, low;
  bool exact;
  bool surveyed;  // whether `low` already counts a look at the child's own boxes
};

// The children are in the order of their first rows. Rows that the box ends are in none of them.
template <class Total>
struct Split {
  Child<Total>* children;
  uint32_t count;
  State ended;

  Child<Total>* begin() const { return children; }
  Child<Total>* end() const { return children + count; }
};

template <class Table>
class Splitter {
  using Total = typename Table::Total;
  using Code = typename Table::Code;

 public:
  explicit Splitter(const Table& table)
      : table_(table), outcomes_(table.height), order_(table.arity + 1), tally_(table.arity) {}

  Split<Total> split(const State& state, Box box, Scratch& scratch) {
    const Code* column = table_.column(box);
    const uint64_t* salt = table_.salt.data();
    Code *outcomes = outcomes_.data(), *order = order_.data();
    Tally* tally = tally_.data();
    uint32_t count = 0, size = state.size;
    tally[0].size = 1;
    for (uint32_t i = 0; i < size; i++) {
      Row row = state.rows[i];
      Code outcome = outcomes[i] = column[row * Table::TILE];
      order[count] = outcome, count += !tally[outcome].size++;
      tally[outcome].salts += salt[row];
    }
    Split<Total> split{scratch.take<Child<Total>>(count), count, {}};
    Row* rows = scratch.take<Row>(size);
    for (uint32_t i = 0; i < count; i++) {
      Tally& part = tally[order[i]];
      Level level = std::min(state.level, table_.level(box, order[i]));
      split.children[i].state = {rows, part.size, level, Table::state_hash(part.salts, level)};
      part = {rows, 0, 0}, rows += split.children[i].state.size;
    }
    tally[0].next = rows, split.ended = {rows, tally[0].size - 1, 0, 0};
    for (uint32_t i = 0; i < size; i++) *tally[outcomes[i]].next++ = state.rows[i];
    for (auto& child : split) child.mass = table_.mass_of(child.state);
    return split;
  }

 private:
  struct Tally {
    Row* next;
    uint64_t salts;
    uint32_t size;
  };

  const Table& table_;
  std::vector<Code> outcomes_, order_;
  std::vector<Tally> tally_;
};

}  // namespace boxwise
