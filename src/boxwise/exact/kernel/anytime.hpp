// Closing the gap from both sides: ever wider beams lower the cost, and ever higher cuts raise the bound.
#pragma once

#include <cmath>

#include "automorphisms.hpp"
#include "planner.hpp"
#include "runner.hpp"

namespace boxwise {

template <class Table>
class Anytime final : public Engine {
  using Total = typename Table::Total;
  static constexpr uint64_t UNLIMITED = ~uint64_t{0};
  // The first cut takes this part of the gap, and each later one is meant to multiply the work so far by GROWTH.
  static constexpr double FIRST_STEPS = 8, GROWTH = 6;
  static constexpr uint64_t PROOF_TO_BEAM = 6;  // the split of work; it grows with each beam that finds nothing

 public:
  Anytime(Input input, const Settings& settings)
      : input_(std::move(input)),
        settings_(settings),
        table_(input_),
        facts_(table_, settings.rules),
        proofs_(table_.height, free_bytes() / 3 * 2),
        guesses_(table_.height, free_bytes() / 12),
        runner_(facts_, settings.threads, free_bytes() / 4),
        all_rows_(table_.height),
        place_(table_.height) {
    std::iota(all_rows_.begin(), all_rows_.end(), 0);
    for (Row row : all_rows_) place_[input_.row_order[row]] = row;
    root_ = table_.state(all_rows_.data(), table_.height, table_.start);
  }

  const Plan& plan() const override { return plan_; }

  Status solve(const Watcher& watcher) override {
    runner_.watch_with(watcher);
    Status& status = runner_.status;
    status.low = runner_.run(proofs_, 0, root_, 0, UNLIMITED).known.low;
    adopt(guesses_, 1, runner_.run(guesses_, 1, root_, table_.infinite, UNLIMITED).known);
    if (status.low < status.high) find_symmetries();
    step_ = double(status.high - status.low) / FIRST_STEPS;
    while (status.low < status.high && !runner_.must_stop()) {
      bool beams = settings_.rules.beam && width_ < 2 * table_.width;
      beams && beam_work_ * PROOF_TO_BEAM * (1 + idle_beams_) <= proof_work_ ? lower_cost() : raise_bound();
    }
    status.states = runner_.states(), status.evictions = proofs_.evictions();
    return status;
  }

  Status bound(std::vector<Row> rows, Level level, Wide cut, const Watcher& watcher) override {
    runner_.watch_with(watcher);
    for (Row& row : rows) row = place_.at(row);
    std::sort(rows.begin(), rows.end());
    State state = table_.state(rows.data(), rows.size(), level);
    if (2 * rows.size() > table_.height) find_symmetries();
    auto outcome = runner_.run(proofs_, 0, state, std::min<Wide>(cut, table_.infinite), UNLIMITED);
    if (!outcome.ended) proofs_.find(state, outcome.known);
    Status status = runner_.status;
    return status.low = outcome.known.low, status;
  }

 private:
  // What the table leaves of the memory limit, for the two memos and the threads.
  size_t free_bytes() const {
    size_t fixed = table_.bytes() + facts_.floors.size() * sizeof(int64_t);
    return std::max(settings_.memory_bytes - std::min(fixed, settings_.memory_bytes), settings_.memory_bytes / 4);
  }

  void find_symmetries() {
    if (!settings_.rules.symmetry || std::exchange(looked_for_symmetry_, true) || runner_.must_stop()) return;
    runner_.symmetries = AutomorphismSearch<Table>(table_, [&] { return runner_.must_stop(); }).run();
    runner_.status.symmetries = runner_.symmetries.size();
  }

  uint64_t slice(uint64_t work_so_far) const { return std::max<uint64_t>(work_so_far, 1'000'000); }

  // Tries to prove the next cut. If its slice of work ends first, the memo lets the next slice resume.
  void raise_bound() {
    Status& status = runner_.status;
    if (cut_ <= status.low) {
      Total gap = status.high - status.low;
      cut_ = status.low + (1.4 * step_ < double(gap) ? Total(step_) + 1 : gap), work_before_cut_ = proof_work_;
      low_before_cut_ = status.low;
    }
    auto outcome = runner_.run(proofs_, 0, root_, std::min<Wide>(cut_, status.high), slice(2 * proof_work_));
    proof_work_ += outcome.work;
    if (outcome.ended) status.low = std::max<Wide>(status.low, outcome.known.low);
    adopt(proofs_, 0, outcome.known.exact ? outcome.known : outcome.best_at_root);
    if (outcome.ended) {
      double growth = double(proof_work_ + 100'000) / double(work_before_cut_ + 100'000);
      step_ = double(status.low - low_before_cut_) * std::clamp(std::log(GROWTH) / std::log(growth + 0.01), 0.5, 2.0);
    }
  }

  void lower_cost() {
    if (std::exchange(fresh_width_, false)) guesses_.clear(), high_before_width_ = runner_.status.high;
    auto outcome = runner_.run(guesses_, width_, root_, runner_.status.high, slice(2 * beam_work_));
    beam_work_ += outcome.work;
    adopt(guesses_, width_, outcome.known.exact ? outcome.known : outcome.best_at_root);
    if (!outcome.ended) return;
    idle_beams_ = runner_.status.high < high_before_width_ ? 0 : idle_beams_ + 1;
    width_ += (width_ + 1) / 2, fresh_width_ = true;
  }

  // Takes the policy that starts with this box, if it is better. What the memo has lost is searched again.
  void adopt(Memo<Total>& memo, uint32_t width, const Known<Total>& top) {
    Status& status = runner_.status;
    if (status.high >= 0 && (!top.exact || top.low >= status.high)) return;
    auto choose = [&](const State& state) {
      Known<Total> known = top;
      if (state.hash != root_.hash || state.size != root_.size || state.level != root_.level) {
        known = {}, memo.find(state, known);
        if (!known.exact) known = runner_.run(memo, width, state, table_.infinite, UNLIMITED).known;
      }
      return known.exact ? known.box : any_good_box(table_, state);
    };
    Plan plan;
    Total total = make_plan(table_, input_, root_, choose, plan);
    if (status.high < 0 || total < status.high) status.high = total, plan_ = std::move(plan);
  }

  const Input input_;
  const Settings settings_;
  const Table table_;
  const Facts<Table> facts_;
  Memo<Total> proofs_, guesses_;
  Runner<Table> runner_;
  std::vector<Row> all_rows_, place_;
  State root_;
  Plan plan_;
  bool looked_for_symmetry_ = false, fresh_width_ = true;
  Wide cut_ = 0, low_before_cut_ = 0, high_before_width_ = 0;
  double step_ = 0;
  uint32_t width_ = 2, idle_beams_ = 0;
  uint64_t proof_work_ = 0, beam_work_ = 0, work_before_cut_ = 0;
};

}  // namespace boxwise
