cmake_minimum_required(VERSION 3.18...4.0)
project(boxwise LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(BOXWISE_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

set(KERNEL src/kernel)
include_directories(${KERNEL})
add_compile_options(-Wall -Wextra $<$<CXX_COMPILER_ID:Clang,AppleClang>:-Wcomma>)
if(BOXWISE_SANITIZE)
  add_compile_options(-fsanitize=${BOXWISE_SANITIZE} -fno-sanitize-recover=all -g)
  add_link_options(-fsanitize=${BOXWISE_SANITIZE})
  set(KEEP_SYMBOLS NOSTRIP)
endif()
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64")
  set(X86 ON)
  add_compile_definitions(BOXWISE_X86)
endif()

# Every user waits for this build, so each part is optimised only as far as its running time repays. The sources of
# a part are compiled as one file, since reading the standard headers again would take longer than most of them do.
function(tune target level)
  if(BOXWISE_SANITIZE)
    set(level -O1)
  endif()
  target_compile_options(${target} PRIVATE ${level})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

function(add_part name level)
  cmake_parse_arguments(PART "" "" "SOURCES;OPTIONS" ${ARGN})
  list(TRANSFORM PART_SOURCES PREPEND ${KERNEL}/)
  add_library(${name} OBJECT ${PART_SOURCES})
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
  target_compile_options(${name} PRIVATE ${PART_OPTIONS})
  tune(${name} ${level})
  target_link_libraries(_kernel PRIVATE ${name})
endfunction()

nanobind_add_module(_kernel NOMINSIZE NB_SUPPRESS_WARNINGS ${KEEP_SYMBOLS} ${KERNEL}/python/module.cpp)
target_link_libraries(_kernel PRIVATE Threads::Threads)
tune(_kernel -O1)
if(TARGET nanobind-static)
  tune(nanobind-static -O1)
  set_target_properties(nanobind-static PROPERTIES UNITY_BUILD OFF)  # in some versions its sources clash as one file
endif()

# The search, for each width of totals and of outcomes. Nearly all tables take the first.
function(add_engine total code level)
  add_part(engine_${total}_${code} ${level} SOURCES search/engine.cpp
    OPTIONS -DBOXWISE_TOTAL=${total} -DBOXWISE_CODE=${code})
endfunction()
add_engine(int64_t uint8_t -O3)
add_engine(int64_t uint32_t -O2)
add_engine(Wide uint8_t -O2)
add_engine(Wide uint32_t -O2)

# All that does not depend on those widths.
add_part(common -O2 SOURCES
  bounds/classes/neighbours.cpp
  proof/log.cpp
  search/anytime.cpp search/memo.cpp search/records.cpp search/runner.cpp search/subproblems.cpp
  symmetry/automorphisms.cpp symmetry/images.cpp symmetry/orbits.cpp
  table/bytes.cpp table/grid.cpp
  threads/scratch.cpp threads/team.cpp)

# The searches for a fixed order, for both widths of totals.
add_part(orders -O2 SOURCES orders/orders.cpp min_sum/min_sum.cpp)

# Only the vector routines use wide instructions, and the kernel picks one build at run time, so the wheel is portable.
function(add_vector_routines name)
  add_part(${name} -O3 SOURCES bounds/vector_routines.cpp OPTIONS -DBOXWISE_ROUTINES=${name} ${ARGN})
endfunction()
add_vector_routines(baseline_routines)
if(X86)
  add_vector_routines(avx2_routines -mavx2)
  add_vector_routines(avx512_routines -mavx512bw -mavx512vl -mprefer-vector-width=512)
endif()

install(TARGETS _kernel LIBRARY DESTINATION boxwise/exact/search)

# The checker is a program of its own, for numbers of 64 bits and of 128, as a referee would build it.
add_executable(boxwise-checker src/checker/checker.c)
add_executable(boxwise-checker-wide src/checker/checker.c)
target_compile_definitions(boxwise-checker-wide PRIVATE WIDE)
target_compile_options(boxwise-checker PRIVATE -O3)
target_compile_options(boxwise-checker-wide PRIVATE -O2)
install(TARGETS boxwise-checker boxwise-checker-wide RUNTIME DESTINATION boxwise/certificates)
