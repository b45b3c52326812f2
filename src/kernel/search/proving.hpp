#pragma once

#include "proof/log.hpp"
#include "search/pass.hpp"
#include "threads/scratch.hpp"
#include "threads/team.hpp"

namespace boxwise {

// A search on the thread at hand, to be asked what a state can total.
struct Adviser {
  Searcher& searcher;
  const Pass& pass;
  const Team& team;
};

// What a prover keeps from its first step to its last.
struct ProverSetting {
  ProofLog& log;
  const Generators& symmetries;
  Scratch::Allowance& allowance;
  size_t memory_bytes;  // for the bounds that it has written
};

// A writer of proofs, seen without the widths of its numbers.
class Prover {
 public:
  virtual ~Prover() = default;

  // Writes steps for the state, and returns their bound. It reaches `target` if the optimum does. Throws Stopped if
  // the team is halted first, and the steps so far then still stand.
  virtual Wide prove(const State& state, Wide target, const Adviser& adviser) = 0;
};

}  // namespace boxwise
