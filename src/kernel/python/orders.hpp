// The fixed-order search in the Python module. _kernel.pyi describes it.
#pragma once

#include <nanobind/stl/vector.h>

#include "orders/orders.hpp"
#include "python/conversions.hpp"

namespace boxwise::orders {

inline nb::dict report_of(const Finding& finding) {
  nb::dict report;
  report["low"] = to_python(finding.status.low);
  report["high"] = to_python(finding.status.high);
  report["prefix"] = finding.prefix;
  report["states"] = finding.status.states;
  report["out_of_memory"] = finding.status.out_of_memory;
  return report;
}

inline nb::tuple report_of(const Proof& proof) {
  const nb::bytes bytes(proof.bytes.data(), proof.bytes.size());
  return nb::make_tuple(to_python(proof.low), bytes, proof.prefixes, proof.out_of_memory);
}

inline nb::dict search_for_python(const Input& input, const std::vector<Box>& guess, Room cap, size_t memory_bytes,
                                  bool bound, bool dominance, bool queue, const nb::callable& watch) {
  Finding finding;
  {
    nb::gil_scoped_release released;
    finding = search(input, {cap, memory_bytes, bound, dominance, queue}, guess, watcher_for(watch));
  }
  return report_of(finding);
}

inline nb::tuple prove_for_python(const Input& input, const nb::int_& goal, Room cap, size_t memory_bytes,
                                  const nb::callable& watch) {
  const Wide wide_goal = to_wide(goal);
  Proof proof;
  {
    nb::gil_scoped_release released;
    proof = prove(input, {cap, memory_bytes}, wide_goal, watcher_for(watch));
  }
  return report_of(proof);
}

inline void bind(nb::module_& module) {
  using namespace nb::literals;
  module.def("search_orders", search_for_python, "input"_a, "guess"_a, "cap"_a, "memory_bytes"_a, "bound"_a,
             "dominance"_a, "queue"_a, "watch"_a);
  module.def("prove_orders", prove_for_python, "input"_a, "goal"_a, "cap"_a, "memory_bytes"_a, "watch"_a);
}

}  // namespace boxwise::orders
