// The rule `images`: states that a symmetry turns into each other have one total, so only one of them is searched.
#pragma once

#include <string>
#include <vector>

#include "symmetry/orbits.hpp"
#include "table/grid.hpp"

namespace boxwise {

// A whole group of symmetries, listed by what each does to the parts of the boxes. The sizes of those parts in a state
// then choose one symmetry, and states that are alike nearly always get the same image by theirs.
class SymmetryGroup {
 public:
  using Member = uint32_t;
  static constexpr Member IDENTITY = 0;

  // A group that lists nothing.
  SymmetryGroup() = default;

  // It lists nothing either if the list would be much larger than the table.
  template <class Code>
  SymmetryGroup(const Grid<Code>& grid, const Generators& generators);

  size_t size() const { return made_by_.size(); }

  // Whether searching the state is likely to cost more than choosing its image.
  bool pays_for(const State& state) const {
    // A search tries several boxes, and surveys each child of each.
    constexpr size_t READINGS_A_SEARCH = 64;
    return size() > 1 && READINGS_A_SEARCH * state.size * width_ >= size();
  }

  // The member whose image has the least list of sizes, and the identity where that does as well. `counts` are by
  // outcome and box, as in a census. `tied` is working space.
  Member choose(const uint16_t* counts, size_t stride, std::vector<Member>& tied) const;

  // The generators that make the member, in the order in which they act.
  std::vector<uint32_t> word(Member member) const;

  // Writes the images of the state's rows, ascending.
  void map_rows(Member member, const State& state, Row* image) const;

  Box preimage(Member member, Box box) const { return parts_[source(first_part_[box], member)].box; }

 private:
  struct Part {
    Box box;
    uint32_t outcome;
  };

  // A member is an earlier one, followed by a generator.
  struct Product {
    Member earlier;
    uint32_t generator;
  };

  // The part that a member takes to this one.
  uint8_t source(size_t part, Member member) const { return sources_[part * made_by_.size() + member]; }

  void list_members(const std::vector<std::string>& sources_by_generator, size_t most_members);

  uint32_t width_ = 0;
  Generators generators_;
  std::vector<Part> parts_;
  std::vector<uint32_t> first_part_;  // by box
  std::vector<Product> made_by_;      // by member
  std::vector<uint8_t> sources_;
};

}  // namespace boxwise
