#pragma once

#include <atomic>
#include <functional>
#include <mutex>
#include <vector>

#include "search/memo_entry.hpp"
#include "table/input.hpp"

namespace boxwise {

// The memo that all threads share: a bound for each state, found by hash and confirmed by the state itself.
//
// Entries differ in length, so they lie end to end in blocks, and an open hash table of slots points to them. Finding
// and storing take no lock. Growing and evicting happen in `make_room`, while no thread searches.
//
// `Total` must be the type whose layout the memo was made with.
class Memo {
 public:
  // Where one thread appends its entries. Each has a block to itself, so that appending needs no lock.
  struct Cursor {
    size_t block = 0;
    size_t epoch = 0;  // the block is the thread's only while this is the memo's epoch, which is never 0
    size_t unreported = 0;
  };

  Memo(EntryLayout layout, const Input& input, size_t byte_limit);

  void prefetch(const State& state) const { __builtin_prefetch(&slots()[home_slot(state.hash)]); }

  // The state's entry, or null. It stays valid until `make_room` or `clear`.
  template <class Total>
  const MemoEntry<Total>* find(const State& state) const {
    for (size_t index = home_slot(state.hash);; index = next_slot(index)) {
      const uint64_t slot = slots()[index].load(std::memory_order_acquire);
      if (slot == EMPTY)
        return nullptr;
      const MemoEntry<Total>* entry = match<Total>(slot, state);
      if (entry)
        return entry;
    }
  }

  // Forgetting is always safe, so a store for which there is no room is dropped.
  template <class Total>
  void store(const State& state, const Known<Total>& known, Cursor& cursor) {
    const size_t bytes = MemoEntry<Total>::layout().bytes(key_, state.size);
    uint64_t drafted = EMPTY;
    for (size_t index = home_slot(state.hash);; index = next_slot(index)) {
      uint64_t slot = slots()[index].load(std::memory_order_acquire);
      if (slot == EMPTY) {
        if (drafted == EMPTY)
          drafted = draft(state, known, bytes, cursor);
        if (drafted == EMPTY)
          return;
        // If another thread was first, `slot` becomes what that thread stored.
        const bool published = slots()[index].compare_exchange_strong(slot, drafted, std::memory_order_acq_rel);
        if (published) {
          commit(bytes, cursor);
          return;
        }
      }
      MemoEntry<Total>* entry = match<Total>(slot, state);
      if (entry) {
        entry->raise(known);
        return;
      }
    }
  }

  // Whether stores are being dropped until `make_room` is called.
  bool is_crowded() const { return crowded_.load(std::memory_order_relaxed); }

  size_t evictions() const { return evictions_; }

  // Makes the slots so many that these threads cannot fill them before they notice.
  void prepare_for(size_t threads);

  // Grows if the limit allows, and otherwise forgets. `must_hurry` makes it forget more, to be done sooner.
  void make_room(const std::function<bool()>& must_hurry);

  void clear();

  // Calls `visit(entry, bytes)` for each entry. No thread may search meanwhile.
  template <class Visit>
  void each_entry(Visit visit) const {
    for (size_t block = 0; block < blocks_used_; block++)
      each_entry(block, used_bytes(block), visit);
  }

 private:
  // From the top: 32 bits of the state's hash, a bit that is always set, and the entry's place in units.
  using Slot = std::atomic<uint64_t>;
  static constexpr uint64_t EMPTY = 0;
  static constexpr uint64_t OCCUPIED = uint64_t{1} << 31;

  // A block counts its bytes in use at its own start, on a cache line that only its writer touches.
  static constexpr size_t BLOCK_HEADER = CACHE_LINE;

  // Threads add to the shared count only so often. That is less traffic between cores, for a count that lags.
  static constexpr size_t STORES_A_REPORT = 16;

  // The memo is crowded once one slot in so many is taken. A fuller table is smaller, but has longer probes.
  static constexpr size_t LEAST_SLOTS_AN_ENTRY = 2;

  Slot* slots() const { return reinterpret_cast<Slot*>(slots_.get()); }
  size_t slot_count() const { return size_t{1} << slot_bits_; }
  size_t home_slot(uint64_t hash) const { return hash >> (64 - slot_bits_); }
  size_t next_slot(size_t index) const { return (index + 1) & (slot_count() - 1); }
  size_t block_bytes() const { return layout_.unit << block_bits_; }
  size_t& used_bytes(size_t block) const { return *reinterpret_cast<size_t*>(blocks_[block].get()); }
  char* address(size_t block, size_t byte) const { return &blocks_[block][byte]; }

  uint64_t make_slot(uint32_t tag, size_t block, size_t units) const {
    return (uint64_t(tag) << 32) | OCCUPIED | (block << block_bits_) | units;
  }

  // The slot's entry if it is that of the state, or null.
  template <class Total>
  MemoEntry<Total>* match(uint64_t slot, const State& state) const {
    if ((slot ^ state.hash) >> 32)
      return nullptr;
    const size_t place = slot & (OCCUPIED - 1);
    const size_t block = place >> block_bits_;
    const size_t units = place - (block << block_bits_);
    auto* entry = reinterpret_cast<MemoEntry<Total>*>(address(block, units * MemoEntry<Total>::layout().unit));
    return entry->is_of(state, key_) ? entry : nullptr;
  }

  // Writes the entry at the cursor, where no other thread sees it yet. Returns its slot, or EMPTY if there is no room.
  template <class Total>
  uint64_t draft(const State& state, const Known<Total>& known, size_t bytes, Cursor& cursor) {
    if (is_crowded())
      return EMPTY;
    const bool fits = cursor.epoch == epoch_ && used_bytes(cursor.block) + bytes <= block_bytes();
    if (!fits) {
      const bool has_block = take_block(cursor);
      if (!has_block)
        return EMPTY;
    }
    const size_t byte = used_bytes(cursor.block);
    new (address(cursor.block, byte)) MemoEntry<Total>(state, known, key_);
    return make_slot(state.hash >> 32, cursor.block, byte / MemoEntry<Total>::layout().unit);
  }

  void commit(size_t bytes, Cursor& cursor) {
    used_bytes(cursor.block) += bytes;
    cursor.unreported++;
    if (cursor.unreported < STORES_A_REPORT)
      return;
    cursor.unreported = 0;
    const size_t count = entry_count_.fetch_add(STORES_A_REPORT, std::memory_order_relaxed);
    if (count > slot_count() / LEAST_SLOTS_AN_ENTRY)
      crowded_ = true;
  }

  // Calls `visit(entry, bytes)`, which may overwrite that entry.
  template <class Visit>
  void each_entry(size_t block, size_t end, Visit visit) const {
    size_t byte = BLOCK_HEADER;
    while (byte < end) {
      const auto& entry = *reinterpret_cast<const EntryHead*>(address(block, byte));
      const size_t bytes = layout_.bytes(key_, entry.size);
      visit(entry, bytes);
      byte += bytes;
    }
  }

  size_t slot_bytes() const { return slot_count() * sizeof(Slot); }
  size_t bytes_in_use() const { return blocks_owned_ * block_bytes() + slot_bytes(); }
  bool can_afford_block() const { return bytes_in_use() + block_bytes() <= byte_limit_; }

  bool take_block(Cursor& cursor);
  bool allocate_block();
  void clear_slots();
  void grow_slots(size_t more_bits);
  void place(uint64_t slot);
  size_t least_size_to_keep() const;
  void evict(const std::function<bool()>& must_hurry);

  // These change only while no thread searches, or under `block_lock_`.
  const EntryLayout layout_;
  const RowKey key_;
  size_t byte_limit_;
  size_t block_bits_;  // a block holds 2 to the power of this many units
  size_t slot_bits_;
  size_t epoch_ = 1;  // it moves on whenever the blocks are dealt out anew
  size_t evictions_ = 0;
  Bytes slots_;
  std::vector<Bytes> blocks_;  // threads read it without a lock, so only `make_room` may lengthen it
  std::atomic<bool> crowded_{false};
  std::atomic<bool> out_of_blocks_{false};

  // These are written during the search, so they have a cache line of their own.
  alignas(CACHE_LINE) std::atomic<size_t> entry_count_{0};
  std::mutex block_lock_;
  size_t blocks_used_ = 0;
  size_t blocks_owned_ = 0;
};

}  // namespace boxwise
