#include "anytime.hpp"

namespace boxwise {

std::unique_ptr<Engine> make_byte_engine(Input input, const Settings& settings) {
  return std::make_unique<Anytime<Table<int64_t, uint8_t>>>(std::move(input), settings);
}

}  // namespace boxwise
