#include "search/records.hpp"

#include <stdexcept>
#include <vector>

#include "table/hash.hpp"

namespace boxwise {
namespace {

constexpr uint8_t IS_EXACT = 1;

// A number takes seven bits a byte, lowest first. The top bit says that more follow.
constexpr int BITS_A_BYTE = 7;
constexpr uint8_t MORE_FOLLOWS = 1 << BITS_A_BYTE;

void append_number(Wide number, std::string& bytes) {
  while (number >= MORE_FOLLOWS) {
    bytes.push_back(char(uint8_t(number) | MORE_FOLLOWS));
    number >>= BITS_A_BYTE;
  }
  bytes.push_back(char(number));
}

void require(bool is_well_formed) {
  if (!is_well_formed)
    throw std::invalid_argument("a record of the memo is malformed");
}

Wide take_number(std::string_view& bytes, Wide most) {
  constexpr int MOST_SHIFT = 119;  // totals have 124 bits at most
  Wide number = 0;
  for (int shift = 0;; shift += BITS_A_BYTE) {
    require(!bytes.empty() && shift <= MOST_SHIFT);
    const uint8_t byte = bytes.front();
    bytes.remove_prefix(1);
    number |= Wide(byte & ~MORE_FOLLOWS) << shift;
    if (byte < MORE_FOLLOWS)
      break;
  }
  require(number <= most);
  return number;
}

}  // namespace

Records::Records(const Engine& engine, const Input& input)
    : engine_(engine),
      input_(input),
      key_(input.height(), input.has_cap),
      key_offset_(engine.memo_layout().fixed_bytes) {}

void Records::append_head(Source source, uint32_t size, Level level, const Known<Wide>& known,
                          std::string& bytes) const {
  append_number(source | (known.exact ? IS_EXACT : 0), bytes);
  append_number(size, bytes);
  append_number(level, bytes);
  append_number(known.exact && known.box != STOP ? known.box + 1 : 0, bytes);
  append_number(std::min(known.low, engine_.infinite()), bytes);
}

void Records::append(const State& state, const Known<Wide>& known, std::string& bytes) const {
  append_head(OF_PROOF, state.size, state.level, known, bytes);
  std::vector<char> key(key_.bytes(state.size));  // a key is written only where it is aligned
  key_.write(state, key.data());
  bytes.append(key.data(), key.size());
}

void Records::append(const EntryHead& entry, Source source, std::string& bytes) const {
  const auto [level, known] = engine_.read_entry(entry);
  append_head(source, entry.size, level, known, bytes);
  bytes.append(reinterpret_cast<const char*>(&entry) + key_offset_, key_.bytes(entry.size));
}

// One pass keeps the largest states so far. Once they fill the bytes, nearly all others fail the first test.
void Records::write_largest(const Memo& memo, Source source, size_t most_bytes, Wide least_low,
                            const Sink& sink) const {
  // About what the numbers before a key take.
  constexpr size_t HEAD_BYTES = 10;
  // Each call of the sink takes the interpreter's lock.
  constexpr size_t BYTES_A_WRITE = MIB;
  // The entries of one size lie far apart, so each is asked for this many turns before it is read.
  constexpr size_t LOOK_AHEAD = 8;

  std::vector<std::vector<const EntryHead*>> by_size(input_.height() + 1);
  size_t smallest = 0;
  size_t kept_bytes = 0;
  memo.each_entry([&](const EntryHead& entry, size_t /*bytes*/) {
    if (entry.size <= smallest || (least_low > 0 && engine_.read_entry(entry).second.low < least_low))
      return;
    by_size[entry.size].push_back(&entry);
    kept_bytes += HEAD_BYTES + key_.bytes(entry.size);
    while (kept_bytes > most_bytes) {
      if (by_size[smallest].empty()) {
        by_size[smallest].shrink_to_fit();
        smallest++;
        continue;
      }
      by_size[smallest].pop_back();
      kept_bytes -= HEAD_BYTES + key_.bytes(smallest);
    }
  });

  std::string bytes;
  for (const auto& entries : by_size) {
    for (size_t i = 0; i < entries.size(); i++) {
      __builtin_prefetch(entries[std::min(i + LOOK_AHEAD, entries.size() - 1)]);
      append(*entries[i], source, bytes);
      if (bytes.size() >= BYTES_A_WRITE) {
        sink(bytes);
        bytes.clear();
      }
    }
  }
  sink(bytes);
}

bool Records::read(std::string_view bytes, Memo& proof_memo, Memo& beam_memo, const std::function<bool()>& must_stop) {
  // Some milliseconds' worth.
  constexpr size_t RECORDS_A_LOOK = 4096;
  std::vector<Row> rows;
  for (size_t count = 1; !bytes.empty(); count++) {
    if (count % RECORDS_A_LOOK == 0 && must_stop())
      return false;
    const uint8_t flags = take_number(bytes, OF_BEAM | IS_EXACT);
    const uint32_t size = take_number(bytes, input_.height());
    const Level level = take_number(bytes, input_.start_level());
    const Box box = Box(take_number(bytes, input_.width())) - 1;  // 0 becomes STOP
    const Wide low = take_number(bytes, engine_.infinite());
    require(size > 0 && key_.bytes(size) <= bytes.size());
    const Room room = key_.read(bytes.data(), size, rows);
    bytes.remove_prefix(key_.bytes(size));
    require(rows.size() == size && rows.back() < input_.height());
    require(std::adjacent_find(rows.begin(), rows.end(), std::greater_equal<Row>()) == rows.end());

    const Known<Wide> known{low, bool(flags & IS_EXACT), box};
    store(make_state(rows.data(), size, level, room), known, flags & OF_BEAM ? beam_memo : proof_memo);
  }
  return true;
}

void Records::store(const State& state, const Known<Wide>& known, Memo& memo) {
  Memo::Cursor& cursor = cursors_[&memo];
  memo.prepare_for(1);
  engine_.remember(memo, state, known, cursor);
  if (!memo.is_crowded())
    return;
  memo.make_room([] { return false; });
  engine_.remember(memo, state, known, cursor);  // the first store may have been dropped
}

}  // namespace boxwise
