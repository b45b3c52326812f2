#include "symmetry/images.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_set>

namespace boxwise {
namespace {

// A part's number then fits a byte. A table with more parts is wide, and there the orbits of boxes do nearly as well.
constexpr size_t MOST_PARTS = 256;

// Choosing an image reads a byte of each member, so this keeps it near the cost of a survey of the whole table.
constexpr size_t MOST_MEMBERS_A_ROW = 4;

}  // namespace

template <class Code>
SymmetryGroup::SymmetryGroup(const Grid<Code>& grid, const Generators& generators) : width_(grid.width) {
  if (generators.empty() || size_t(grid.width) * grid.arity > MOST_PARTS)
    return;
  for (Box box = 0; box < grid.width; box++) {
    first_part_.push_back(parts_.size());
    for (uint32_t outcome = 0; outcome < grid.outcome_count[box]; outcome++)
      parts_.push_back({box, outcome});
  }

  std::vector<std::string> sources_by_generator;
  for (const Permutation& generator : generators) {
    std::string sources(parts_.size(), 0);
    for (Box box = 0; box < grid.width; box++) {
      const Box image = generator[box];
      sources[first_part_[image]] = char(first_part_[box]);  // outcome 0 is a part even if no row has it
      for (Row row = 0; row < grid.height; row++) {
        const Code image_outcome = grid.outcome(generator[width_ + row] - width_, image);
        sources[first_part_[image] + image_outcome] = char(first_part_[box] + grid.outcome(row, box));
      }
    }
    sources_by_generator.push_back(std::move(sources));
  }
  list_members(sources_by_generator, MOST_MEMBERS_A_ROW * grid.height);
  if (size() > 1)
    generators_ = generators;
}

// Breadth first, so that each member has a shortest word.
void SymmetryGroup::list_members(const std::vector<std::string>& sources_by_generator, size_t most_members) {
  std::string product(parts_.size(), 0);
  for (size_t part = 0; part < parts_.size(); part++)
    product[part] = char(part);
  std::unordered_set<std::string> met{product};
  std::vector<const std::string*> members{&*met.begin()};
  std::vector<Product> made_by{{IDENTITY, NONE}};
  for (Member earlier = 0; earlier < members.size(); earlier++) {
    for (uint32_t generator = 0; generator < sources_by_generator.size(); generator++) {
      for (size_t part = 0; part < parts_.size(); part++)
        product[part] = (*members[earlier])[uint8_t(sources_by_generator[generator][part])];
      const auto [place, is_new] = met.insert(product);
      if (!is_new)
        continue;
      members.push_back(&*place);
      made_by.push_back({earlier, generator});
    }
    if (members.size() > most_members)
      return;
  }
  made_by_ = std::move(made_by);
  for (size_t part = 0; part < parts_.size(); part++) {
    for (const std::string* member : members)
      sources_.push_back((*member)[part]);
  }
}

SymmetryGroup::Member SymmetryGroup::choose(const uint16_t* counts, size_t stride, std::vector<Member>& tied) const {
  // Sizes are negated, so that the largest parts come first. Many parts of a state are empty, and would all tie.
  int sizes[MOST_PARTS];
  for (size_t part = 0; part < parts_.size(); part++)
    sizes[part] = -counts[parts_[part].outcome * stride + parts_[part].box];
  tied.resize(made_by_.size());
  std::iota(tied.begin(), tied.end(), IDENTITY);
  size_t count = tied.size();
  for (size_t part = 0; part < parts_.size() && count > 1; part++) {
    if (parts_[part].outcome == 0)
      continue;  // it is often empty everywhere, and its size follows from the others
    int least = 1;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
      const Member member = tied[i];
      const int size = sizes[source(part, member)];
      if (size < least) {
        least = size;
        kept = 0;
      }
      // Every member is written, and kept only by moving on, so that the loop seldom branches.
      tied[kept] = member;
      kept += size == least;
    }
    count = kept;
  }
  return tied[0];
}

std::vector<uint32_t> SymmetryGroup::word(Member member) const {
  std::vector<uint32_t> letters;
  for (; member != IDENTITY; member = made_by_[member].earlier)
    letters.push_back(made_by_[member].generator);
  std::reverse(letters.begin(), letters.end());
  return letters;
}

void SymmetryGroup::map_rows(Member member, const State& state, Row* image) const {
  std::copy(state.begin(), state.end(), image);
  for (uint32_t letter : word(member)) {
    const uint32_t* row_image = generators_[letter].data() + width_;
    for (uint32_t i = 0; i < state.size; i++)
      image[i] = row_image[image[i]] - width_;
  }
  std::sort(image, image + state.size);
}

template SymmetryGroup::SymmetryGroup(const Grid<uint8_t>&, const Generators&);
template SymmetryGroup::SymmetryGroup(const Grid<uint32_t>&, const Generators&);

}  // namespace boxwise
