#pragma once

#include <map>
#include <string>
#include <string_view>

#include "search/engine.hpp"

namespace boxwise {

// Entries of a memo as bytes, for a checkpoint or for another process. docs/reference/formats.md gives their layout.
// No thread may search meanwhile.
class Records {
 public:
  // A beam's bounds are guesses, so each record says which memo it is from.
  enum Source : uint8_t { OF_PROOF = 0, OF_BEAM = 2 };

  Records(const Engine& engine, const Input& input);

  // A record of a proved bound.
  void append(const State& state, const Known<Wide>& known, std::string& bytes) const;

  // Writes the largest states, which cost most to search again. It leaves out those whose bound is below `least_low`.
  void write_largest(const Memo& memo, Source source, size_t most_bytes, Wide least_low, const Sink& sink) const;

  // Stores each record in its memo, and takes its bound on trust. Throws std::invalid_argument if one is malformed.
  // Returns whether it read all before it had to stop.
  bool read(std::string_view bytes, Memo& proof_memo, Memo& beam_memo, const std::function<bool()>& must_stop);

  // Stores one bound, and makes room for it if need be.
  void store(const State& state, const Known<Wide>& known, Memo& memo);

 private:
  void append_head(Source source, uint32_t size, Level level, const Known<Wide>& known, std::string& bytes) const;
  void append(const EntryHead& entry, Source source, std::string& bytes) const;

  const Engine& engine_;
  const Input& input_;
  const RowKey key_;
  const size_t key_offset_;
  std::map<const Memo*, Memo::Cursor> cursors_;
};

}  // namespace boxwise
