// The rare work of the memo: getting memory, growing and forgetting.
#include "search/memo.hpp"

#include <array>
#include <new>
#include <utility>

namespace boxwise {
namespace {

// These follow from a slot: every place must fit its 31 bits, and its home is read from its 32 bits of hash.
constexpr size_t MOST_UNITS = size_t{1} << 30;
constexpr size_t MOST_SLOT_BITS = 32;

// The memo starts small, because most searches are, and clearing slots would be much of their time.
constexpr size_t FIRST_SLOT_BITS = 8;
constexpr size_t LEAST_BLOCK_BITS = 10;

// It has so many blocks whatever the limit: one for what an eviction keeps, and one to go on in.
constexpr size_t LEAST_BLOCKS = 2;

// An eviction keeps at most one part in so many of the entries, the bytes and the slots. Keeping more would lose less
// work, but bring the next eviction sooner.
constexpr size_t KEPT_DIVISOR = 3;

// An eviction tells states apart by size up to here. Larger ones are rare, and all dear to search again.
constexpr size_t MOST_RANKED_SIZE = 255;

size_t ranked_size(const EntryHead& entry) { return std::min<size_t>(entry.size, MOST_RANKED_SIZE); }

// Larger blocks take the lock less often, but each thread leaves one partly empty. So a block is a small part of the
// limit, and a small table gets small blocks: most such searches end before they would fill a large one.
size_t wanted_block_bytes(size_t height, size_t byte_limit) {
  constexpr size_t BLOCKS_IN_LIMIT = 256;
  constexpr size_t BYTES_A_PAIR_OF_ROWS = 512;
  return std::min({byte_limit / BLOCKS_IN_LIMIT, height * height * BYTES_A_PAIR_OF_ROWS, HUGE_PAGE});
}

}  // namespace

Memo::Memo(EntryLayout layout, const Input& input, size_t byte_limit)
    : layout_(layout),
      key_(input.height(), input.has_cap),
      byte_limit_(std::min(byte_limit, layout.unit * MOST_UNITS)),
      block_bits_(LEAST_BLOCK_BITS),
      slot_bits_(FIRST_SLOT_BITS),
      slots_(allocate_bytes(slot_bytes())),
      blocks_(LEAST_BLOCKS) {
  const size_t for_largest_entry = BLOCK_HEADER + layout.bytes(key_, input.height());
  const size_t wanted = std::max(for_largest_entry, wanted_block_bytes(input.height(), byte_limit_));
  while (block_bytes() < wanted)
    block_bits_++;
  clear_slots();
}

void Memo::prepare_for(size_t threads) {
  // Half the slots are free when the memo counts as crowded. What the threads have not reported must be well below.
  constexpr size_t SLOTS_AN_UNREPORTED_STORE = 8;
  while (slot_count() < threads * STORES_A_REPORT * SLOTS_AN_UNREPORTED_STORE)
    grow_slots(1);
}

void Memo::make_room(const std::function<bool()>& must_hurry) {
  // Growing pauses all threads, so the slots grow fourfold while they are few and a small part of the limit.
  // After that, doubling wastes less memory.
  constexpr size_t FEW_SLOT_BITS = 20;
  constexpr size_t SMALL_PART_DIVISOR = 64;

  const bool can_double_slots = bytes_in_use() + 2 * slot_bytes() <= byte_limit_ && slot_bits_ < MOST_SLOT_BITS;
  if (out_of_blocks_ && blocks_owned_ == blocks_.size() && can_afford_block()) {
    blocks_.resize(2 * blocks_.size());
  } else if (out_of_blocks_ || !can_double_slots) {
    evict(must_hurry);
  } else if (slot_bits_ < FEW_SLOT_BITS && SMALL_PART_DIVISOR * slot_bytes() < byte_limit_) {
    grow_slots(2);
  } else {
    grow_slots(1);
  }
  out_of_blocks_ = false;
  crowded_ = false;
}

void Memo::clear() {
  blocks_used_ = 0;
  entry_count_ = 0;
  epoch_++;
  out_of_blocks_ = false;
  crowded_ = false;
  clear_slots();
}

// Gives the cursor an empty block, and returns whether there was one.
bool Memo::take_block(Cursor& cursor) {
  std::lock_guard guard(block_lock_);
  if (blocks_used_ == blocks_owned_) {
    const bool allocated = allocate_block();
    if (!allocated) {
      out_of_blocks_ = true;
      crowded_ = true;
      return false;
    }
  }
  cursor.block = blocks_used_;
  cursor.epoch = epoch_;
  blocks_used_++;
  used_bytes(cursor.block) = BLOCK_HEADER;
  return true;
}

bool Memo::allocate_block() {
  const bool is_allowed = blocks_owned_ < LEAST_BLOCKS || (blocks_owned_ < blocks_.size() && can_afford_block());
  if (!is_allowed)
    return false;
  try {
    blocks_[blocks_owned_] = allocate_bytes(block_bytes());
  } catch (const std::bad_alloc&) {
    byte_limit_ = bytes_in_use();  // the system has less to give than the limit says
    return false;
  }
  blocks_owned_++;
  return true;
}

void Memo::clear_slots() { std::memset(slots_.get(), 0, slot_bytes()); }

void Memo::grow_slots(size_t more_bits) {
  const size_t old_count = slot_count();
  const Bytes old_bytes = std::exchange(slots_, allocate_bytes(slot_bytes() << more_bits));
  slot_bits_ += more_bits;
  clear_slots();
  const Slot* old_slots = reinterpret_cast<const Slot*>(old_bytes.get());
  for (size_t index = 0; index < old_count; index++) {
    const uint64_t slot = old_slots[index].load(std::memory_order_relaxed);
    if (slot != EMPTY)
      place(slot);
  }
}

// A slot starts with the top of its state's hash, so it finds its home without a look at the entry.
void Memo::place(uint64_t slot) {
  size_t index = home_slot(slot);
  while (slots()[index].load(std::memory_order_relaxed) != EMPTY)
    index = next_slot(index);
  slots()[index].store(slot, std::memory_order_relaxed);
}

// The least size such that the states of that size or more are few enough to keep.
size_t Memo::least_size_to_keep() const {
  // All threads wait meanwhile, so it reads only a sample. A rough answer only keeps a little more or less.
  constexpr size_t SAMPLED_BLOCKS = 32;
  std::array<size_t, MOST_RANKED_SIZE + 2> count_from{};
  std::array<size_t, MOST_RANKED_SIZE + 2> bytes_from{};
  for (size_t block = 0; block < blocks_used_; block += 1 + blocks_used_ / SAMPLED_BLOCKS) {
    each_entry(block, used_bytes(block), [&](const EntryHead& entry, size_t bytes) {
      count_from[ranked_size(entry)]++;
      bytes_from[ranked_size(entry)] += bytes;
    });
  }
  for (size_t size = MOST_RANKED_SIZE; size > 0; size--) {
    count_from[size - 1] += count_from[size];
    bytes_from[size - 1] += bytes_from[size];
  }
  size_t least = 0;
  while (KEPT_DIVISOR * count_from[least] > count_from[0] || KEPT_DIVISOR * bytes_from[least] > bytes_from[0])
    least++;
  return least;
}

// Keeps the largest states, which cost most to search again, and moves them together at the start of the blocks.
void Memo::evict(const std::function<bool()>& must_hurry) {
  // The size that just does not fit may be most of the memo, so one in so many of its states is kept too.
  constexpr size_t BORDERLINE_DIVISOR = 4;
  const size_t least_size = least_size_to_keep();
  const size_t most_kept = slot_count() / KEPT_DIVISOR;
  size_t kept = 0;
  size_t borderline_seen = 0;
  size_t target_block = 0;
  const auto keep_if_large = [&](const EntryHead& entry, size_t bytes) {
    if (kept > most_kept || ranked_size(entry) + 1 < least_size)
      return;
    if (ranked_size(entry) + 1 == least_size) {
      const bool is_its_turn = borderline_seen % BORDERLINE_DIVISOR == 0;
      borderline_seen++;
      if (!is_its_turn)
        return;
    }
    if (used_bytes(target_block) + bytes > block_bytes())
      target_block++;
    const size_t byte = used_bytes(target_block);
    place(make_slot(entry.tag, target_block, byte / layout_.unit));
    std::memmove(address(target_block, byte), &entry, bytes);
    used_bytes(target_block) += bytes;
    kept++;
  };

  clear_slots();
  for (size_t block = 0; block < blocks_used_; block++) {
    const size_t end = std::exchange(used_bytes(block), BLOCK_HEADER);
    if (!must_hurry() && kept <= most_kept)
      each_entry(block, end, keep_if_large);
  }
  entry_count_ = kept;
  blocks_used_ = target_block + 1;
  epoch_++;
  evictions_++;
  if (blocks_used_ >= blocks_owned_)
    clear();  // no block would be free to go on in
}

}  // namespace boxwise
