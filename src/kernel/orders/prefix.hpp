#pragma once

#include "orders/leaves.hpp"

namespace boxwise::orders {

// A group on a prefix's way whose choice between stopping and going on is still open. It pays the lesser of `stop` and
// of `paid` plus all that lies in it.
template <class Total>
struct Choice {
  Total stop;
  Total paid;
  Total mass;       // of the rows whose innermost choice this is
  uint32_t parent;  // an earlier choice
};

constexpr uint32_t SETTLED = 0;  // no choice: it collects the rows whose total is known, and counts for nothing
constexpr uint32_t WHOLE = 1;    // the choice that holds all others, and never stops

// The total of the orders that start with a prefix, as a function of its leaves' worths. The groups whose choice is the
// same whatever follows are summed away, so that it is quick to evaluate.
template <class Total>
struct Prefix {
  std::vector<Choice<Total>> choices;
  std::vector<uint32_t> homes;  // each row's innermost choice
  Total low;
  uint32_t step;  // in the trail

  size_t bytes() const { return sizeof(*this) + choices.size() * sizeof(choices[0]) + homes.size() * sizeof(homes[0]); }
};

// A prefix and the cost of one more box. That is enough to evaluate the longer prefix, and most are never built.
template <class Total>
struct Extension {
  const Prefix<Total>* prefix;
  Total cost;
};

// A prefix of the same boxes whose total at these worths is at least `total` is no better than the promise's maker.
template <class Total>
struct Promise {
  std::vector<Total> worths;
  Total total;
};

// Evaluates and builds prefixes.
template <class Total>
class Extender {
 public:
  static Prefix<Total> nothing(uint32_t height) {
    const Choice<Total> never_stops{INFINITE<Total>, 0, 0, SETTLED};
    return {{never_stops, never_stops}, std::vector<uint32_t>(height, WHOLE), 0, NONE};
  }

  Total total(const Extension<Total>& extension, const Leaves<Total>& leaves, const std::vector<Total>& worths) {
    go_on(extension, leaves, worths, lows_);
    return lows_[WHOLE];
  }

  Prefix<Total> build(const Extension<Total>& extension, const Leaves<Total>& leaves) {
    go_on(extension, leaves, leaves.lows, lows_);
    go_on(extension, leaves, leaves.highs, highs_);
    count_open_leaves(*extension.prefix, leaves);
    keep_open_choices(extension);

    std::vector<uint32_t> homes(extension.prefix->homes.size(), SETTLED);
    for (size_t leaf = 0; leaf < leaves.size(); leaf++) {
      uint32_t home = new_places_[extension.prefix->homes[leaves.first_rows[leaf]]];
      if (home == SETTLED)
        continue;
      if (leaves.lows[leaf] == leaves.highs[leaf]) {
        choices_[home].paid += leaves.lows[leaf];
        continue;
      }
      if (leaves.stops[leaf] == leaves.highs[leaf] && !has_one_leaf_[home])
        home = add_choice({leaves.stops[leaf], 0, 0, home}, true);
      choices_[home].mass += leaves.masses[leaf];
      const Group& group = leaves.groups.list[leaf];
      for (uint32_t place = group.begin; place < group.end; place++)
        homes[leaves.groups.rows[place]] = home;
    }
    return {choices_, std::move(homes), lows_[WHOLE], NONE};
  }

  // A leaf is tested at its low plus its stake, which is cut to the margin of each choice that holds it.
  void make_promise(const Prefix<Total>& prefix, const Leaves<Total>& leaves, Promise<Total>& promise) {
    go_on({&prefix, 0}, leaves, leaves.lows, lows_);
    margins_.assign({0, INFINITE<Total>});
    for (size_t place = WHOLE + 1; place < prefix.choices.size(); place++) {
      const Choice<Total>& choice = prefix.choices[place];
      margins_.push_back(std::min(margins_[choice.parent], choice.stop - lows_[place]));
    }
    promise.worths = leaves.lows;
    promise.total = lows_[WHOLE];
    for (size_t leaf = 0; leaf < leaves.size(); leaf++) {
      const Total margin = margins_[prefix.homes[leaves.first_rows[leaf]]];
      const Total stake = std::min(margin, leaves.highs[leaf] - leaves.lows[leaf]);
      promise.worths[leaf] += stake;
      promise.total += stake;
    }
  }

 private:
  // What each choice pays if it goes on.
  static void go_on(const Extension<Total>& extension, const Leaves<Total>& leaves, const std::vector<Total>& worths,
                    std::vector<Total>& going) {
    const Prefix<Total>& prefix = *extension.prefix;
    going.resize(prefix.choices.size());
    for (size_t place = 0; place < going.size(); place++)
      going[place] = prefix.choices[place].paid + prefix.choices[place].mass * extension.cost;
    for (size_t leaf = 0; leaf < leaves.size(); leaf++)
      going[prefix.homes[leaves.first_rows[leaf]]] += worths[leaf];
    for (size_t place = going.size() - 1; place > WHOLE; place--)
      going[prefix.choices[place].parent] += std::min(prefix.choices[place].stop, going[place]);
  }

  // A leaf is open if its worth is not known, and may still bear on the total.
  void count_open_leaves(const Prefix<Total>& prefix, const Leaves<Total>& leaves) {
    open_leaves_.assign(prefix.choices.size(), 0);
    for (size_t leaf = 0; leaf < leaves.size(); leaf++)
      open_leaves_[prefix.homes[leaves.first_rows[leaf]]] += leaves.lows[leaf] < leaves.highs[leaf];
    for (size_t place = prefix.choices.size() - 1; place > WHOLE; place--) {
      if (prefix.choices[place].stop <= lows_[place])
        open_leaves_[place] = 0;
      open_leaves_[prefix.choices[place].parent] += open_leaves_[place];
    }
  }

  void keep_open_choices(const Extension<Total>& extension) {
    const std::vector<Choice<Total>>& before = extension.prefix->choices;
    choices_.clear();
    has_one_leaf_.clear();
    new_places_.assign(before.size(), SETTLED);
    add_choice(before[SETTLED], false);
    new_places_[WHOLE] = add_choice(before[SETTLED], false);
    choices_[WHOLE].paid = before[WHOLE].paid + before[WHOLE].mass * extension.cost;
    for (size_t place = WHOLE + 1; place < before.size(); place++) {
      const Choice<Total>& choice = before[place];
      const uint32_t parent = new_places_[choice.parent];
      const Total paid = choice.paid + choice.mass * extension.cost;
      if (parent == SETTLED)
        continue;
      if (open_leaves_[place] == 0) {
        choices_[parent].paid += std::min(choice.stop, lows_[place]);
      } else if (choice.stop >= highs_[place] || has_one_leaf_[parent]) {  // it never stops, or its parent does first
        choices_[parent].paid += paid;
        new_places_[place] = parent;
      } else {
        new_places_[place] = add_choice({choice.stop, paid, 0, parent}, open_leaves_[place] == 1);
      }
    }
  }

  uint32_t add_choice(const Choice<Total>& choice, bool has_one_leaf) {
    choices_.push_back(choice);
    has_one_leaf_.push_back(has_one_leaf);
    return choices_.size() - 1;
  }

  // By the choices of the shorter prefix.
  std::vector<Total> lows_;
  std::vector<Total> highs_;
  std::vector<uint32_t> open_leaves_;
  std::vector<uint32_t> new_places_;
  // By those of the longer.
  std::vector<Choice<Total>> choices_;
  std::vector<uint8_t> has_one_leaf_;  // the choices inside such a one never matter
  std::vector<Total> margins_;
};

}  // namespace boxwise::orders
