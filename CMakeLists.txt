cmake_minimum_required(VERSION 3.18...4.0)
project(boxwise LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(BOXWISE_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

add_compile_options(-Wall -Wextra)
if(BOXWISE_SANITIZE)
  add_compile_options(-fsanitize=${BOXWISE_SANITIZE} -fno-sanitize-recover=all -O1 -g)
  add_link_options(-fsanitize=${BOXWISE_SANITIZE})
  set(KEEP_SYMBOLS NOSTRIP)
endif()

set(KERNEL src/boxwise/exact/kernel)
nanobind_add_module(_kernel NOMINSIZE NB_SUPPRESS_WARNINGS ${KEEP_SYMBOLS}
  ${KERNEL}/bindings.cpp ${KERNEL}/orbits.cpp ${KERNEL}/scratch.cpp ${KERNEL}/team.cpp)
target_link_libraries(_kernel PRIVATE Threads::Threads)

# One more build of a source file, with its own compiler options.
function(add_variant name source)
  add_library(${name} OBJECT ${KERNEL}/${source})
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
  target_compile_options(${name} PRIVATE ${ARGN})
  target_link_libraries(_kernel PRIVATE ${name})
endfunction()

# Only the lanes use wide instructions, and the kernel picks one build at run time, so the wheel is portable.
add_variant(lanes_baseline lanes.cpp -DBOXWISE_LANES=lanes_baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64")
  add_variant(lanes_avx2 lanes.cpp -DBOXWISE_LANES=lanes_avx2 -mavx2)
  add_variant(lanes_avx512 lanes.cpp -DBOXWISE_LANES=lanes_avx512 -mavx512bw -mavx512vl -mprefer-vector-width=512)
  add_compile_definitions(BOXWISE_X86)
endif()

foreach(total int64_t Wide)
  foreach(code uint8_t uint32_t)
    add_variant(engine_${total}_${code} engine.cpp -DBOXWISE_TOTAL=${total} -DBOXWISE_CODE=${code})
  endforeach()
endforeach()

install(TARGETS _kernel LIBRARY DESTINATION boxwise/exact/search)
