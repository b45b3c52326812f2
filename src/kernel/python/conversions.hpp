// What every class of the Python module needs to translate.
#pragma once

#include <nanobind/nanobind.h>

#include <vector>

#include "search/runner.hpp"

namespace nb = nanobind;

namespace boxwise {

inline Wide to_wide(nb::handle number) {
  int64_t narrow;
  const bool fits = nb::try_cast(number, narrow);
  if (fits)
    return narrow;
  const Wide top_half = nb::cast<int64_t>(number >> nb::int_(64));
  return (top_half << 64) | PyLong_AsUnsignedLongLongMask(number.ptr());
}

inline std::vector<Wide> to_wides(const nb::sequence& numbers) {
  std::vector<Wide> wides;
  for (nb::handle number : numbers)
    wides.push_back(to_wide(number));
  return wides;
}

inline nb::object to_python(Wide number) {
  const nb::int_ top_half(int64_t(number >> 64));
  return (top_half << nb::int_(64)) | nb::int_(uint64_t(number));
}

inline Watcher watcher_for(const nb::callable& watch) {
  return [&watch](const Status& status) {
    nb::gil_scoped_acquire held;
    return nb::cast<bool>(watch(to_python(status.low), to_python(status.high), status.states));
  };
}

inline Sink sink_for(const nb::callable& write) {
  return [&write](const std::string& bytes) {
    nb::gil_scoped_acquire held;
    write(nb::bytes(bytes.data(), bytes.size()));
  };
}

}  // namespace boxwise
