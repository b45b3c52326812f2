// The loops that read a set of scenarios in all boxes at once. lanes.cpp is compiled once for each
// instruction set, and the widest that the processor has is chosen at run time.
#pragma once

#include <cstddef>
#include <cstdint>

namespace boxwise {

// Some rows of a table of one-byte outcomes, in tiles of 64 boxes. Outputs have an entry for each padded box.
struct TileRows {
  const uint8_t* cells;
  size_t height, padded_width, arity;
  const uint32_t* rows;
  size_t size;  // below 65,536
};

constexpr size_t FEW_OUTCOMES = 16;
constexpr uint16_t USELESS = 0xFFFF;

struct Lanes {
  // counts[outcome * padded_width + box], for at most FEW_OUTCOMES outcomes; and how many but 0 occur.
  void (*count_outcomes)(const TileRows&, uint16_t* counts, uint16_t* parts);
  // sums[outcome * padded_width + box] = the sum of masses[i] over the rows with that outcome; FEW_OUTCOMES at most.
  void (*sum_masses)(const TileRows&, size_t width, const int32_t* masses, int32_t* sums);
  // How often outcome 0 occurs, and how many others occur.
  void (*count_parts)(const TileRows&, uint16_t* hits, uint16_t* parts);
  // beyond[box] = the sum over outcomes but 0 of what their counts exceed `cap` by.
  void (*count_beyond)(const uint16_t* counts, size_t arity, size_t padded_width, uint16_t cap, uint16_t* beyond);
  // The same from `hits` and `parts` alone: each part holds at most `cap` of the `size` rows within the cap.
  void (*estimate_beyond)(const uint16_t* hits, const uint16_t* parts, size_t padded_width, uint16_t size, uint16_t cap,
                          uint16_t* beyond);
  // left[box] = size - hits + the `depths` arrays in `beyond`, or USELESS for a box that changes nothing.
  uint16_t (*sum_left)(const uint16_t* hits, const uint16_t* parts, const uint16_t* beyond, size_t depths, size_t width,
                       size_t padded_width, uint16_t size, uint16_t* left);
  uint16_t (*largest)(const uint16_t* values, size_t count);
  // Lists the boxes whose value is below `limit`, and sets `rest` to the least of the other values.
  size_t (*list_below)(const uint16_t* values, size_t count, uint16_t limit, uint32_t* boxes, uint16_t* rest);
  // sums[box] = the sum over rows of min(amounts[row * stride + box], caps[i]); stride is a multiple of 8.
  void (*sum_capped)(const int64_t* amounts, size_t stride, const uint32_t* rows, const int64_t* caps, size_t size,
                     int64_t* sums);
};

extern const Lanes lanes_baseline, lanes_avx2, lanes_avx512;

inline const Lanes& choose_lanes(bool widest) {
#ifdef BOXWISE_X86
  if (widest && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl")) return lanes_avx512;
  if (widest && __builtin_cpu_supports("avx2")) return lanes_avx2;
#endif
  return (void)widest, lanes_baseline;
}

}  // namespace boxwise
