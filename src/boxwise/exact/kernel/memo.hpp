// The memo that all threads share: a bound for each state, found by hash and confirmed by the state itself.
//
// Finding and storing take no lock. Growing and evicting happen in `make_room`, while no thread searches.
#pragma once

#include <array>
#include <atomic>
#include <cstring>
#include <functional>
#include <mutex>
#include <utility>
#include <vector>

#include "common.hpp"
#include "memo_entry.hpp"
#include "scratch.hpp"

namespace boxwise {

template <class Total>
class Memo {
  using Entry = MemoEntry<Total>;
  using Slot = std::atomic<uint64_t>;  // 0, or 32 bits of hash over the entry's place in units

 public:
  // Where one thread appends its entries.
  struct Cursor {
    size_t block = NO_BLOCK, epoch = 0, unreported = 0;
  };

  Memo(uint32_t height, size_t limit) : height_(height), limit_(std::min(limit, size_t(UNIT) << 30)) {
    size_t largest = HEADER + Entry::bytes(height, height);
    // A small table gets small blocks: most such searches end before they would fill a large one.
    size_t wanted = std::min({limit_ / 256, size_t(height) * height * 512, size_t{2} << 20});
    while (block_bytes() < std::max(largest, wanted)) block_shift_++;
    blocks_.resize(2);
    reset_slots(FIRST_SLOT_BITS);
  }

  void prefetch(const State& state) const { __builtin_prefetch(&slots()[state.hash >> (64 - slot_bits_)]); }

  bool find(const State& state, Known<Total>& known) const {
    for (size_t i = state.hash >> (64 - slot_bits_);; i = (i + 1) & (slot_count() - 1)) {
      uint64_t slot = slots()[i].load(std::memory_order_acquire);
      if (!slot) return false;
      if (Entry* entry = match(slot, state)) return known = entry->read(), true;
    }
  }

  // Forgetting is always safe, so a store for which there is no room is dropped.
  void store(const State& state, const Known<Total>& known, Cursor& cursor) {
    size_t bytes = Entry::bytes(state.size, height_);
    uint64_t fresh = 0;
    for (size_t i = state.hash >> (64 - slot_bits_);; i = (i + 1) & (slot_count() - 1)) {
      uint64_t slot = slots()[i].load(std::memory_order_acquire);
      if (!slot) {
        if (!fresh && !(fresh = draft(state, known, bytes, cursor))) return;
        if (slots()[i].compare_exchange_strong(slot, fresh, std::memory_order_acq_rel)) return commit(bytes, cursor);
      }
      if (Entry* entry = match(slot, state)) return entry->raise(known);
    }
  }

  bool crowded() const { return crowded_.load(std::memory_order_relaxed); }
  size_t evictions() const { return evictions_; }

  // Makes the table large enough that these threads cannot fill it before they notice.
  void prepare_for(size_t threads) {
    while (slot_count() < threads * REPORT_EVERY * 8) grow(1);
  }

  void make_room(const std::function<bool()>& must_hurry) {
    if (full_ && blocks_owned_ == blocks_.size() && bytes_in_use() + block_bytes() <= limit_) {
      blocks_.resize(2 * blocks_.size());
    } else if (full_ || bytes_in_use() + 2 * slot_count() * sizeof(Slot) > limit_ || slot_bits_ == 32) {
      evict(must_hurry);
    } else {
      grow(slot_bits_ < 20 && 64 * slot_count() * sizeof(Slot) < limit_ ? 2 : 1);
    }
    crowded_ = full_ = false;
  }

  void clear() {
    blocks_used_ = count_ = 0, epoch_++, crowded_ = full_ = false;
    reset_slots(slot_bits_);
  }

 private:
  static constexpr size_t UNIT = alignof(Entry), NO_BLOCK = ~size_t{0}, REPORT_EVERY = 16, FIRST_SLOT_BITS = 8;
  static constexpr uint64_t OCCUPIED = uint64_t{1} << 31;
  // A block counts its bytes in use at its own start, on a cache line that only its writer touches.
  static constexpr size_t HEADER = 64;

  Slot* slots() const { return reinterpret_cast<Slot*>(slots_.get()); }
  size_t slot_count() const { return size_t{1} << slot_bits_; }
  size_t block_bytes() const { return UNIT << block_shift_; }
  size_t bytes_in_use() const { return blocks_owned_ * block_bytes() + slot_count() * sizeof(Slot); }
  size_t& used(size_t block) const { return *reinterpret_cast<size_t*>(blocks_[block].get()); }
  Entry* entry_at(size_t block, size_t byte) const { return reinterpret_cast<Entry*>(&blocks_[block][byte]); }

  uint64_t slot_for(uint32_t tag, size_t block, size_t byte) const {
    return uint64_t(tag) << 32 | OCCUPIED | block << block_shift_ | byte / UNIT;
  }

  Entry* match(uint64_t slot, const State& state) const {
    if ((slot ^ state.hash) >> 32) return nullptr;
    size_t place = slot & (OCCUPIED - 1);
    Entry* entry = entry_at(place >> block_shift_, place * UNIT & (block_bytes() - 1));
    return entry->is(state, height_) ? entry : nullptr;
  }

  // Writes the entry at the cursor, unpublished, and returns its slot; 0 if there is no room.
  uint64_t draft(const State& state, const Known<Total>& known, size_t bytes, Cursor& cursor) {
    bool fits = cursor.epoch == epoch_ && cursor.block != NO_BLOCK && used(cursor.block) + bytes <= block_bytes();
    if (crowded() || (!fits && !take_block(cursor))) return 0;
    size_t byte = used(cursor.block);
    new (entry_at(cursor.block, byte)) Entry(state, known, height_);
    return slot_for(state.hash >> 32, cursor.block, byte);
  }

  void commit(size_t bytes, Cursor& cursor) {
    used(cursor.block) += bytes;
    if (++cursor.unreported < REPORT_EVERY) return;
    cursor.unreported = 0;
    if (count_.fetch_add(REPORT_EVERY, std::memory_order_relaxed) > slot_count() / 2) crowded_ = true;
  }

  bool take_block(Cursor& cursor) {
    std::lock_guard guard(block_lock_);
    if (blocks_used_ == blocks_owned_) {
      bool room = blocks_owned_ < 2 || (blocks_owned_ < blocks_.size() && bytes_in_use() + block_bytes() <= limit_);
      try {
        if (room) blocks_[blocks_owned_] = allocate_bytes(block_bytes()), blocks_owned_++;
      } catch (const std::bad_alloc&) {
        limit_ = bytes_in_use(), room = false;
      }
      if (!room) return crowded_ = full_ = true, false;
    }
    cursor.block = blocks_used_++, cursor.epoch = epoch_;
    used(cursor.block) = HEADER;
    return true;
  }

  void reset_slots(size_t bits) {
    if (bits != slot_bits_ || !slots_) slots_ = allocate_bytes(sizeof(Slot) << bits), slot_bits_ = bits;
    std::memset(slots_.get(), 0, slot_count() * sizeof(Slot));
  }

  void place(uint64_t slot) {
    size_t i = slot >> (64 - slot_bits_);
    while (slots()[i].load(std::memory_order_relaxed)) i = (i + 1) & (slot_count() - 1);
    slots()[i].store(slot, std::memory_order_relaxed);
  }

  void grow(size_t more_bits) {
    size_t old_count = slot_count();
    Bytes old = allocate_bytes(sizeof(Slot) << (slot_bits_ + more_bits));
    std::swap(old, slots_), slot_bits_ += more_bits;
    reset_slots(slot_bits_);
    for (size_t i = 0; i < old_count; i++) {
      if (uint64_t slot = reinterpret_cast<Slot*>(old.get())[i].load(std::memory_order_relaxed)) place(slot);
    }
  }

  template <class Visit>
  void each_entry(size_t block, size_t end, Visit visit) {
    for (size_t byte = HEADER, bytes; byte < end; byte += bytes) {
      Entry* entry = entry_at(block, byte);
      visit(entry, bytes = Entry::bytes(entry->size(), height_));
    }
  }

  // Keeps the largest sets, which cost most to search again, up to a third of the entries and of the bytes.
  void evict(const std::function<bool()>& must_hurry) {
    constexpr size_t SIZES = 256, SAMPLED_BLOCKS = 32;
    std::array<size_t, SIZES + 1> count_from{}, bytes_from{};
    for (size_t b = 0; b < blocks_used_; b += 1 + blocks_used_ / SAMPLED_BLOCKS) {
      each_entry(b, used(b), [&](Entry* entry, size_t bytes) {
        size_t size = std::min<size_t>(entry->size(), SIZES - 1);
        count_from[size]++, bytes_from[size] += bytes;
      });
    }
    for (size_t size = SIZES; size--;)
      count_from[size] += count_from[size + 1], bytes_from[size] += bytes_from[size + 1];
    size_t least = 0;
    while (3 * count_from[least] > count_from[0] || 3 * bytes_from[least] > bytes_from[0]) least++;

    size_t old_blocks = blocks_used_, target = 0, seen = 0;
    reset_slots(slot_bits_), count_ = 0;
    for (size_t b = 0; b < old_blocks; b++) {
      size_t end = std::exchange(used(b), HEADER);
      if (must_hurry() || count_ > slot_count() / 3) continue;
      each_entry(b, end, [&](Entry* entry, size_t bytes) {
        size_t size = std::min<size_t>(entry->size(), SIZES - 1);
        if (size + 1 < least || (size + 1 == least && seen++ % 4) || count_ > slot_count() / 3) return;
        if (used(target) + bytes > block_bytes()) target++;
        place(slot_for(entry->tag(), target, used(target)));
        std::memmove(static_cast<void*>(entry_at(target, used(target))), entry, bytes);
        used(target) += bytes, count_.store(count_ + 1, std::memory_order_relaxed);
      });
    }
    blocks_used_ = target + 1, epoch_++, evictions_++;
    if (blocks_used_ >= blocks_owned_) clear();
  }

  uint32_t height_;
  size_t limit_, block_shift_ = 10, slot_bits_ = 0, epoch_ = 1, evictions_ = 0;
  Bytes slots_;
  std::vector<Bytes> blocks_;
  std::atomic<bool> crowded_{false}, full_{false};
  alignas(64) std::atomic<size_t> count_{0};
  std::mutex block_lock_;
  size_t blocks_used_ = 0, blocks_owned_ = 0;
};

}  // namespace boxwise
