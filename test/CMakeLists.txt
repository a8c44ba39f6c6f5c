gex_require_components(tbb simd vector_math eigen mpi)
find_package(Boost 1.74 REQUIRED CONFIG COMPONENTS unit_test_framework)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(GSL REQUIRED)
find_library(GEX_MPFR mpfr REQUIRED)
find_library(GEX_GMP gmp REQUIRED)
# Sanitizers would keep the optimizer from what is to be tested.
gex_known_flags(optimized -O3 -fno-sanitize=all)
gex_known_flags(fast_math_flags ${optimized} -ffast-math)

add_compile_options(${GEX_TEST_OPTIMIZATION})

add_library(test_main OBJECT support/main.cpp)
target_include_directories(test_main PUBLIC .)
target_link_libraries(test_main PUBLIC gex::tbb gex::simd gex::eigen gex_quadmath GSL::gsl
  Boost::unit_test_framework)

# The headers take longer to compile than most tests do.
add_library(gex_headers OBJECT support/empty.cpp)
target_link_libraries(gex_headers PRIVATE test_main)
target_precompile_headers(gex_headers PRIVATE <gex/gex.hpp> <boost/test/unit_test.hpp>)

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
set(batched 0)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  gex_needs_global_scope(is_alone ${source})
  set(is_slow OFF) # Unoptimized, these run for minutes.
  if(name STREQUAL stiff_corpus OR (GEX_TEST_OPTIMIZATION STREQUAL -O0
      AND name MATCHES "^(reference_errors|stiff_problems)$"))
    set(is_slow ON)
  endif()
  if(source MATCHES "/unit/[^/]*$" AND NOT is_alone AND NOT is_slow)
    if(name MATCHES "^(stiff|automatic)_")
      set(batch stiff_batch)
    elseif(name MATCHES "^(eigen|implicit|shaped)_")
      set(batch eigen_batch)
    else()
      math(EXPR number "${batched} / 8")
      math(EXPR batched "${batched} + 1")
      set(batch batch_${number})
    endif()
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
  elseif(source MATCHES "/mpfr/[^/]*$")
    target_link_libraries(${name} PRIVATE ${GEX_MPFR} ${GEX_GMP})
  elseif(is_slow)
    target_compile_options(${name} PRIVATE -O1)
  else()
    target_precompile_headers(${name} REUSE_FROM gex_headers)
  endif()
endforeach()

list(REMOVE_DUPLICATES batches)
foreach(batch IN LISTS batches)
  gex_add_batch(${batch} ${${batch}_sources})
  target_precompile_headers(${batch} REUSE_FROM gex_headers)
endforeach()

# The random problems link steppers that are compiled once, and run them thousands of times.
file(GLOB sources CONFIGURE_DEPENDS random/*.cpp)
add_library(random_solvers STATIC ${sources})
target_include_directories(random_solvers PUBLIC .)
target_link_libraries(random_solvers PUBLIC gex::tbb gex::simd gex::eigen GSL::gsl)
target_compile_options(random_solvers PRIVATE -O1)
add_executable(random_problems random/programs/random_problems.cpp)
target_link_libraries(random_problems PRIVATE test_main random_solvers)
gex_add_unit_test(random_problems random_problems)
add_executable(random_table random/programs/random_table.cpp)
target_link_libraries(random_table PRIVATE random_solvers)

# Those in mpi/ run on several numbers of ranks.
file(GLOB sources CONFIGURE_DEPENDS mpi/*.cpp)
set(own_session ${sources}) # It starts MPI in its own way.
list(FILTER own_session INCLUDE REGEX "/mpi_threads.cpp$")
list(REMOVE_ITEM sources ${own_session})
function(gex_add_mpi_batch batch)
  gex_add_batch(${batch} ${ARGN})
  target_link_libraries(${batch} PRIVATE gex::mpi)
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
  ${mpi_includes})
add_subdirectory(compile_fail)
add_subdirectory(headers)
add_subdirectory(consumer_tests)
