// The Python module. _kernel.pyi describes it.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <map>

#include "engine.hpp"

namespace nb = nanobind;
using namespace boxwise;

namespace {

Wide to_wide(nb::handle number) {
  int64_t narrow;
  if (nb::try_cast(number, narrow)) return narrow;
  return Wide(nb::cast<int64_t>(number >> nb::int_(64))) << 64 | PyLong_AsUnsignedLongLongMask(number.ptr());
}

std::vector<Wide> to_wides(const nb::sequence& numbers) {
  std::vector<Wide> wides;
  for (nb::handle number : numbers) wides.push_back(to_wide(number));
  return wides;
}

nb::object to_python(Wide number) {
  return nb::int_(int64_t(number >> 64)) << nb::int_(64) | nb::int_(uint64_t(number));
}

Rules rules_without(const std::vector<std::string>& names) {
  static const std::map<std::string, bool Rules::*> switches = {
      {"memo", &Rules::memo},         {"budgets", &Rules::budgets},
      {"shares", &Rules::shares},     {"probes", &Rules::probes},
      {"floor", &Rules::floor},       {"parts", &Rules::parts},
      {"twins", &Rules::twins},       {"dominance", &Rules::dominance},
      {"symmetry", &Rules::symmetry}, {"clairvoyant", &Rules::clairvoyant},
      {"counting", &Rules::counting}, {"layers", &Rules::layers},
      {"beam", &Rules::beam},         {"closed-forms", &Rules::closed_forms},
      {"vectors", &Rules::vectors},   {"masses", &Rules::masses},
      {"chain", &Rules::chain}};
  Rules rules;
  for (const auto& name : names) rules.*switches.at(name) = false;
  return rules;
}

Watcher watcher_for(const nb::callable& watch) {
  return [&watch](const Status& status) {
    nb::gil_scoped_acquire held;
    return nb::cast<bool>(watch(to_python(status.low), to_python(status.high), status.states));
  };
}

using Codes = nb::ndarray<nb::ro, nb::ndim<2>, nb::c_contig, nb::device::cpu>;

struct Kernel {
  std::unique_ptr<Engine> engine;

  Kernel(const Codes& codes, std::vector<uint32_t> row_order, std::vector<uint32_t> box_order,
         const nb::sequence& masses, const nb::sequence& costs, const nb::sequence& prices, std::vector<Level> levels,
         bool may_stop_at_start, bool identify, bool wide, const std::vector<std::string>& without, size_t threads,
         size_t memory_bytes) {
    Input input{codes.data(),    codes.itemsize(), std::move(row_order), std::move(box_order), to_wides(masses),
                to_wides(costs), to_wides(prices), std::move(levels),    may_stop_at_start,    identify};
    Settings settings{rules_without(without), threads, memory_bytes};
    nb::gil_scoped_release released;
    try {
      engine = (wide ? make_engine<Wide, uint8_t> : make_engine<int64_t, uint8_t>)(input, settings);
    } catch (const TooManyOutcomes&) {
      engine = (wide ? make_engine<Wide, uint32_t> : make_engine<int64_t, uint32_t>)(input, settings);
    }
  }

  nb::dict solve(const nb::callable& watch) {
    Status status;
    {
      nb::gil_scoped_release released;
      status = engine->solve(watcher_for(watch));
    }
    nb::list plan;
    for (const PlanNode& node : engine->plan()) plan.append(nb::make_tuple(node.box, node.next));
    nb::dict report;
    report["low"] = to_python(status.low), report["high"] = to_python(status.high), report["plan"] = plan;
    report["states"] = status.states, report["symmetries"] = status.symmetries;
    report["evictions"] = status.evictions, report["out_of_memory"] = status.out_of_memory;
    return report;
  }

  nb::tuple bound(std::vector<Row> rows, Level level, const nb::int_& cut, const nb::callable& watch) {
    Wide limit = to_wide(cut);
    Status status;
    {
      nb::gil_scoped_release released;
      status = engine->bound(std::move(rows), level, limit, watcher_for(watch));
    }
    return nb::make_tuple(to_python(status.low), status.out_of_memory);
  }
};

}  // namespace

NB_MODULE(_kernel, module) {
  using namespace nb::literals;
  nb::class_<Kernel>(module, "Kernel")
      .def(nb::init<const Codes&, std::vector<uint32_t>, std::vector<uint32_t>, const nb::sequence&,
                    const nb::sequence&, const nb::sequence&, std::vector<Level>, bool, bool, bool,
                    const std::vector<std::string>&, size_t, size_t>(),
           "codes"_a, "row_order"_a, "box_order"_a, "masses"_a, "costs"_a, "prices"_a, "levels"_a,
           "may_stop_at_start"_a, "identify"_a, "wide"_a, "without"_a, "threads"_a, "memory_bytes"_a)
      .def("solve", &Kernel::solve, "watch"_a)
      .def("bound", &Kernel::bound, "rows"_a, "level"_a, "cut"_a, "watch"_a);
}
