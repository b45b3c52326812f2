#pragma once

#include <algorithm>
#include <cstring>
#include <tuple>
#include <vector>

#include "orders/leaves.hpp"
#include "table/hash.hpp"

namespace boxwise::min_sum {

// The last step of a prefix.
struct Step {
  uint32_t parent;  // a place in the layer before, which is in the dictionary's order
  Box box;

  bool operator<(const Step& other) const { return std::tie(parent, box) < std::tie(other.parent, other.box); }
};

// The prefixes of one length that have the least bounds. A prefix's *key* is its useful boxes, a bit each.
template <class Total>
class Layer {
 public:
  using Key = std::vector<uint64_t>;

  struct Prefix {
    Total paid;
    Total low;
    Step step;

    bool beats(const Prefix& other) const { return std::tie(paid, step) < std::tie(other.paid, other.step); }
  };

  Total left_out = orders::INFINITE<Total>;  // the least bound of a prefix that it had no room for

  Layer(size_t width, size_t key_words) : width_(width), key_words_(key_words), slots_(16, NONE) {}

  // It holds up to twice its width, in lists that double when they grow, beside an index and a list of bounds.
  static size_t bytes_a_width(size_t key_words) {
    return 4 * (sizeof(Prefix) + 8 * key_words) + 32 + 2 * sizeof(Total);
  }

  // The prefix that was added last with this key, if any. Keys are compared whole.
  Prefix* find(const Key& key) {
    const uint32_t place = slot_of(key.data());
    return place == NONE ? nullptr : &prefixes_[place];
  }

  void add(const Prefix& prefix, const Key& key) {
    slot_of(key.data()) = prefixes_.size();
    prefixes_.push_back(prefix);
    keys_.insert(keys_.end(), key.begin(), key.end());
    if (prefixes_.size() == 2 * width_) {
      narrow();
      index(slots_.size());
    } else if (2 * prefixes_.size() > slots_.size()) {
      index(2 * slots_.size());
    }
  }

  Total least_low() const {
    Total least = left_out;
    for (const Prefix& prefix : prefixes_)
      least = std::min(least, prefix.low);
    return least;
  }

  // The steps that fit and whose bounds are below the cut, in the dictionary's order. The layer is spent afterwards.
  std::vector<Step> finish(Total cut) {
    narrow();
    std::vector<Step> steps;
    steps.reserve(prefixes_.size());
    for (const Prefix& prefix : prefixes_) {
      if (prefix.low < cut)
        steps.push_back(prefix.step);
    }
    std::sort(steps.begin(), steps.end());
    return steps;
  }

 private:
  uint64_t* key_at(size_t place) { return &keys_[place * key_words_]; }

  uint32_t& slot_of(const uint64_t* key) {
    uint64_t hash = 0;
    for (size_t word = 0; word < key_words_; word++)
      hash = mix(hash + key[word]);
    const size_t mask = slots_.size() - 1;
    size_t slot = hash & mask;
    while (slots_[slot] != NONE && !std::equal(key, key + key_words_, key_at(slots_[slot])))
      slot = (slot + 1) & mask;
    return slots_[slot];
  }

  void index(size_t slots) {
    slots_.assign(slots, NONE);
    for (size_t place = 0; place < prefixes_.size(); place++)
      slot_of(key_at(place)) = place;
  }

  void narrow() {
    if (prefixes_.size() <= width_)
      return;
    std::vector<Total> lows(prefixes_.size());
    std::transform(prefixes_.begin(), prefixes_.end(), lows.begin(), [](const Prefix& prefix) { return prefix.low; });
    std::nth_element(lows.begin(), lows.begin() + width_, lows.end());
    const Total cut = lows[width_];
    left_out = std::min(left_out, cut);
    size_t ties = std::count(lows.begin(), lows.begin() + width_, cut);  // so many with that bound may stay
    size_t kept = 0;
    for (size_t place = 0; place < prefixes_.size(); place++) {
      const bool stays_as_tie = prefixes_[place].low == cut && ties > 0;
      ties -= stays_as_tie;
      if (prefixes_[place].low >= cut && !stays_as_tie)
        continue;
      std::memmove(key_at(kept), key_at(place), key_words_ * sizeof(uint64_t));
      prefixes_[kept++] = prefixes_[place];
    }
    prefixes_.resize(kept);
    keys_.resize(kept * key_words_);
  }

  const size_t width_;
  const size_t key_words_;
  std::vector<Prefix> prefixes_;
  std::vector<uint64_t> keys_;
  std::vector<uint32_t> slots_;
};

}  // namespace boxwise::min_sum
