gex_require_components(tbb simd vector_math eigen thrust mpi)
find_package(Boost 1.74 REQUIRED CONFIG COMPONENTS unit_test_framework)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(GSL REQUIRED)
# Debian's CMake package for Ceres fails where LLVM's libunwind stands in for GNU's.
find_library(GEX_CERES ceres REQUIRED)
find_library(GEX_GLOG glog REQUIRED)
find_library(GEX_MPFR mpfr REQUIRED)
find_library(GEX_GMP gmp REQUIRED)
# Sanitizers would keep the optimizer from what is to be tested.
gex_known_flags(optimized -O3 -fno-sanitize=all)
gex_known_flags(fast_math_flags ${optimized} -ffast-math)

add_compile_options(${GEX_TEST_OPTIMIZATION})

add_library(test_dependencies INTERFACE)
target_include_directories(test_dependencies INTERFACE .)
target_link_libraries(test_dependencies INTERFACE gex::tbb gex::simd gex::eigen gex_quadmath
  GSL::gsl ${GEX_MPFR} ${GEX_GMP} Boost::unit_test_framework)

# Steppers that are compiled once, for the tests of behaviour and for the random problems. These run
# them thousands of times.
file(GLOB sources CONFIGURE_DEPENDS random/*.cpp)
add_library(test_steppers STATIC support/compiled.cpp ${sources})
target_link_libraries(test_steppers PUBLIC test_dependencies)
target_compile_options(test_steppers PRIVATE ${GEX_STEPPER_OPTIMIZATION} -DBOOST_FORCEINLINE=inline)
list(FILTER sources INCLUDE REGEX "_solvers.cpp$")
set_target_properties(test_steppers PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
set_source_files_properties(support/compiled.cpp ${sources} PROPERTIES UNITY_GROUP steppers)

# The headers take longer to compile than most tests do. Forced inlining doubles the work of a
# build that does not optimize.
add_library(test_main OBJECT support/main.cpp)
target_link_libraries(test_main PUBLIC test_dependencies)
target_precompile_headers(test_main PRIVATE support/precompiled.hpp)
target_compile_definitions(test_main PRIVATE BOOST_FORCEINLINE=inline)

function(gex_reuse_headers target)
  target_precompile_headers(${target} REUSE_FROM test_main)
  target_compile_definitions(${target} PRIVATE BOOST_FORCEINLINE=inline)
  # Of two copies of a function the linker takes the first, which is to be the optimized one.
  target_link_options(${target} PRIVATE LINKER:--undefined=gex_test_steppers $<TARGET_FILE:test_steppers>)
  target_link_libraries(${target} PRIVATE test_steppers)
endfunction()

include(batches.cmake)

function(gex_add_unit_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES LABELS unit TIMEOUT 300)
endfunction()

# Each source is a test, and its folder sets its flags. Those in tuned/ are built as for production,
# where the compiler fuses and vectorizes.
file(GLOB sources CONFIGURE_DEPENDS unit/*.cpp tuned/*.cpp fast_math/*.cpp openmp/*.cpp
  mpfr/*.cpp vector_math/*.cpp)
set(batches "")
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  gex_needs_global_scope(is_alone ${source})
  if(source MATCHES "/(unit|mpfr)/[^/]*$" AND NOT is_alone)
    gex_choose_batch(batch ${source})
    list(APPEND batches ${batch})
    list(APPEND ${batch}_sources ${source})
    gex_add_unit_test(${name} ${batch} --run_test=in_${name})
    continue()
  endif()

  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_main)
  gex_add_unit_test(${name} ${name})
  if(source MATCHES "/tuned/[^/]*$")
    target_compile_options(${name} PRIVATE ${GEX_FAST_FLAGS})
  elseif(source MATCHES "/fast_math/[^/]*$")
    target_compile_options(${name} PRIVATE ${fast_math_flags})
  elseif(source MATCHES "/vector_math/[^/]*$")
    target_compile_options(${name} PRIVATE ${GEX_FAST_FLAGS} ${optimized})
    target_link_libraries(${name} PRIVATE ${GEX_VECTOR_MATH})
    target_link_options(${name} PRIVATE
      LINKER:--wrap=sin,--wrap=sinf,--wrap=tanh,--wrap=pow,--wrap=sincos,--wrap=sincosf)
  elseif(source MATCHES "/openmp/[^/]*$")
    target_link_libraries(${name} PRIVATE OpenMP::OpenMP_CXX)
    set_tests_properties(${name} PROPERTIES ENVIRONMENT OMP_WAIT_POLICY=passive)
  else()
    gex_reuse_headers(${name})
  endif()
endforeach()

list(REMOVE_DUPLICATES batches)
foreach(batch IN LISTS batches)
  gex_add_batch(${batch} ${${batch}_sources})
  if(batch STREQUAL long_batch)
    target_compile_options(${batch} PRIVATE -O1)
  else()
    gex_reuse_headers(${batch})
  endif()
endforeach()

add_executable(random_problems random/programs/random_problems.cpp)
target_link_libraries(random_problems PRIVATE test_main)
gex_reuse_headers(random_problems)
gex_add_unit_test(random_problems random_problems)
add_executable(random_table random/programs/random_table.cpp random/programs/radau5.cpp)
target_link_libraries(random_table PRIVATE test_steppers)
gex_use_desolve(random_table)

add_executable(retries out_of_memory/retries.cpp out_of_memory/failing_heap.cpp)
target_link_libraries(retries PRIVATE test_main)
target_link_options(retries PRIVATE LINKER:--wrap=malloc)
gex_reuse_headers(retries)
gex_add_unit_test(retries retries)

# Those in mpi/ run on several numbers of ranks.
file(GLOB sources CONFIGURE_DEPENDS mpi/*.cpp)
set(own_session ${sources}) # It starts MPI in its own way.
list(FILTER own_session INCLUDE REGEX "/mpi_threads.cpp$")
list(REMOVE_ITEM sources ${own_session})
function(gex_add_mpi_batch batch)
  gex_add_batch(${batch} ${ARGN})
  target_link_libraries(${batch} PRIVATE gex::mpi)
  gex_reuse_headers(${batch})
  foreach(source IN LISTS ARGN)
    cmake_path(GET source STEM name)
    foreach(ranks IN ITEMS 1 2 3 6)
      gex_add_mpi_test(${name}_on_${ranks} ${ranks} ${batch} unit --run_test=in_${name})
    endforeach()
  endforeach()
endfunction()
gex_add_mpi_batch(mpi_batch ${sources})
gex_add_mpi_batch(mpi_threads ${own_session})

list(TRANSFORM MPI_CXX_INCLUDE_DIRS PREPEND -I OUTPUT_VARIABLE mpi_includes)
set(GEX_COMPILE ${CMAKE_CXX_COMPILER} -std=gnu++${CMAKE_CXX_STANDARD}
  "-I$<JOIN:$<TARGET_PROPERTY:test_main,INCLUDE_DIRECTORIES>,$<SEMICOLON>-I>"
  ${mpi_includes} -DTHRUST_DEVICE_SYSTEM=THRUST_DEVICE_SYSTEM_CPP)
add_subdirectory(${PROJECT_SOURCE_DIR}/example ${PROJECT_BINARY_DIR}/example)
add_subdirectory(compile_fail)
add_subdirectory(headers)
add_subdirectory(consumer_tests)
