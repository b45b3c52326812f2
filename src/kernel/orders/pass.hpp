#pragma once

#include <new>
#include <tuple>

#include "orders/layer.hpp"
#include "orders/queue.hpp"
#include "orders/record.hpp"
#include "orders/trail.hpp"

namespace boxwise::orders {

// Grows prefixes a box at a time, and keeps at most so many of each length. All prefixes of one set of boxes are
// judged together, since they share their leaves and can dominate each other.
template <class Total>
class Pass {
 public:
  // As a width, it keeps every prefix, and the trail is a proof.
  static constexpr size_t AS_PROOF = SIZE_MAX / 2;

  Trail trail;

  Pass(Appraiser<Total>& appraiser, Record<Total>& record, const Task& task, size_t width)
      : appraiser_(appraiser), record_(record), task_(task), width_(width), queue_(appraiser) {}

  // False if memory was short.
  bool run() {
    try {
      extend_layers();
    } catch (const std::bad_alloc&) {
      return false;
    }
    return !lacked_memory_;
  }

 private:
  static constexpr size_t MOST_RIVALS = 64;   // for one set of boxes; more would cost more to test than they save
  static constexpr size_t MOST_QUEUED = 256;  // with more boxes, `queue` costs too much for a pass to get anywhere

  struct Candidate {
    Extension<Total> extension;
    Box box;
    Total low;
    Total high;
  };

  struct Rival {
    Promise<Total> promise;
    Total high;
    uint32_t step;
    uint32_t parent_step;
  };

  // A prefix whose bound is at least this is not worth keeping.
  Total cut() const { return std::min(task_.bound ? record_.high : INFINITE<Total>, longer_.left_out); }

  void extend_layers() {
    start();
    Total left_out = INFINITE<Total>;
    while (layer_.size() > 0 && !record_.look()) {
      layer_.index();
      for (uint32_t place = 0; place < layer_.families.size(); place++)
        extend_family(place);
      if (record_.must_stop())
        return;
      for (const Family<Total>& family : layer_.families) {
        for (const Prefix<Total>& prefix : family.prefixes)
          trail.mark_extended(prefix.step);
      }
      longer_.narrow_to(width_);
      layer_ = std::exchange(longer_, {});
      left_out = std::min(left_out, layer_.left_out);
      record_.prove(std::min(left_out, layer_.least_low()));
    }
  }

  void start() {
    appraiser_.grouper.start(leaves_.groups);
    appraiser_.find_rest({}, leaves_.groups, rest_);
    appraiser_.appraise(rest_, STOP, leaves_);
    if (leaves_.is_hopeless)
      return record_.prove(INFINITE<Total>);
    const Prefix<Total> nothing = Extender<Total>::nothing(appraiser_.masses.size());
    Prefix<Total> empty = extender_.build({&nothing, 0}, leaves_);
    empty.step = 0;
    record_.prove(empty.low);
    if (empty.low < cut() && appraiser_.longest > 0)
      layer_.add({{}, {std::move(empty)}});
  }

  // Each longer set is handled by the first family that leads to it.
  void extend_family(uint32_t place) {
    if (record_.must_stop())
      return;
    const std::vector<Box>& opened = layer_.families[place].boxes;
    appraiser_.grouper.start(groups_);
    for (Box box : opened) {
      appraiser_.grouper.split(groups_, box, leaves_.groups);
      std::swap(groups_, leaves_.groups);
    }
    appraiser_.find_rest(opened, groups_, rest_);
    record_.work += appraiser_.masses.size() * appraiser_.costs.size();
    const uint64_t hash = Layer<Total>::hash_of(opened);
    for (Box box : rest_.boxes) {
      boxes_ = opened;
      boxes_.insert(std::upper_bound(boxes_.begin(), boxes_.end(), box), box);
      if (!gather_candidates(place, hash + row_salt(box)))
        continue;
      appraiser_.grouper.split(groups_, box, leaves_.groups);
      appraiser_.appraise(rest_, box, leaves_);
      record_.states += candidates_.size();
      record_.work += appraiser_.masses.size() * appraiser_.work_a_row();
      if (!leaves_.is_hopeless)
        judge_candidates();
      if (record_.must_stop())
        return;
    }
  }

  // Finds all ways to `boxes_`. False if one is from a family before this one.
  bool gather_candidates(uint32_t first_place, uint64_t hash) {
    ways_.clear();
    record_.work += boxes_.size();
    for (size_t missing = boxes_.size(); missing-- > 0;) {
      const uint32_t place = layer_.find(boxes_, hash, missing);
      if (place < first_place)
        return false;
      if (place != NONE)
        ways_.emplace_back(place, boxes_[missing]);
    }
    candidates_.clear();
    for (const auto& [place, box] : ways_) {
      for (const Prefix<Total>& prefix : layer_.families[place].prefixes)
        candidates_.push_back({{&prefix, appraiser_.costs[box]}, box, 0, 0});
    }
    return true;
  }

  void judge_candidates() {
    bound_candidates();
    Family<Total> family;
    rival_count_ = 0;
    has_longer_rest_ = false;
    for (const Candidate& candidate : candidates_) {
      if (candidate.low >= cut() || record_.must_stop())
        break;
      const uint32_t parent_step = candidate.extension.prefix->step;
      const uint32_t rival = find_rival(candidate);
      if (rival != NONE) {
        if (width_ == AS_PROOF)
          trail.add(parent_step, candidate.box, rival);
        continue;
      }
      Prefix<Total> prefix = extender_.build(candidate.extension, leaves_);
      prefix.step = trail.add(parent_step, candidate.box);
      record_.work += 4 * appraiser_.masses.size();
      add_rival(candidate, prefix);
      prefix.low += delay(prefix);
      if (prefix.low < cut())
        family.prefixes.push_back(std::move(prefix));
    }
    if (family.prefixes.empty())
      return;
    family.boxes = boxes_;
    longer_.add(std::move(family));
    keep_within_limits();
  }

  // Leaves those that are below the cut, so that a candidate comes after any that can dominate it.
  void bound_candidates() {
    size_t kept = 0;
    for (Candidate candidate : candidates_) {
      record_.work += 2 * leaves_.size() + 1;
      if (record_.must_stop())
        break;
      candidate.low = extender_.total(candidate.extension, leaves_, leaves_.lows);
      if (candidate.low >= cut())
        continue;
      candidate.high = extender_.total(candidate.extension, leaves_, leaves_.highs);
      if (leaves_.surely_fits && candidate.high < record_.high) {
        record_.high = candidate.high;
        record_.prefix = trail.boxes(candidate.extension.prefix->step);
        record_.prefix.push_back(candidate.box);
      }
      if (boxes_.size() < appraiser_.longest)
        candidates_[kept++] = candidate;
    }
    candidates_.resize(kept);
    std::sort(candidates_.begin(), candidates_.end(), [this](const Candidate& one, const Candidate& other) {
      if (one.low != other.low || one.high != other.high)
        return std::tie(one.low, one.high) < std::tie(other.low, other.high);
      return trail.is_before(one.extension.prefix->step, other.extension.prefix->step);
    });
  }

  // A tie goes to the prefix that is first in the dictionary. Two prefixes of one set differ before their last boxes.
  uint32_t find_rival(const Candidate& candidate) {
    for (size_t place = 0; place < rival_count_; place++) {
      const Rival& rival = rivals_[place];
      if (rival.high > candidate.high)
        continue;
      record_.work += leaves_.size();
      const Total margin = extender_.total(candidate.extension, leaves_, rival.promise.worths) - rival.promise.total;
      if (margin > 0 || (margin == 0 && trail.is_before(rival.parent_step, candidate.extension.prefix->step)))
        return rival.step;
    }
    return NONE;
  }

  void add_rival(const Candidate& candidate, const Prefix<Total>& prefix) {
    if (!task_.dominance || rival_count_ == MOST_RIVALS)
      return;
    rivals_.resize(std::max(rivals_.size(), rival_count_ + 1));
    Rival& rival = rivals_[rival_count_++];
    extender_.make_promise(prefix, leaves_, rival.promise);
    rival.high = candidate.high;
    rival.step = prefix.step;
    rival.parent_step = candidate.extension.prefix->step;
  }

  Total delay(const Prefix<Total>& prefix) {
    if (!task_.queue || appraiser_.stopping != Stopping::PRICED || rest_.boxes.size() > MOST_QUEUED)
      return 0;
    if (!std::exchange(has_longer_rest_, true)) {
      appraiser_.find_rest(boxes_, leaves_.groups, longer_rest_);
      record_.work += appraiser_.masses.size() * longer_rest_.boxes.size();
    }
    return queue_.delay(prefix, leaves_, longer_rest_);
  }

  void keep_within_limits() {
    if (longer_.size() > 2 * width_)
      longer_.narrow_to(width_);
    if (layer_.bytes() + longer_.bytes() + trail.bytes() <= task_.memory_bytes && !trail.is_nearly_full())
      return;
    if (width_ == AS_PROOF)
      throw std::bad_alloc();
    lacked_memory_ = true;
    width_ = std::clamp<size_t>((layer_.size() + longer_.size()) / 3, 1,
                                width_);  // so that this layer and twice the next fit
    longer_.narrow_to(width_);
  }

  Appraiser<Total>& appraiser_;
  Record<Total>& record_;
  const Task& task_;
  size_t width_;
  bool lacked_memory_ = false;
  Extender<Total> extender_;
  Queue<Total> queue_;
  Layer<Total> layer_;
  Layer<Total> longer_;

  // Of the family that is being extended.
  Groups groups_;
  Rest<Total> rest_;

  // Of the longer set that is being judged.
  std::vector<Box> boxes_;
  Leaves<Total> leaves_;
  Rest<Total> longer_rest_;
  bool has_longer_rest_ = false;
  std::vector<std::pair<uint32_t, Box>> ways_;  // a family's place, and the box that it lacks
  std::vector<Candidate> candidates_;
  std::vector<Rival> rivals_;  // those past the count only keep their memory
  size_t rival_count_ = 0;
};

}  // namespace boxwise::orders
