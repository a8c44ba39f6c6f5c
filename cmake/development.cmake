# Settings for gex's own programs. Consumers never see them.

option(GEX_WERROR "Treat warnings as errors" OFF)
set(GEX_TEST_OPTIMIZATION "" CACHE STRING "Optimization of the tests and examples; -O0 if empty")
set(GEX_STEPPER_OPTIMIZATION -O1 CACHE STRING "Optimization of the steppers that the tests share")

if(NOT CMAKE_CXX_STANDARD)
  set(CMAKE_CXX_STANDARD 17)
endif()
set(CMAKE_CXX_EXTENSIONS ON) # float128 needs them
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(CheckCXXCompilerFlag)
include(CheckCXXSourceCompiles)

# Sets `result` to those of the given flags that the compiler knows.
function(gex_known_flags result)
  set(known "")
  foreach(flag IN LISTS ARGN)
    string(MAKE_C_IDENTIFIER GEX_HAS${flag} has_flag)
    check_cxx_compiler_flag(${flag} ${has_flag})
    if(${has_flag})
      list(APPEND known ${flag})
    endif()
  endforeach()
  set(${result} ${known} PARENT_SCOPE)
endfunction()

if(MSVC) # It takes -Wall too, but for every warning that it has.
  set(warnings /W4)
  set(as_errors /WX)
else()
  set(warnings -Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion)
  set(as_errors -Werror)
endif()
if(GEX_WERROR)
  list(APPEND warnings ${as_errors})
endif()
gex_known_flags(warnings ${warnings})
add_compile_options(${warnings})

if(NOT GEX_TEST_OPTIMIZATION)
  gex_known_flags(GEX_TEST_OPTIMIZATION -O0)
endif()

set(GEX_FAST_OPTIMIZATION -O3 CACHE STRING "Optimization of the benchmarks and tuned tests")
set(GEX_ARCH_FLAGS "" CACHE STRING "Further flags for them, such as -mno-avx512f")
gex_known_flags(tuning -fno-math-errno -march=native
  # GCC 12 warns about its own AVX-512 intrinsics, and Odeint's steppers copy their unset scratch.
  -Wno-maybe-uninitialized -Wno-uninitialized)
set(GEX_FAST_FLAGS ${GEX_FAST_OPTIMIZATION} ${tuning} ${GEX_ARCH_FLAGS})

# Sets GEX_VECTOR_MATH to the target that suits those flags.
function(gex_choose_vector_math)
  list(JOIN GEX_FAST_FLAGS " " CMAKE_REQUIRED_FLAGS)
  string(MAKE_C_IDENTIFIER "GEX_HAS_AVX${GEX_ARCH_FLAGS}" has_avx)
  check_cxx_source_compiles("int main() { return __AVX__; }" ${has_avx})
  if(NOT "-fno-math-errno" IN_LIST GEX_FAST_FLAGS)
    set(GEX_VECTOR_MATH gex::simd PARENT_SCOPE)
  elseif(${has_avx})
    set(GEX_VECTOR_MATH gex::vector_math_avx PARENT_SCOPE)
  else()
    set(GEX_VECTOR_MATH gex::vector_math PARENT_SCOPE)
  endif()
endfunction()
gex_choose_vector_math()

# gex_quadmath links libquadmath where the compiler has it. Those for aarch64 do not.
function(gex_add_quadmath)
  file(READ ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/has_quadmath.cpp source)
  set(CMAKE_REQUIRED_LIBRARIES quadmath)
  check_cxx_source_compiles("${source}" GEX_HAS_QUADMATH)
  add_library(gex_quadmath INTERFACE)
  if(GEX_HAS_QUADMATH)
    target_link_libraries(gex_quadmath INTERFACE quadmath)
  endif()
endfunction()
gex_add_quadmath()

function(gex_require_components)
  foreach(component IN LISTS ARGN)
    if(NOT TARGET gex::${component})
      message(FATAL_ERROR "${gex_${component}_PROBLEM} Run tools/test to install what is "
        "missing, or configure with -DBUILD_TESTING=OFF to install gex alone.")
    endif()
  endforeach()
endfunction()

# Further arguments go to the program.
function(gex_add_mpi_test name ranks target label)
  add_test(NAME ${name} COMMAND ${PROJECT_SOURCE_DIR}/tools/on-ranks ${ranks} $<TARGET_FILE:${target}> ${ARGN})
  set_tests_properties(${name} PROPERTIES LABELS ${label} TIMEOUT 120 PROCESSORS ${ranks})
endfunction()

find_file(GEX_DESOLVE deSolve.so
  PATHS /usr/lib/R /usr/lib64/R /usr/local/lib/R
  PATH_SUFFIXES site-library/deSolve/libs library/deSolve/libs
  DOC "The library of R's package deSolve, which has RADAU5, LSODA, LSODES and VODE")

# The program loads that library when it first calls a solver, so it builds without it.
function(gex_use_desolve target)
  target_sources(${target} PRIVATE ${PROJECT_SOURCE_DIR}/test/support/desolve_messages.cpp)
  target_link_libraries(${target} PRIVATE ${CMAKE_DL_LIBS})
  if(GEX_DESOLVE)
    target_compile_definitions(${target} PRIVATE GEX_DESOLVE="${GEX_DESOLVE}")
  endif()
  # deSolve must find the routines of desolve_messages.cpp before its own.
  set_target_properties(${target} PROPERTIES ENABLE_EXPORTS ON)
endfunction()
