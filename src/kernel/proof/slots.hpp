#pragma once

#include <numeric>
#include <vector>

#include "proof/log.hpp"

namespace boxwise {

// A lineage whose symmetries the checker gets too. Those of the root are written in full, and all others as products,
// once a step names them. A lineage takes the slots after its parent's, so its siblings use the same ones again.
class LoggedLineage {
  using Slot = ProofLog::Slot;

 public:
  Lineage lineage;

  // The log has the generators in its first slots.
  LoggedLineage(const Generators& all, uint32_t width)
      : lineage(all, width), is_logged_(true), slots_(all.size()), next_slot_(all.size()) {
    std::iota(slots_.begin(), slots_.end(), 0);
  }

  LoggedLineage(LoggedLineage& parent, Box opened) : lineage(parent.lineage, opened), parent_(&parent) {}

  // The slot of each generator; none if the slots have run out.
  const std::vector<Slot>& slots(ProofLog& log) {
    if (is_logged_)
      return slots_;
    is_logged_ = true;
    lineage.generators();
    std::vector<Slot> slot_of = parent_->slots(log);
    next_slot_ = parent_->next_slot_;
    const Recipe& recipe = lineage.recipe();
    if (slot_of.empty() || next_slot_ + recipe.products.size() > ProofLog::SLOTS)
      return slots_;
    for (const auto& [first, second] : recipe.products) {
      log.product(next_slot_, slot_of[first], slot_of[second]);
      slot_of.push_back(next_slot_);
      next_slot_++;
    }
    for (uint32_t member : recipe.generators)
      slots_.push_back(slot_of[member]);
    return slots_;
  }

 private:
  LoggedLineage* parent_ = nullptr;
  bool is_logged_ = false;
  std::vector<Slot> slots_;
  Slot next_slot_ = 0;
};

}  // namespace boxwise
