// Min-sum set cover in the Python module. _kernel.pyi describes it.
#pragma once

#include "min_sum/min_sum.hpp"
#include "python/orders.hpp"

namespace boxwise::min_sum {

inline nb::dict search_for_python(const Input& input, size_t memory_bytes, bool bound, bool envelope, bool dominance,
                                  bool exchange, bool pace, bool all_sets, const nb::callable& watch) {
  orders::Finding finding;
  {
    nb::gil_scoped_release released;
    finding = search(input, {memory_bytes, bound, envelope, dominance, exchange, pace, all_sets}, watcher_for(watch));
  }
  nb::dict report;
  report["low"] = to_python(finding.status.low);
  report["high"] = to_python(finding.status.high);
  report["prefix"] = finding.prefix;
  report["states"] = finding.status.states;
  report["out_of_memory"] = finding.status.out_of_memory;
  return report;
}

inline void bind(nb::module_& module) {
  using namespace nb::literals;
  module.def("search_min_sum", search_for_python, "input"_a, "memory_bytes"_a, "bound"_a, "envelope"_a, "dominance"_a,
             "exchange"_a, "pace"_a, "all_sets"_a, "watch"_a);
}

}  // namespace boxwise::min_sum
