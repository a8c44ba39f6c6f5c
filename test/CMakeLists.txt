gex_require_components(tbb simd eigen mpi)
find_package(Boost 1.74 REQUIRED CONFIG COMPONENTS unit_test_framework)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(GSL REQUIRED)
find_library(GEX_MPFR mpfr REQUIRED)
find_library(GEX_GMP gmp REQUIRED)
# Sanitizers would keep the optimizer from what is to be tested.
gex_known_flags(fast_math_flags -O3 -ffast-math -fno-sanitize=all)

add_compile_options(${GEX_TEST_OPTIMIZATION})

add_library(test_main OBJECT support/main.cpp)
target_include_directories(test_main PUBLIC .)
target_link_libraries(test_main PUBLIC gex::tbb gex::simd gex::eigen gex_quadmath GSL::gsl
  Boost::unit_test_framework)

# The headers take longer to compile than most tests do.
foreach(header IN ITEMS gex external/eigen external/mpi)
  cmake_path(GET header FILENAME name)
  add_library(${name}_headers OBJECT support/empty.cpp)
  target_link_libraries(${name}_headers PRIVATE test_main)
  target_precompile_headers(${name}_headers PRIVATE <gex/${header}.hpp> <boost/test/unit_test.hpp>)
endforeach()
target_link_libraries(mpi_headers PRIVATE gex::mpi)

# Each source is a test program, and its folder sets its flags. Those in tuned/ are built as for
# production, where the compiler fuses and vectorizes.
file(GLOB sources CONFIGURE_DEPENDS unit/*.cpp tuned/*.cpp fast_math/*.cpp openmp/*.cpp
  mpfr/*.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_main)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES LABELS unit TIMEOUT 300)
  if(source MATCHES "/tuned/[^/]*$")
    target_compile_options(${name} PRIVATE ${GEX_FAST_FLAGS})
  elseif(source MATCHES "/fast_math/[^/]*$")
    target_compile_options(${name} PRIVATE ${fast_math_flags})
  elseif(source MATCHES "/openmp/[^/]*$")
    target_link_libraries(${name} PRIVATE OpenMP::OpenMP_CXX)
    set_tests_properties(${name} PROPERTIES ENVIRONMENT OMP_WAIT_POLICY=passive)
  elseif(source MATCHES "/mpfr/[^/]*$")
    target_link_libraries(${name} PRIVATE ${GEX_MPFR} ${GEX_GMP})
  elseif(name STREQUAL stiff_corpus OR (GEX_TEST_OPTIMIZATION STREQUAL -O0
      AND name MATCHES "^(reference_errors|stiff_problems)$"))
    target_compile_options(${name} PRIVATE -O1) # Unoptimized, they run for minutes.
  elseif(name MATCHES "^(stiff|eigen|implicit|shaped)_")
    target_precompile_headers(${name} REUSE_FROM eigen_headers)
  else()
    target_precompile_headers(${name} REUSE_FROM gex_headers)
  endif()
endforeach()

# Those in mpi/ run on several numbers of ranks.
file(GLOB sources CONFIGURE_DEPENDS mpi/*.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_main gex::mpi)
  target_precompile_headers(${name} REUSE_FROM mpi_headers)
  foreach(ranks IN ITEMS 1 2 3 6)
    gex_add_mpi_test(${name}_on_${ranks} ${ranks} ${name} unit)
  endforeach()
endforeach()

list(TRANSFORM MPI_CXX_INCLUDE_DIRS PREPEND -I OUTPUT_VARIABLE mpi_includes)
set(GEX_COMPILE ${CMAKE_CXX_COMPILER} -std=gnu++${CMAKE_CXX_STANDARD} ${GEX_QUICK_COMPILE}
  "-I$<JOIN:$<TARGET_PROPERTY:test_main,INCLUDE_DIRECTORIES>,$<SEMICOLON>-I>"
  ${mpi_includes})
add_subdirectory(compile_fail)
add_subdirectory(headers)
add_subdirectory(consumer_tests)
