#pragma once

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

  void append(const EntryHead& entry, Source source, std::string& bytes) const;

  // Writes the largest states, which cost most to search again. It leaves out those whose bound is below `least_low`.
  void write_largest(const Memo& memo, Source source, size_t most_bytes, Wide least_low, const Sink& sink) const;

  // Stores each record in its memo, and takes its bound on trust. Throws std::invalid_argument if one is malformed.
  void read(std::string_view bytes, Memo& proof_memo, Memo& beam_memo);

 private:
  const Engine& engine_;
  const Input& input_;
  const RowKey key_;
  const size_t key_offset_;
  Memo::Cursor proof_cursor_;
  Memo::Cursor beam_cursor_;
};

}  // namespace boxwise
