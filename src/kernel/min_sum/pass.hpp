#pragma once

#include "min_sum/layer.hpp"
#include "min_sum/min_sum.hpp"
#include "min_sum/ranking.hpp"

namespace boxwise::min_sum {

// Grows prefixes a box at a time, and keeps at most `width` of each length. If it leaves out none whose bound is below
// the best total, it is a proof.
template <class Total>
class Pass {
 public:
  Pass(const Cover<Total>& cover, const Envelope<Total>& envelope, orders::Record<Total>& record, const Task& task)
      : cover_(cover),
        envelope_(envelope),
        record_(record),
        task_(task),
        walk_(cover, record.work),
        key_(key_words(cover)) {}

  // The greatest width that fits in so many bytes.
  static size_t widest(const Cover<Total>& cover, size_t bytes) {
    const size_t longest = std::min(cover.width(), cover.height());
    const size_t width = bytes / (Layer<Total>::bytes_a_width(key_words(cover)) + longest * sizeof(Step));
    return std::clamp<size_t>(width, 1, NONE / 4);
  }

  void run(size_t width) {
    ranking_.rank(cover_, walk_.now, record_.work);
    record_.prove(bound(ranking_, walk_.now, UNLIMITED));
    trail_ = {{{NONE, STOP}}};
    Total left_out = orders::INFINITE<Total>;
    while (!trail_.back().empty() && !record_.is_proved()) {
      Layer<Total> layer(width, key_.size());
      for (uint32_t place = 0; place < trail_.back().size(); place++) {
        go_to(place);
        extend(place, layer);
        if (record_.must_stop())
          return;
      }
      record_.prove(std::min(left_out, layer.least_low()));
      trail_.push_back(layer.finish(record_.high));
      left_out = std::min(left_out, layer.left_out);
    }
  }

 private:
  using Prefix = typename Layer<Total>::Prefix;

  static constexpr Pace<Total> UNLIMITED{1, 0};

  static size_t key_words(const Cover<Total>& cover) { return cover.width() / 64 + 1; }

  // Takes the walk to a prefix of the last layer. Neighbours in the dictionary share most of their way.
  void go_to(uint32_t place) {
    size_t length = trail_.size() - 1;
    places_.resize(length + 1, NONE);
    for (; length > 0 && places_[length] != place; length--) {
      places_[length] = place;
      place = trail_[length][place].parent;
    }
    while (walk_.boxes.size() > length)
      walk_.close_last();
    while (++length < trail_.size())
      walk_.open(trail_[length][places_[length]].box);
  }

  Total bound(const Ranking<Total>& ranking, const Standing<Total>& standing, Pace<Total> top) const {
    return task_.bound ? ranking.bound(standing, task_.pace ? top : UNLIMITED, envelope_) : standing.paid;
  }

  // No optimal order goes on more slowly than all useful boxes together, or than one with its own rows.
  Pace<Total> least_pace() const {
    Pace<Total> together{walk_.now.left, 0};
    Pace<Total> surest{0, 1};
    for (const auto& [pace, box] : ranking_.entries) {
      together.cost += pace.cost;
      surest = std::max(surest, {cover_.own_gains[box], pace.cost});
    }
    return std::max(together, surest);
  }

  void extend(uint32_t place, Layer<Total>& layer) {
    record_.states++;
    ranking_.rank(cover_, walk_.now, record_.work);
    const Pace<Total> least = task_.pace ? least_pace() : Pace<Total>{0, 1};
    for (const auto& [pace, box] : ranking_.entries) {
      if (pace < least || record_.must_stop())
        return;
      if (task_.exchange && walk_.belongs_earlier(box))
        continue;
      // This bound holds for the slower boxes too.
      if (bound(ranking_, walk_.now, pace) >= std::min(record_.high, layer.left_out))
        return;
      add_step({place, box}, layer);
    }
  }

  void add_step(Step step, Layer<Total>& layer) {
    walk_.look_past(step.box, next_);
    if (next_.left == 0) {
      offer(step.box);
      return;
    }
    std::fill(key_.begin(), key_.end(), 0);
    for (Box box = 0; box < cover_.width(); box++)
      key_[box / 64] |= uint64_t{next_.gains[box] > 0} << box % 64;
    record_.work += 2 * cover_.width();

    Prefix prefix{next_.paid, 0, step};
    Prefix* rival = task_.dominance ? layer.find(key_) : nullptr;
    if (rival && rival->beats(prefix))
      return;
    next_ranking_.rank(cover_, next_, record_.work);
    prefix.low = bound(next_ranking_, next_, walk_.pace_of(step.box));
    if (rival) {
      *rival = prefix;
    } else if (prefix.low < std::min(record_.high, layer.left_out)) {
      layer.add(prefix, key_);
    }
  }

  void offer(Box last) {
    if (next_.paid >= record_.high)
      return;
    record_.high = next_.paid;
    record_.prefix = walk_.boxes;
    record_.prefix.push_back(last);
  }

  const Cover<Total>& cover_;
  const Envelope<Total>& envelope_;
  orders::Record<Total>& record_;
  const Task& task_;
  Walk<Total> walk_;
  std::vector<std::vector<Step>> trail_;  // by length, the prefixes that were kept
  std::vector<uint32_t> places_;          // by length, where the walk is in the trail
  Ranking<Total> ranking_;
  Standing<Total> next_;
  Ranking<Total> next_ranking_;
  typename Layer<Total>::Key key_;
};

}  // namespace boxwise::min_sum
