# Most of a test's build goes into templates that other tests instantiate too. So sources share
# programs. Each is a suite there, after the headers of all, and still runs as a test of its own.

# Sets `result` if a source uses the preprocessor, opens a namespace that others have, adds to one,
# or takes its cases from a header.
function(gex_needs_global_scope result source)
  file(STRINGS ${source} lines REGEX
    "^(#define|#if |#ifndef|BOOST_FUSION|namespace [a-z][^=]*$|(struct|class) [a-z_]+::|[a-z][^(=]* ([a-z_]+::[a-z_]+|operator new)[(])")
  file(STRINGS ${source} cases REGEX "TEST_CASE")
  set(${result} OFF PARENT_SCOPE)
  if(NOT "${lines}" STREQUAL "" OR "${cases}" STREQUAL "")
    set(${result} ON PARENT_SCOPE)
  endif()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
endfunction()

# Sets `result` to the program for a source. Sources on like subjects have the most in common.
function(gex_choose_batch result source)
  cmake_path(GET source STEM name)
  file(STRINGS ${source} control REGEX "^#include \"support/control.hpp")
  if(name MATCHES "^(order|reference_errors|wild_steps)$") # Unoptimized, these run for minutes.
    set(${result} long_batch PARENT_SCOPE)
  elseif(name MATCHES "^(stiff|automatic)_")
    set(${result} stiff_batch PARENT_SCOPE)
  elseif(name MATCHES "_states$|^(eigen|implicit)_")
    set(${result} state_batch PARENT_SCOPE)
  elseif(control)
    set(${result} control_batch PARENT_SCOPE)
  else()
    set(${result} step_batch PARENT_SCOPE)
  endif()
endfunction()

# gex_add_batch(TARGET SOURCE...). `TARGET --run_test=in_NAME` runs the cases of NAME.cpp.
function(gex_add_batch target)
  set(includes "#include <boost/test/unit_test.hpp>")
  set(suites "")
  foreach(source IN LISTS ARGN)
    cmake_path(GET source STEM name)
    file(STRINGS ${source} lines REGEX "^#include ")
    list(APPEND includes ${lines})
    string(APPEND suites
      "BOOST_AUTO_TEST_SUITE(in_${name})\n#include \"${source}\"\nBOOST_AUTO_TEST_SUITE_END()\n")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
  endforeach()
  list(JOIN includes "\n" includes)
  file(CONFIGURE OUTPUT ${target}.cpp CONTENT "@includes@\n@suites@" @ONLY)
  add_executable(${target} ${CMAKE_CURRENT_BINARY_DIR}/${target}.cpp)
  target_link_libraries(${target} PRIVATE test_main)
  # GCC takes the sources for headers.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()
