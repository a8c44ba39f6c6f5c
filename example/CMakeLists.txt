# Each source is a program that checks its own answer. Here most are built as one, which is quicker.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/((mpi|ceres)_[^/]*|solar_system.cpp)$")
gex_add_examples(programs ${sources})
foreach(program IN LISTS programs)
  gex_reuse_headers(${program})
endforeach()

# Unoptimized, it takes a minute under the sanitizers.
add_executable(example_solar_system solar_system.cpp)
target_link_libraries(example_solar_system PRIVATE gex::simd)
target_compile_options(example_solar_system PRIVATE -O1)
add_test(NAME example_solar_system COMMAND example_solar_system)
set_tests_properties(example_solar_system PROPERTIES LABELS example TIMEOUT 300)

add_executable(example_ceres_dosing ceres_dosing.cpp)
target_link_libraries(example_ceres_dosing PRIVATE gex::eigen ${GEX_CERES} ${GEX_GLOG})
target_compile_definitions(example_ceres_dosing PRIVATE BOOST_FORCEINLINE=inline)
add_test(NAME example_ceres_dosing COMMAND example_ceres_dosing)
set_tests_properties(example_ceres_dosing PROPERTIES LABELS example TIMEOUT 300)

file(GLOB sources CONFIGURE_DEPENDS mpi_*.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(example_${name} ${source})
  gex_reuse_headers(example_${name})
  target_link_libraries(example_${name} PRIVATE gex::mpi)
  gex_add_mpi_test(example_${name} 2 example_${name} example)
endforeach()
