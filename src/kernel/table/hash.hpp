// Hashes only find things. Whatever a proof rests on is compared in full afterwards.
#pragma once

#include "table/state.hpp"

namespace boxwise {

// The golden ratio's fraction, whose multiples lie far apart.
constexpr uint64_t GOLDEN_BITS = 0x9E3779B97F4A7C15;

// Spreads each bit of the input over the whole output.
inline uint64_t mix(uint64_t bits) {
  constexpr uint64_t MULTIPLIER = 0xD6E8FEB86659FD93;  // odd, so that no two inputs give one output
  bits = (bits ^ (bits >> 32)) * MULTIPLIER;
  bits = (bits ^ (bits >> 32)) * MULTIPLIER;
  return bits ^ (bits >> 32);
}

inline uint64_t mix(uint64_t first, uint64_t second) {
  return mix(mix(first + GOLDEN_BITS) + second);  // without the offset, zeros would hash to zero
}

inline uint64_t hash_total(Wide total) { return mix(uint64_t(total), uint64_t(total >> 64)); }

// A state hashes the sum of its rows' salts, so one pass over a state hashes all the children of a box.
inline uint64_t row_salt(Row row) { return mix(row, 1); }

// It is 0 without a cap. It goes in last, so that it can be taken out again.
inline uint64_t room_salt(Room room) { return (UNCAPPED - room) * GOLDEN_BITS; }

inline uint64_t state_hash(uint64_t salt_sum, Level level, Room room) {
  return mix(salt_sum + level) ^ room_salt(room);
}

inline State without_cap(const State& state) {
  return {state.rows, state.size, state.level, UNCAPPED, state.hash ^ room_salt(state.room)};
}

inline State make_state(const Row* rows, uint32_t size, Level level, Room room) {
  uint64_t salt_sum = 0;
  for (uint32_t i = 0; i < size; i++)
    salt_sum += row_salt(rows[i]);
  return {rows, size, level, room, state_hash(salt_sum, level, room)};
}

}  // namespace boxwise
