// The one place that knows the stopping rules by name.
#pragma once

#include <stdexcept>

#include "stopping/classes.hpp"
#include "stopping/identify.hpp"
#include "stopping/inspection.hpp"
#include "stopping/priced.hpp"
#include "table/input.hpp"

namespace boxwise {

template <class Table>
std::unique_ptr<StoppingRule<Table>> make_stopping_rule(const Table& table, const Input& input,
                                                        const PruningRules& pruning) {
  // There is no default, so the compiler warns of a rule that is missing.
  switch (input.stopping) {
    case Stopping::PRICED:
      return std::make_unique<PricedStopping<Table>>(table, pruning, input.may_stop_at_start);
    case Stopping::INSPECTION:
      return std::make_unique<InspectionStopping<Table>>(table, pruning);
    case Stopping::IDENTIFY:
      return std::make_unique<IdentifyStopping<Table>>(table, pruning);
    case Stopping::CLASSES:
      return std::make_unique<ClassStopping<Table>>(table, pruning, input.classes);
  }
  throw std::invalid_argument("unknown stopping rule");
}

}  // namespace boxwise
