// The branch and bound, as one thread runs it.
#pragma once

#include <limits>
#include <optional>

#include "budgets.hpp"
#include "closed_forms.hpp"
#include "dominance.hpp"
#include "memo.hpp"
#include "orbits.hpp"
#include "ranking.hpp"
#include "survey.hpp"
#include "team.hpp"

namespace boxwise {

// One pass of the search over a state: exact, or with `width` a beam that tries only so many boxes a state.
// A beam's "exact" values are the totals of real policies, and its bounds are guesses: it has its own memo.
template <class Total>
struct Pass {
  Memo<Total>* memo;
  uint32_t width;
  uint64_t allowance;  // the work after which the pass gives up
  uint32_t most_depth;
  bool shared;  // whether other threads run the same pass
  std::function<bool()> must_hurry;
};

template <class Table>
class Search {
  using Total = typename Table::Total;

 public:
  uint64_t work = 0;                // roughly nanoseconds, but the same in every run
  std::atomic<uint64_t> states{0};  // surveyed so far; read by the watching thread
  Known<Total> best_at_root;        // the best box that the last pass found at its top, even if it did not end

  Search(const Facts<Table>& facts, Team& team, Scratch::Allowance& allowance)
      : facts_(facts),
        table_(facts.table),
        rules_(facts.rules),
        team_(team),
        scratch_(allowance),
        survey_(facts),
        splitter_(facts.table),
        closed_forms_(facts),
        marks_(table_.arity) {}

  // The state's optimum, or a lower bound of at least `cut`. Throws Stopped if the pass must end first.
  Known<Total> run(const Pass<Total>& pass, const State& state, Total cut, const Generators& symmetries) {
    pass_ = &pass, memo_ = pass.memo, cursor_ = &cursors_[pass.width > 0];
    work = 0, depth_ = 0, best_at_root = {};
    Lineage lineage(symmetries, table_.width);
    Known<Total> known;
    return closed_forms_.settle(state, known) ? known : solve(state, table_.mass_of(state), 0, cut, lineage);
  }

 private:
  static constexpr Total PROBE = 0;  // a cut that any bound meets: the state is surveyed and no more
  static constexpr uint32_t FIRST_BATCH = 16, BATCH = 32, ONLY_BATCH = 64;
  static constexpr uint32_t SYMMETRY_ROWS = 8, CLAIM_ROWS = 12, KEPT_SPLIT_ROWS = 256;

  struct Move {
    Box box;
    Total low;
    double rank;
    Split<Total> split;
  };

  // The search of one state.
  struct Node {
    const State& state;
    Total mass, cut;
    Lineage& lineage;
    Total floor;        // proved: the optimum is at least this
    Known<Total> best;  // the best way on that was found
    Total rest;         // the least bound of a box that did not beat it
    Shape<Total> shape;
    // Boxes that another thread was on. They wait in the part of the list that is already read.
    Candidate<Total>*deferred = nullptr, *deferred_end = nullptr;

    uint64_t name(Box box) const { return mix(state.hash + box); }
    Total limit() const { return std::min(cut, best.low); }
  };

  Known<Total> solve(const State& state, Total mass, Total floor, Total cut, Lineage& lineage) {
    Known<Total> known;
    if (rules_.memo && memo_->find(state, known) && (known.exact || known.low >= cut)) return known;
    if (depth_ || cut != PROBE) check_in();  // a probe at the top is one survey, and gives the first bound
    depth_++;
    known = expand(state, mass, std::max(floor, known.low), cut, lineage);
    depth_--;
    if (rules_.memo) memo_->store(state, known, *cursor_);
    return known;
  }

  Known<Total> expand(const State& state, Total mass, Total floor, Total cut, Lineage& lineage) {
    Total stop = table_.stop_total(state.level, mass);
    Node node{state, mass, cut, lineage, floor, {stop, true, STOP}, table_.infinite, {}};
    if (closed_forms_.suits_enders(state)) {
      Known<Total> known = closed_forms_.try_enders(state, mass);
      work += 2 * state.size * state.size;
      // A probe is content only if an ender gave the bound: otherwise the survey will give a better one.
      if (known.exact || (cut == PROBE ? known.box != STOP : known.low >= cut)) return known;
    }
    Total least = survey_.take(state, mass);
    states.store(states.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
    work += 200 + uint64_t(table_.padded_width) * state.size / 4;
    node.shape = survey_.shape();
    if (least < node.limit() || cut == PROBE) node.floor = std::max(floor, survey_.floor(state, mass));
    if (least < node.limit() && !is_decided(node)) {
      try_candidates(node);
    } else {
      node.rest = least;
    }
    if (node.best.low <= std::max(node.rest, node.floor)) return node.best;
    return {std::max(node.rest, node.floor), false, STOP};
  }

  bool is_decided(const Node& node) const { return rules_.floor && node.floor >= node.limit(); }

  // Goes through the boxes in batches, least bound first.
  void try_candidates(Node& node) {
    Scratch::Frame frame(scratch_);
    uint32_t count;
    Candidate<Total>* next = survey_.list(node.limit(), scratch_, count, node.rest);
    Candidate<Total>* end = next + count;
    work += 5 * count;
    if (count > 4 && node.state.size >= SYMMETRY_ROWS && !node.lineage.known_trivial())
      end = keep_one_an_orbit(node, next, end);
    size_t batch = pass_->width ? FIRST_BATCH + 6 * pass_->width : end - next <= ONLY_BATCH ? ONLY_BATCH : FIRST_BATCH;
    if (size_t(end - next) > batch) {
      std::partial_sort(next, next + batch, end);
      if (pass_->width) end = next + batch;
    }
    scratch_.keep_until(end);
    Admitted<Table> admitted(facts_, node.state, end - next, marks_, scratch_);
    node.deferred = node.deferred_end = next;
    for (size_t batches = 0; next != end && !is_decided(node); batches++, batch = BATCH) {
      if (batches == 1) end = drop_hopeless(node, next, end), std::sort(next, end);
      Candidate<Total>* batch_end = next + std::min<size_t>(batch, end - next);

      try_batch(node, next, batch_end, admitted);
      next = batch_end;
    }
    try_deferred(node, true);
    if (is_decided(node)) node.rest = 0;
  }

  // A box that another thread has finished is quick to go over, and may lower the limit for the rest.
  // With nothing else to do, this thread joins in on unfinished ones too.
  void try_deferred(Node& node, bool joins) {
    for (; node.deferred != node.deferred_end && !is_decided(node); node.deferred++) {
      if (!joins && team_.is_claimed(node.name(node.deferred->box))) return;
      try_move(node, {node.deferred->box, node.deferred->low, 0, {}});
    }
  }

  Candidate<Total>* keep_one_an_orbit(Node& node, Candidate<Total>* begin, Candidate<Total>* end) {
    Orbits orbits(node.lineage.generators(), node.state, table_.width);
    return std::remove_if(begin, end, [&](const auto& candidate) { return !orbits.is_first(candidate.box); });
  }

  bool is_hopeless(Node& node, Total low) const {
    if (low < node.limit()) return false;
    return node.rest = std::min(node.rest, low), true;
  }

  Candidate<Total>* drop_hopeless(Node& node, Candidate<Total>* begin, Candidate<Total>* end) const {
    return std::remove_if(begin, end, [&](const auto& candidate) { return is_hopeless(node, candidate.low); });
  }

  void try_batch(Node& node, const Candidate<Total>* next, const Candidate<Total>* end, Admitted<Table>& admitted) {
    Scratch::Frame frame(scratch_);
    Move *moves = scratch_.take<Move>(end - next), *moves_end = moves;
    // The splits of a large state are made again at need, or a deep path would hold a batch of them a level.
    bool keeps_splits = node.state.size <= KEPT_SPLIT_ROWS;
    for (; next != end; next++) {
      if (is_hopeless(node, next->low)) continue;
      std::optional<Scratch::Frame> passing;
      if (!keeps_splits) passing.emplace(scratch_), check_in();
      Move move{next->box, next->low, 0, splitter_.split(node.state, next->box, scratch_)};
      if (!admitted.admit(move.box, move.split) || is_hopeless(node, bound_children(node, move))) continue;
      move.rank = rank_box(table_, table_.cost[move.box] * node.mass, move.split, node.shape.cheapest);
      if (!keeps_splits) move.split = {};
      *moves_end++ = move;
    }
    std::sort(moves, moves_end, [](const Move& a, const Move& b) { return a.rank < b.rank; });
    if (pass_->width) moves_end = std::min(moves_end, moves + pass_->width);
    bool claims = pass_->shared && node.state.size >= CLAIM_ROWS;
    for (Move* move = moves; move != moves_end && !is_decided(node); move++) {
      if (claims) try_deferred(node, false);
      if (is_hopeless(node, move->low)) continue;
      if (claims && !team_.claim(node.name(move->box))) {
        *node.deferred_end++ = {move->low, move->box};
        continue;
      }
      try_move(node, *move);
      if (claims) team_.release(node.name(move->box));
    }
  }

  Total bound_children(const Node& node, Move& move) {
    Total total = table_.cost[move.box] * node.mass;
    for (auto& child : move.split) {
      Known<Total> known;
      if (!closed_forms_.settle(child.state, known)) {
        known.low = survey_.bound(child.state, node.shape);
        memo_->prefetch(child.state);
      }
      child.low = known.low, child.exact = child.surveyed = known.exact, total += known.low;
    }
    work += 50 + 8 * node.state.size;
    return move.low = std::max(move.low, total);
  }

  void try_move(Node& node, Move move) {
    if (is_hopeless(node, move.low)) return;
    Scratch::Frame frame(scratch_);
    if (!move.split.children) move.split = splitter_.split(node.state, move.box, scratch_), bound_children(node, move);
    Total opening = table_.cost[move.box] * node.mass;
    Lineage lineage(node.lineage, move.box);
    Total total = raise_children(Account<Total>(move.split, opening), node.limit(), lineage);
    if (total < node.limit()) {
      node.best = {total, true, move.box};
      if (depth_ == 1) best_at_root = node.best;
    } else {
      node.rest = std::min(node.rest, total);
    }
    // Even with this box for free, the children's totals would be paid.
    if (rules_.parts && !pass_->width) node.floor = std::max(node.floor, total - opening);
  }

  // The box's total, or a bound that reaches the limit: by the memo, then a probe of each child, then search.
  Total raise_children(Account<Total> account, Total limit, Lineage& lineage) {
    bool greedy = pass_->width == 1;
    account.each_unsurveyed(limit, [&](Child<Total>& child) {
      Known<Total> known;
      if (rules_.memo && memo_->find(child.state, known)) account.learn(child, known);
      work += 40;
    });
    auto search = [&](const Child<Total>& child, Total cut) {
      return solve(child.state, child.mass, child.low, rules_.budgets || cut == PROBE ? cut : table_.infinite, lineage);
    };
    if (rules_.probes && !greedy && account.open_count() > 1) {
      account.each_unsurveyed(limit, [&](Child<Total>& child) { account.learn(child, search(child, PROBE)); });
    }
    // Huffman's bound is nearly tight on large weighted sets, so there the small children must give more.
    double boost = table_.identify && !table_.equal_masses ? 2.5 : 1;
    account.settle(limit, rules_.shares && !greedy ? boost : std::numeric_limits<double>::infinity(), search);
    return account.total;
  }

  // Where a thread may be stopped or paused. It holds nothing of the memo here.
  void check_in() {
    if (team_.halted() || work >= pass_->allowance || depth_ > pass_->most_depth) throw Stopped();
    if (memo_->crowded()) team_.meet([&] { memo_->make_room(pass_->must_hurry); });
  }

  const Facts<Table>& facts_;
  const Table& table_;
  const Rules rules_;
  Team& team_;
  Scratch scratch_;
  Survey<Table> survey_;
  Splitter<Table> splitter_;
  ClosedForms<Table> closed_forms_;
  Marks marks_;
  const Pass<Total>* pass_ = nullptr;
  Memo<Total>* memo_ = nullptr;
  typename Memo<Total>::Cursor cursors_[2], *cursor_ = nullptr;
  uint32_t depth_ = 0;
};

}  // namespace boxwise
