#include "anytime.hpp"

namespace boxwise {

std::unique_ptr<Engine> make_wide_engine(Input input, const Settings& settings) {
  return std::make_unique<Anytime<Table<Wide, uint32_t>>>(std::move(input), settings);
}

}  // namespace boxwise
