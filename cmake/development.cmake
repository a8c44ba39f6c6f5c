# Settings for gex's own programs. Consumers never see them.

option(GEX_WERROR "Treat warnings as errors" OFF)
set(GEX_TEST_OPTIMIZATION -O1 CACHE STRING "Optimization of the tests and examples")

if(NOT CMAKE_CXX_STANDARD)
  set(CMAKE_CXX_STANDARD 17)
endif()
set(CMAKE_CXX_EXTENSIONS ON) # float128 needs them
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_options(-Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion)
if(GEX_WERROR)
  add_compile_options(-Werror)
endif()

include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-march=native GEX_HAS_NATIVE)
set(GEX_FAST_OPTIMIZATION -O3 CACHE STRING "Optimization of the benchmarks and tuned tests")
set(GEX_ARCH_FLAGS "" CACHE STRING "Further flags for them, such as -mno-avx512f")
set(GEX_FAST_FLAGS ${GEX_FAST_OPTIMIZATION}
  -fno-math-errno $<$<BOOL:${GEX_HAS_NATIVE}>:-march=native> ${GEX_ARCH_FLAGS}
  # GCC 12 warns about its own AVX-512 intrinsics, and Odeint's steppers copy their unset scratch.
  $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized> -Wno-uninitialized)

function(gex_require_components)
  foreach(component IN LISTS ARGN)
    if(NOT TARGET gex::${component})
      message(FATAL_ERROR "The dependency of gex::${component} is missing. Run tools/test to "
        "install it, or configure with -DBUILD_TESTING=OFF to install gex alone.")
    endif()
  endforeach()
endfunction()

function(gex_add_mpi_test name ranks target label)
  add_test(NAME ${name} COMMAND ${PROJECT_SOURCE_DIR}/tools/on-ranks ${ranks} $<TARGET_FILE:${target}>)
  set_tests_properties(${name} PROPERTIES LABELS ${label} TIMEOUT 120 PROCESSORS ${ranks})
endfunction()
