#include "anytime.hpp"

namespace boxwise {

std::unique_ptr<Engine> make_word_engine(Input input, const Settings& settings) {
  return std::make_unique<Anytime<Table<int64_t, uint32_t>>>(std::move(input), settings);
}

}  // namespace boxwise
