# The examples on another toolchain, which need not have MPI or Ceres. With WITH_TESTS, also the
# tests that rest most on Odeint, TBB, Eigen and xsimd.
cmake_minimum_required(VERSION 3.21)
project(toolchain LANGUAGES CXX)
enable_testing()

set(CMAKE_DISABLE_FIND_PACKAGE_MPI ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
cmake_path(SET root NORMALIZE ${PROJECT_SOURCE_DIR}/../..)
add_subdirectory(${root} gex)
set_target_properties(gex::gex PROPERTIES IMPORTED_NO_SYSTEM ON)
add_compile_options(-Wall -Wextra -Werror -DBOOST_FORCEINLINE=inline)
link_libraries(gex::tbb gex::simd gex::eigen)

file(CONFIGURE OUTPUT versions.cpp CONTENT [[
#include <boost/version.hpp>
#include <iostream>
#include <tbb/version.h>
int main() {
  std::cout << "Compiler " __VERSION__ ", Boost " BOOST_LIB_VERSION ", oneTBB " << TBB_VERSION_MAJOR
            << ", Eigen " << (EIGEN_MAJOR_VERSION < 5 ? "3." : "") << EIGEN_MAJOR_VERSION << ", xsimd "
            << XSIMD_VERSION_MAJOR << '\n';
}
]])
add_executable(versions ${PROJECT_BINARY_DIR}/versions.cpp)
target_precompile_headers(versions PRIVATE <gex/gex.hpp> <gex/external/eigen.hpp>
  <gex/external/simd.hpp> <gex/external/tbb.hpp>)

file(GLOB sources CONFIGURE_DEPENDS ${root}example/*.cpp)
list(FILTER sources EXCLUDE REGEX "/(mpi|ceres)_[^/]*$")
include(../batches.cmake)
gex_add_examples(programs ${sources})
foreach(program IN LISTS programs)
  target_precompile_headers(${program} REUSE_FROM versions)
endforeach()

if(WITH_TESTS)
  find_package(Boost REQUIRED CONFIG COMPONENTS unit_test_framework)
  add_library(test_main INTERFACE)
  target_include_directories(test_main INTERFACE ..)
  target_compile_definitions(test_main INTERFACE BOOST_TEST_MODULE=gex)
  target_link_libraries(test_main INTERFACE Boost::unit_test_framework)
  set(sources control_drivers dual_libraries eigen_lanes eigen_states odeint_interface
    odeints_habits simd_lanes stiff_factors stiff_matrices tbb_nesting tbb_tasks)
  list(TRANSFORM sources REPLACE ".+" "${root}test/unit/\\0.cpp")
  gex_add_batch(tests ${sources})
  target_precompile_headers(tests REUSE_FROM versions)
  add_test(NAME tests COMMAND tests)
endif()
