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
  return orders::report_of(finding);
}

inline nb::tuple prove_for_python(const Input& input, const nb::int_& goal, size_t memory_bytes,
                                  const nb::callable& watch) {
  const Wide wide_goal = to_wide(goal);
  orders::Proof proof;
  {
    nb::gil_scoped_release released;
    proof = prove(input, memory_bytes, wide_goal, watcher_for(watch));
  }
  return orders::report_of(proof);
}

inline void bind(nb::module_& module) {
  using namespace nb::literals;
  module.def("search_min_sum", search_for_python, "input"_a, "memory_bytes"_a, "bound"_a, "envelope"_a, "dominance"_a,
             "exchange"_a, "pace"_a, "all_sets"_a, "watch"_a);
  module.def("prove_min_sum", prove_for_python, "input"_a, "goal"_a, "memory_bytes"_a, "watch"_a);
}

}  // namespace boxwise::min_sum
