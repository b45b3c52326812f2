#pragma once

#include "orders/prefix.hpp"
#include "table/hash.hpp"

namespace boxwise::orders {

// The prefixes that are kept for one set of boxes.
template <class Total>
struct Family {
  std::vector<Box> boxes;  // ascending
  std::vector<Prefix<Total>> prefixes;
};

// The prefixes of one length. It holds those with the least bounds, as far as its width and its memory allow.
template <class Total>
class Layer {
 public:
  std::vector<Family<Total>> families;
  Total left_out = INFINITE<Total>;  // the least bound of a prefix that it had no room for

  size_t bytes() const { return bytes_; }

  size_t size() const { return size_; }

  void add(Family<Total> family) {
    family.prefixes.shrink_to_fit();
    count(family);
    families.push_back(std::move(family));
  }

  void narrow_to(size_t width) {
    if (size_ <= width)
      return;
    std::vector<Total> lows;
    for (const Family<Total>& family : families) {
      for (const Prefix<Total>& prefix : family.prefixes)
        lows.push_back(prefix.low);
    }
    std::nth_element(lows.begin(), lows.begin() + width, lows.end());
    left_out = std::min(left_out, lows[width]);
    size_t ties = std::count(lows.begin(), lows.begin() + width, left_out);  // so many with that bound may stay
    size_ = bytes_ = 0;
    for (Family<Total>& family : families) {
      erase_if(family.prefixes, [&](const Prefix<Total>& prefix) {
        const bool stays_as_tie = prefix.low == left_out && ties > 0;
        ties -= stays_as_tie;
        return prefix.low >= left_out && !stays_as_tie;
      });
      family.prefixes.shrink_to_fit();
      count(family);
    }
    erase_if(families, [](const Family<Total>& family) { return family.prefixes.empty(); });
  }

  Total least_low() const {
    Total least = left_out;
    for (const Family<Total>& family : families) {
      for (const Prefix<Total>& prefix : family.prefixes)
        least = std::min(least, prefix.low);
    }
    return least;
  }

  static uint64_t hash_of(const std::vector<Box>& boxes) {
    uint64_t hash = 0;
    for (Box box : boxes)
      hash += row_salt(box);
    return hash;
  }

  // Call it once the layer is whole, and before `find`.
  void index() {
    size_t slots = 2;
    while (slots < 2 * families.size())
      slots *= 2;
    slots_.assign(slots, {0, NONE});
    for (uint32_t place = 0; place < families.size(); place++) {
      const uint64_t hash = hash_of(families[place].boxes);
      size_t slot = hash % slots;
      while (slots_[slot].second != NONE)
        slot = (slot + 1) % slots;
      slots_[slot] = {hash, place};
    }
  }

  // The place of the family that has these boxes but for one, or NONE. Sets are compared whole.
  uint32_t find(const std::vector<Box>& boxes, uint64_t hash, size_t missing) const {
    hash -= row_salt(boxes[missing]);
    const size_t mask = slots_.size() - 1;
    for (size_t slot = hash & mask; slots_[slot].second != NONE; slot = (slot + 1) & mask) {
      if (slots_[slot].first != hash)
        continue;
      const std::vector<Box>& theirs = families[slots_[slot].second].boxes;
      const auto gap = theirs.begin() + missing;
      if (std::equal(theirs.begin(), gap, boxes.begin()) && std::equal(gap, theirs.end(), boxes.begin() + missing + 1))
        return slots_[slot].second;
    }
    return NONE;
  }

 private:
  // What the allocator, the index and the list of families take besides.
  static constexpr size_t BYTES_A_FAMILY = 200;
  static constexpr size_t BYTES_A_PREFIX = 120;

  template <class Item, class Test>
  static void erase_if(std::vector<Item>& items, Test test) {
    items.erase(std::remove_if(items.begin(), items.end(), test), items.end());
  }

  void count(const Family<Total>& family) {
    size_ += family.prefixes.size();
    bytes_ += family.prefixes.empty() ? 0 : BYTES_A_FAMILY + family.boxes.size() * sizeof(Box);
    for (const Prefix<Total>& prefix : family.prefixes)
      bytes_ += BYTES_A_PREFIX + prefix.bytes();
  }

  size_t size_ = 0;
  size_t bytes_ = 0;
  std::vector<std::pair<uint64_t, uint32_t>> slots_;  // a hash and a place
};

}  // namespace boxwise::orders
