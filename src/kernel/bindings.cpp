// The Python module. _kernel.pyi describes it.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <stdexcept>

#include "search/anytime.hpp"

namespace nb = nanobind;

namespace boxwise {
namespace {

Wide to_wide(nb::handle number) {
  int64_t narrow;
  const bool fits = nb::try_cast(number, narrow);
  if (fits)
    return narrow;
  const Wide top_half = nb::cast<int64_t>(number >> nb::int_(64));
  return (top_half << 64) | PyLong_AsUnsignedLongLongMask(number.ptr());
}

std::vector<Wide> to_wides(const nb::sequence& numbers) {
  std::vector<Wide> wides;
  for (nb::handle number : numbers)
    wides.push_back(to_wide(number));
  return wides;
}

nb::object to_python(Wide number) {
  const nb::int_ top_half(int64_t(number >> 64));
  return (top_half << nb::int_(64)) | nb::int_(uint64_t(number));
}

void switch_off(PruningRules& rules, const std::string& name) {
  static constexpr std::pair<const char*, bool PruningRules::*> SWITCHES[] = {
      {"memo", &PruningRules::memo},
      {"budgets", &PruningRules::budgets},
      {"shares", &PruningRules::shares},
      {"probes", &PruningRules::probes},
      {"floor", &PruningRules::floor},
      {"parts", &PruningRules::parts},
      {"twins", &PruningRules::twins},
      {"dominance", &PruningRules::dominance},
      {"symmetry", &PruningRules::symmetry},
      {"slack", &PruningRules::slack},
      {"clairvoyant", &PruningRules::clairvoyant},
      {"counting", &PruningRules::counting},
      {"masses", &PruningRules::masses},
      {"chain", &PruningRules::chain},
      {"layers", &PruningRules::layers},
      {"closed-forms", &PruningRules::closed_forms},
      {"beam", &PruningRules::beam},
      {"vectors", &PruningRules::vectors},
  };
  for (const auto& [known_name, is_on] : SWITCHES) {
    if (name != known_name)
      continue;
    rules.*is_on = false;
    return;
  }
  throw std::out_of_range("unknown rule " + name);
}

Stopping stopping_for(bool identify, bool has_classes, bool takes_unopened) {
  if (identify)
    return has_classes ? Stopping::CLASSES : Stopping::IDENTIFY;
  return takes_unopened ? Stopping::INSPECTION : Stopping::PRICED;
}

Watcher watcher_for(const nb::callable& watch) {
  return [&watch](const Status& status) {
    nb::gil_scoped_acquire held;
    return nb::cast<bool>(watch(to_python(status.low), to_python(status.high), status.states));
  };
}

using Codes = nb::ndarray<nb::ro, nb::ndim<2>, nb::c_contig, nb::device::cpu>;

// Translates between Python and the search. It lets go of the interpreter's lock while it works, so that other Python
// threads go on.
class Kernel {
 public:
  Kernel(const Codes& codes, std::vector<uint32_t> row_order, std::vector<uint32_t> box_order,
         const nb::sequence& masses, const nb::sequence& costs, const nb::sequence& prices, std::vector<Level> levels,
         bool may_stop_at_start, bool identify, bool wide, const std::vector<std::string>& without, size_t threads,
         size_t memory_bytes, std::vector<uint32_t> classes, bool takes_unopened, bool has_cap) {
    Input input;
    input.codes = codes.data();
    input.code_bytes = codes.itemsize();
    input.row_order = std::move(row_order);
    input.box_order = std::move(box_order);
    input.masses = to_wides(masses);
    input.costs = to_wides(costs);
    input.prices = to_wides(prices);
    input.levels = std::move(levels);
    input.classes = std::move(classes);
    input.stopping = stopping_for(identify, !input.classes.empty(), takes_unopened);
    input.has_cap = has_cap;
    input.may_stop_at_start = may_stop_at_start;
    input.wide = wide;

    Settings settings{{}, threads, memory_bytes};
    for (const std::string& name : without)
      switch_off(settings.rules, name);

    nb::gil_scoped_release released;
    anytime_ = std::make_unique<Anytime>(std::move(input), settings);
  }

  nb::dict solve(const nb::callable& watch, Room cap) {
    Status status;
    {
      nb::gil_scoped_release released;
      status = anytime_->solve(cap, watcher_for(watch));
    }
    nb::list plan;
    for (const PlanNode& node : anytime_->plan().nodes)
      plan.append(nb::make_tuple(node.box, node.next));
    nb::dict report;
    report["low"] = to_python(status.low);
    report["high"] = to_python(status.high);
    report["plan"] = plan;
    report["admits_no_policy"] = status.low >= anytime_->infinite();
    report["states"] = status.states;
    report["symmetries"] = status.symmetries;
    report["evictions"] = status.evictions;
    report["out_of_memory"] = status.out_of_memory;
    return report;
  }

  nb::tuple bound(std::vector<Row> rows, Level level, const nb::int_& cut, const nb::callable& watch, Room room) {
    const Wide wide_cut = to_wide(cut);
    Status status;
    {
      nb::gil_scoped_release released;
      status = anytime_->bound(std::move(rows), level, room, wide_cut, watcher_for(watch));
    }
    return nb::make_tuple(to_python(status.low), status.out_of_memory);
  }

 private:
  std::unique_ptr<Anytime> anytime_;
};

}  // namespace
}  // namespace boxwise

NB_MODULE(_kernel, module) {
  using namespace boxwise;
  using namespace nb::literals;
  using Constructor = nb::init<const Codes&, std::vector<uint32_t>, std::vector<uint32_t>, const nb::sequence&,
                               const nb::sequence&, const nb::sequence&, std::vector<Level>, bool, bool, bool,
                               const std::vector<std::string>&, size_t, size_t, std::vector<uint32_t>, bool, bool>;
  nb::class_<Kernel>(module, "Kernel")
      .def(Constructor(), "codes"_a, "row_order"_a, "box_order"_a, "masses"_a, "costs"_a, "prices"_a, "levels"_a,
           "may_stop_at_start"_a, "identify"_a, "wide"_a, "without"_a, "threads"_a, "memory_bytes"_a,
           "classes"_a = std::vector<uint32_t>(), "takes_unopened"_a = false, "has_cap"_a = false)
      .def("solve", &Kernel::solve, "watch"_a, "cap"_a = UNCAPPED)
      .def("bound", &Kernel::bound, "rows"_a, "level"_a, "cut"_a, "watch"_a, "room"_a = UNCAPPED);
}
