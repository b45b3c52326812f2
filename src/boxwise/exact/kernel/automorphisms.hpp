// Finding symmetries in the table itself: single out rows until all have their own colour, do so again another
// way, and check whether the map between the two results preserves the table.
#pragma once

#include <functional>
#include <numeric>
#include <unordered_map>

#include "colouring.hpp"
#include "orbits.hpp"

namespace boxwise {

template <class Table>
class AutomorphismSearch {
 public:
  // It gives up, with what it has, after work in proportion to the table or when `must_stop` says so.
  AutomorphismSearch(const Table& table, std::function<bool()> must_stop)
      : table_(table), must_stop_(std::move(must_stop)), refiner_(table), leader_(table.height), match_(table.arity) {
    std::iota(leader_.begin(), leader_.end(), 0);
  }

  Generators run() {
    path_.push_back(refiner_.initial());
    while (!exhausted()) {
      Classes now(path_.back().rows);
      if (now.count() == table_.height) break;
      targets_.push_back(now.largest());
      path_.push_back(refiner_.single_out(path_.back(), rows_of(path_.back(), targets_.back())[0]));
    }
    for (const Colouring& colouring : path_) digests_.push_back(colouring.digest());
    for (size_t depth = targets_.size(); depth-- && !exhausted();) {
      std::vector<Row> tried{path_[depth + 1].singled_out.back()};
      for (Row row : rows_of(path_[depth], targets_[depth])) {
        if (std::any_of(tried.begin(), tried.end(), [&](Row other) { return find(other) == find(row); })) continue;
        if (exhausted()) break;
        if (!descend(refiner_.single_out(path_[depth], row), depth + 1)) tried.push_back(row);
      }
    }
    return std::move(generators_);
  }

 private:
  static constexpr size_t MOST_GENERATORS = 64;

  bool exhausted() const {
    size_t cells = size_t(table_.height) * table_.width;
    return refiner_.work > std::min<size_t>(2000 * cells, 20'000'000 + 40 * cells) ||
           generators_.size() == MOST_GENERATORS || must_stop_();
  }

  static std::vector<Row> rows_of(const Colouring& colouring, uint64_t colour) {
    std::vector<Row> rows;
    for (Row row = 0; row < colouring.rows.size(); row++) {
      if (colouring.rows[row] == colour) rows.push_back(row);
    }
    return rows;
  }

  Row find(Row row) {
    while (leader_[row] != row) row = leader_[row] = leader_[leader_[row]];
    return row;
  }

  bool descend(const Colouring& colouring, size_t depth) {
    if (colouring.digest() != digests_[depth]) return false;
    if (depth == targets_.size()) return accept(colouring);
    for (Row row : rows_of(colouring, targets_[depth])) {
      if (exhausted()) break;
      if (descend(refiner_.single_out(colouring, row), depth + 1)) return true;
    }
    return false;
  }

  // Maps each row of the first path's end to the row of its colour here, and looks for boxes to match.
  bool accept(const Colouring& leaf) {
    std::unordered_map<uint64_t, Row> by_colour;
    for (Row row = 0; row < table_.height; row++) by_colour[leaf.rows[row]] = row;
    std::vector<Row> image;
    for (uint64_t colour : path_.back().rows) {
      auto found = by_colour.extract(colour);
      if (!found || table_.mass[found.mapped()] != table_.mass[image.size()]) return false;
      image.push_back(found.mapped());
    }
    if (by_signature_.empty()) sign_boxes();
    auto unmatched = by_signature_;
    Permutation permutation(table_.width);
    for (Box target = 0; target < table_.width; target++) {
      auto source = unmatched.extract(signature(target, image));
      if (!source || !carries(source.mapped(), target, image)) return false;
      if (target % 256 == 0 && must_stop_()) return false;
      permutation[source.mapped()] = target;
    }
    for (Row row = 0; row < table_.height; row++) {
      permutation.push_back(table_.width + image[row]);
      leader_[find(row)] = find(image[row]);
    }
    generators_.push_back(std::move(permutation));
    return true;
  }

  // Signatures read only as many rows, evenly spaced, as it takes to tell the boxes apart.
  void sign_boxes() {
    std::vector<Row> same(table_.height);
    std::iota(same.begin(), same.end(), 0);
    for (spacing_ = 1 + table_.height / 100;; spacing_ = 1 + spacing_ / 5) {
      bool distinct = true;
      by_signature_.clear();
      for (Box box = 0; box < table_.width; box++) {
        uint64_t hash = signature(box, same);
        distinct &= by_signature_.find(hash) == by_signature_.end(), by_signature_.emplace(hash, box);
      }
      if (distinct || spacing_ == 1) return;
    }
  }

  // A hash of the box as seen through a map of the rows.
  uint64_t signature(Box box, const std::vector<Row>& image) {
    const auto* column = table_.column(box);
    std::fill_n(match_.begin(), table_.outcomes[box], 0);
    for (Row row = 0; row < table_.height; row += spacing_)
      match_[column[image[row] * Table::TILE]] += table_.salt[row];
    uint64_t sum = hash_total(table_.cost[box]);
    for (uint32_t o = 0; o < table_.outcomes[box]; o++) sum += mix(match_[o] + table_.level(box, o));
    refiner_.work += table_.height / spacing_;
    return sum;
  }

  // The proof: equal costs, and the rows' map takes the parts of one box onto those of the other, price for price.
  bool carries(Box source, Box target, const std::vector<Row>& image) {
    if (table_.cost[source] != table_.cost[target] || table_.outcomes[source] != table_.outcomes[target]) return false;
    const auto *from = table_.column(source), *to = table_.column(target);
    // Outcomes are numbered in the order of their first rows, so each is new exactly when it is the next.
    uint32_t known = 1;
    refiner_.work += table_.height;
    match_[0] = 0;
    for (Row row = 0; row < table_.height; row++) {
      auto before = from[row * Table::TILE], after = to[image[row] * Table::TILE];
      if (before == known) {
        if (table_.level(source, before) != table_.level(target, after)) return false;
        match_[known++] = after;
      } else if (match_[before] != after) {
        return false;
      }
    }
    return true;
  }

  const Table& table_;
  std::function<bool()> must_stop_;
  Refiner<Table> refiner_;
  std::vector<Colouring> path_;
  std::vector<uint64_t> targets_, digests_;
  std::vector<Row> leader_;
  std::vector<uint64_t> match_;
  std::unordered_multimap<uint64_t, Box> by_signature_;
  uint32_t spacing_ = 1;
  Generators generators_;
};

}  // namespace boxwise
