// One state in the memo: its bound, then its scenarios as a list or a bitset, whichever is shorter.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstring>

#include "common.hpp"

namespace boxwise {

// A bound that threads read and raise at once. The lowest bit says that it is exact.
template <class Total>
class SharedBound {
 public:
  explicit SharedBound(Total packed) : packed_(packed) {}
  Total load() const { return packed_.load(std::memory_order_acquire); }
  bool replace(Total& old, Total packed) { return packed_.compare_exchange_weak(old, packed); }

 private:
  std::atomic<Total> packed_;
};

template <>
class SharedBound<Wide> {
 public:
  explicit SharedBound(Wide packed) : packed_(packed) {}

  Wide load() const {
    lock();
    Wide packed = packed_;
    return unlock(), packed;
  }

  bool replace(Wide& old, Wide packed) {
    lock();
    bool same = packed_ == old;
    same ? packed_ = packed : old = packed_;
    return unlock(), same;
  }

 private:
  void lock() const {
    while (locked_.exchange(true, std::memory_order_acquire)) continue;
  }
  void unlock() const { locked_.store(false, std::memory_order_release); }

  Wide packed_;
  mutable std::atomic<bool> locked_{false};
};

template <class Total>
class MemoEntry {
 public:
  static size_t bytes(uint32_t size, uint32_t height) {
    size_t key = std::min(list_bytes(size, height), bitset_bytes(height));
    return sizeof(MemoEntry) + (key + alignof(MemoEntry) - 1) / alignof(MemoEntry) * alignof(MemoEntry);
  }

  MemoEntry(const State& state, const Known<Total>& known, uint32_t height)
      : bound_(pack(known)), box_(known.box), size_(state.size), level_(state.level), tag_(state.hash >> 32) {
    if (is_bitset(height)) {
      std::memset(key<uint8_t>(), 0, bitset_bytes(height));
      for (Row row : state) key<uint8_t>()[row / 8] |= 1 << row % 8;
    } else if (height <= SHORT_ROWS) {
      std::copy(state.begin(), state.end(), key<uint16_t>());
    } else {
      std::copy(state.begin(), state.end(), key<Row>());
    }
  }

  bool is(const State& state, uint32_t height) const {
    if (size_ != state.size || level_ != state.level) return false;
    if (is_bitset(height)) {
      return std::all_of(state.begin(), state.end(), [&](Row row) { return key<uint8_t>()[row / 8] >> row % 8 & 1; });
    }
    if (height <= SHORT_ROWS) return std::equal(state.begin(), state.end(), key<uint16_t>());
    return std::equal(state.begin(), state.end(), key<Row>());
  }

  Known<Total> read() const {
    Total packed = bound_.load();
    return {packed >> 1, bool(packed & 1), box_.load(std::memory_order_relaxed)};
  }

  // Threads that race with exact values may leave either's box: both are optimal.
  void raise(const Known<Total>& known) {
    Total old = bound_.load();
    if (known.exact && !(old & 1)) box_.store(known.box, std::memory_order_relaxed);
    while (!(old & 1) && (known.exact || pack(known) > old) && !bound_.replace(old, pack(known))) continue;
  }

  uint32_t size() const { return size_; }
  uint32_t tag() const { return tag_; }

 private:
  static constexpr uint32_t SHORT_ROWS = 1 << 16;
  static Total pack(const Known<Total>& known) { return known.low << 1 | known.exact; }
  static size_t list_bytes(size_t size, uint32_t height) { return size * (height <= SHORT_ROWS ? 2 : 4); }
  static size_t bitset_bytes(uint32_t height) { return (height + 7) / 8; }
  bool is_bitset(uint32_t height) const { return bitset_bytes(height) < list_bytes(size_, height); }

  template <class T>
  T* key() const {
    return reinterpret_cast<T*>(const_cast<MemoEntry*>(this) + 1);
  }

  SharedBound<Total> bound_;
  std::atomic<Box> box_;
  uint32_t size_;
  Level level_;
  uint32_t tag_;
};

}  // namespace boxwise
