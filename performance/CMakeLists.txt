gex_require_components(tbb simd vector_math)

# gex and its peers are compiled in the same files, with the same flags.
add_compile_options(${GEX_FAST_FLAGS} -DNDEBUG)
include_directories(. ../test)
link_libraries(gex::tbb gex::simd)

add_executable(demo demo.cpp)
target_link_libraries(demo PRIVATE ${GEX_VECTOR_MATH})
add_executable(paper paper.cpp)

# Clang's flag reaches all sources of a target, so those with vector math are targets of their own.
add_library(with_the_header OBJECT vector_math/with_the_header.cpp)
target_link_libraries(with_the_header PRIVATE ${GEX_VECTOR_MATH})
add_executable(vector_math_benchmark vector_math/main.cpp)
target_link_libraries(vector_math_benchmark PRIVATE with_the_header)

if(TARGET gex::mpi)
  add_executable(ranks ranks.cpp)
  target_link_libraries(ranks PRIVATE gex::mpi)
endif()

# The demo must build without the benchmark's peers.
find_package(GSL QUIET)
find_library(GEX_FFTW fftw3)
find_library(GEX_CVODE sundials_cvode)
if(GSL_FOUND AND GEX_FFTW AND GEX_CVODE AND GEX_DESOLVE)
  file(GLOB sources CONFIGURE_DEPENDS benchmark/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/ordinary_vector_math.cpp$")
  add_library(ordinary_vector_math OBJECT benchmark/ordinary_vector_math.cpp)
  target_link_libraries(ordinary_vector_math PRIVATE ${GEX_VECTOR_MATH})
  add_executable(benchmark ${sources})
  target_link_libraries(benchmark PRIVATE ordinary_vector_math gex::eigen GSL::gsl ${GEX_FFTW} ${GEX_CVODE} gex_quadmath)
  gex_use_desolve(benchmark)
  target_precompile_headers(benchmark PRIVATE <gex/gex.hpp> <gex/external/simd.hpp>
    <gex/external/tbb.hpp>)
else()
  add_custom_target(benchmark VERBATIM
    COMMAND ${CMAKE_COMMAND} -E echo "The benchmark needs GSL, FFTW, CVODE and deSolve.so, which"
      "Debian has in libgsl-dev, libfftw3-dev, libsundials-dev and r-cran-desolve."
      "Set GEX_DESOLVE to the path of a deSolve.so that is elsewhere."
    COMMAND ${CMAKE_COMMAND} -E false)
endif()
