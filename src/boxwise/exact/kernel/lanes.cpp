// Compiled once for each instruction set, with BOXWISE_LANES naming the result. It calls no inline library
// function: the linker could pick that copy for a processor that lacks the instructions.
#include "lanes.hpp"

#ifdef __AVX2__
#include <immintrin.h>
#endif

namespace boxwise {
namespace {

#if defined(__AVX512BW__)
constexpr size_t WIDTH = 64;
#elif defined(__AVX2__)
constexpr size_t WIDTH = 32;
#else
constexpr size_t WIDTH = 16;
#endif
constexpr size_t TILE = 64, BYTE_MAX = 255;

typedef uint8_t Bytes __attribute__((vector_size(WIDTH), may_alias));
typedef int32_t Ints __attribute__((vector_size(WIDTH), may_alias, aligned(4)));
typedef int64_t Longs __attribute__((vector_size(WIDTH), may_alias, aligned(8)));

template <class T>
T least(T a, T b) {
  return a < b ? a : b;
}

// The cells of WIDTH boxes.
struct Strip {
  const uint8_t* cells;
  size_t ahead;

  Strip(const TileRows& set, size_t box)
      : cells(set.cells + box / TILE * TILE * set.height + box % TILE),
        ahead(box + TILE < set.padded_width ? TILE * set.height : 0) {}

  Bytes load(uint32_t row) const {
    __builtin_prefetch(cells + ahead + row * TILE);
    return *reinterpret_cast<const Bytes*>(cells + row * TILE);
  }
};

void put(uint16_t* __restrict out, Bytes counts, bool add) {
  alignas(WIDTH) uint8_t lanes[WIDTH];
  *reinterpret_cast<Bytes*>(lanes) = counts;
  if (add) {
    for (size_t i = 0; i < WIDTH; i++) out[i] += lanes[i];
  } else {
    for (size_t i = 0; i < WIDTH; i++) out[i] = lanes[i];
  }
}

template <size_t Arity>
void count_up_to(const TileRows& set, uint16_t* counts, uint16_t* parts) {
  for (size_t box = 0; box < set.padded_width; box += WIDTH) {
    Strip strip(set, box);
    Bytes present[Arity] = {};
    for (size_t first = 0; first < set.size; first += BYTE_MAX) {
      Bytes tally[Arity] = {};
      for (size_t i = first; i < least(set.size, first + BYTE_MAX); i++) {
        Bytes cell = strip.load(set.rows[i]);
#pragma GCC unroll 16
        for (size_t o = 0; o < Arity; o++) tally[o] = cell == uint8_t(o) ? tally[o] + 1 : tally[o];
      }
#pragma GCC unroll 16
      for (size_t o = 0; o < Arity; o++) {
        if (o < set.arity) put(counts + o * set.padded_width + box, tally[o], first);
        present[o] |= tally[o];
      }
    }
    Bytes distinct = {};
    for (size_t o = 1; o < Arity; o++) distinct = present[o] != 0 ? distinct + 1 : distinct;
    put(parts + box, distinct, false);
  }
}

void count_outcomes(const TileRows& set, uint16_t* counts, uint16_t* parts) {
  if (set.arity <= 3) return count_up_to<3>(set, counts, parts);
  if (set.arity <= 4) return count_up_to<4>(set, counts, parts);
  if (set.arity <= 6) return count_up_to<6>(set, counts, parts);
  if (set.arity <= 10) return count_up_to<10>(set, counts, parts);
  if (set.arity <= 14) return count_up_to<14>(set, counts, parts);
  count_up_to<FEW_OUTCOMES>(set, counts, parts);
}

Ints widen(const uint8_t* cells) {
#if defined(__AVX512BW__)
  return Ints(_mm512_maskz_cvtepu8_epi32(0xFFFF, _mm_loadu_si128(reinterpret_cast<const __m128i*>(cells))));
#elif defined(__AVX2__)
  return Ints(_mm256_cvtepu8_epi32(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(cells))));
#else
  return Ints{cells[0], cells[1], cells[2], cells[3]};
#endif
}

template <size_t Arity>
void sum_up_to(const TileRows& set, size_t width, const int32_t* masses, int32_t* sums) {
  for (size_t box = 0; box < width; box += WIDTH / 4) {
    const uint8_t* cells = Strip(set, box).cells;
    Ints tally[Arity] = {};
    for (size_t i = 0; i < set.size; i++) {
      Ints cell = widen(cells + set.rows[i] * TILE);
#pragma GCC unroll 16
      for (size_t o = 0; o < Arity; o++) tally[o] = cell == int32_t(o) ? tally[o] + masses[i] : tally[o];
    }
#pragma GCC unroll 16
    for (size_t o = 0; o < Arity; o++) {
      if (o < set.arity) *reinterpret_cast<Ints*>(sums + o * set.padded_width + box) = tally[o];
    }
  }
}

void sum_masses(const TileRows& set, size_t width, const int32_t* masses, int32_t* sums) {
  if (set.arity <= 3) return sum_up_to<3>(set, width, masses, sums);
  if (set.arity <= 4) return sum_up_to<4>(set, width, masses, sums);
  if (set.arity <= 8) return sum_up_to<8>(set, width, masses, sums);
  sum_up_to<FEW_OUTCOMES>(set, width, masses, sums);
}

constexpr size_t PAIRWISE_ROWS = 48;

// A row starts a part if its outcome is neither 0 nor that of an earlier row.
void count_parts_pairwise(const TileRows& set, uint16_t* hits, uint16_t* parts) {
  for (size_t box = 0; box < set.padded_width; box += WIDTH) {
    Strip strip(set, box);
    Bytes cells[PAIRWISE_ROWS], ended = {}, distinct = {};
    for (size_t i = 0; i < set.size; i++) cells[i] = strip.load(set.rows[i]);
    for (size_t i = 0; i < set.size; i++) {
      Bytes cell = cells[i], gap = cell;
#pragma GCC unroll 4
      for (size_t j = 0; j < i; j++) gap = least<Bytes>(gap, cell ^ cells[j]);
      distinct = gap != 0 ? distinct + 1 : distinct;
      ended = cell == 0 ? ended + 1 : ended;
    }
    put(hits + box, ended, false), put(parts + box, distinct, false);
  }
}

Bytes count_bits(Bytes x) {
  x = x - (x >> 1 & 0x55);
  x = (x & 0x33) + (x >> 2 & 0x33);
  return (x + (x >> 4)) & 0x0F;
}

// 1 << (cell & 7) in each lane.
Bytes bit_of(Bytes cell) {
  [[maybe_unused]] const Longs powers = Longs{} + int64_t(0x8040201008040201);
#if defined(__AVX512BW__)
  return Bytes(_mm512_shuffle_epi8(__m512i(powers), __m512i(cell & 7)));
#elif defined(__AVX2__)
  return Bytes(_mm256_shuffle_epi8(__m256i(powers), __m256i(cell & 7)));
#else
  Bytes bit = (cell & 1) + 1;
  bit = (cell & 2) != 0 ? bit << 2 : bit;
  return (cell & 4) != 0 ? bit << 4 : bit;
#endif
}

// Each lane keeps a bitset of the outcomes seen, as Groups x 4 planes of 8 bits.
template <size_t Groups>
void count_parts_by_planes(const TileRows& set, uint16_t* hits, uint16_t* parts) {
  const Bytes none = {}, one = none + 1;
  for (size_t box = 0; box < set.padded_width; box += WIDTH) {
    Strip strip(set, box);
    Bytes planes[Groups][4] = {};
    for (size_t first = 0; first < set.size; first += BYTE_MAX) {
      Bytes ended = {};
      for (size_t i = first; i < least(set.size, first + BYTE_MAX); i++) {
        Bytes cell = strip.load(set.rows[i]);
        ended = cell == 0 ? ended + 1 : ended;
        Bytes bit = bit_of(cell), quarter[4], middle = cell & 0x18, high = cell & 0xE0;
#pragma GCC unroll 4
        for (size_t q = 0; q < 4; q++) quarter[q] = middle == uint8_t(q << 3) ? bit : none;
#pragma GCC unroll 8
        for (size_t g = 0; g < Groups; g++) {
          Bytes in_group = Bytes(high == uint8_t(g << 5));
#pragma GCC unroll 4
          for (size_t q = 0; q < 4; q++) planes[g][q] |= quarter[q] & in_group;
        }
      }
      put(hits + box, ended, first);
    }
    planes[0][0] &= ~one;
    Bytes distinct = {};
    for (auto& group : planes) {
      for (Bytes plane : group) distinct += count_bits(plane);
    }
    put(parts + box, distinct, false);
  }
}

void count_parts(const TileRows& set, uint16_t* hits, uint16_t* parts) {
  if (set.size <= least(PAIRWISE_ROWS, 16 + set.arity / 4)) return count_parts_pairwise(set, hits, parts);
  if (set.arity <= 32) return count_parts_by_planes<1>(set, hits, parts);
  if (set.arity <= 64) return count_parts_by_planes<2>(set, hits, parts);
  if (set.arity <= 128) return count_parts_by_planes<4>(set, hits, parts);
  if (set.arity <= 160) return count_parts_by_planes<5>(set, hits, parts);
  count_parts_by_planes<8>(set, hits, parts);
}

void count_beyond(const uint16_t* __restrict counts, size_t arity, size_t padded_width, uint16_t cap,
                  uint16_t* __restrict beyond) {
  for (size_t box = 0; box < padded_width; box += TILE) {
    uint16_t sum[TILE] = {};
    for (size_t o = 1; o < arity; o++) {
      const uint16_t* count = counts + o * padded_width + box;
      for (size_t i = 0; i < TILE; i++) sum[i] += count[i] - least(count[i], cap);
    }
    for (size_t i = 0; i < TILE; i++) beyond[box + i] = sum[i];
  }
}

void estimate_beyond(const uint16_t* __restrict hits, const uint16_t* __restrict parts, size_t padded_width,
                     uint16_t size, uint16_t cap, uint16_t* __restrict beyond) {
  for (size_t box = 0; box < padded_width; box++) {
    uint32_t open = size - hits[box];
    beyond[box] = open - least(open, uint32_t(parts[box]) * cap);
  }
}

uint16_t sum_left(const uint16_t* __restrict hits, const uint16_t* __restrict parts, const uint16_t* __restrict beyond,
                  size_t depths, size_t width, size_t padded_width, uint16_t size, uint16_t* __restrict left) {
  for (size_t box = 0; box < padded_width; box++) left[box] = size - hits[box];
  for (size_t depth = 0; depth < depths; depth++, beyond += padded_width) {
    for (size_t box = 0; box < padded_width; box++) left[box] += least<uint16_t>(beyond[box], USELESS - 1 - left[box]);
  }
  uint16_t lowest = USELESS;
  for (size_t box = 0; box < width; box++) {
    left[box] |= -uint16_t((hits[box] == 0) & (parts[box] == 1));
    lowest = least(lowest, left[box]);
  }
  return lowest;
}

uint16_t largest(const uint16_t* values, size_t count) {
  uint16_t most = 0;
  for (size_t i = 0; i < count; i++) most = values[i] > most ? values[i] : most;
  return most;
}

size_t list_below(const uint16_t* values, size_t count, uint16_t limit, uint32_t* boxes, uint16_t* rest) {
  uint16_t others = USELESS;
  for (size_t i = 0; i < count; i++) others = least<uint16_t>(others, values[i] | -uint16_t(values[i] < limit));
  *rest = others;
  size_t listed = 0;
  for (size_t first = 0; first < count; first += TILE) {
    uint16_t lowest = USELESS;
    for (size_t i = 0; i < TILE; i++) lowest = least(lowest, values[first + i]);
    if (lowest >= limit) continue;
    for (size_t i = first; i < least(count, first + TILE); i++) boxes[listed] = i, listed += values[i] < limit;
  }
  return listed;
}

void sum_capped(const int64_t* amounts, size_t stride, const uint32_t* rows, const int64_t* caps, size_t size,
                int64_t* sums) {
  for (size_t box = 0; box < stride; box += WIDTH / 8) {
    Longs sum = {};
    for (size_t i = 0; i < size; i++) {
      Longs amount = *reinterpret_cast<const Longs*>(amounts + rows[i] * stride + box);
      sum += amount < caps[i] ? amount : Longs{} + caps[i];
    }
    *reinterpret_cast<Longs*>(sums + box) = sum;
  }
}

}  // namespace

const Lanes BOXWISE_LANES = {count_outcomes, sum_masses, count_parts, count_beyond, estimate_beyond,
                             sum_left,       largest,    list_below,  sum_capped};

}  // namespace boxwise
