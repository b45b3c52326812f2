// Compiled once for each pair of types, so that the builds run side by side.
#include "anytime.hpp"

namespace boxwise {

template <>
std::unique_ptr<Engine> make_engine<BOXWISE_TOTAL, BOXWISE_CODE>(Input input, const Settings& settings) {
  return std::make_unique<Anytime<Table<BOXWISE_TOTAL, BOXWISE_CODE>>>(std::move(input), settings);
}

}  // namespace boxwise
