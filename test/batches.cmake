# Most of a test's build goes into templates that other tests instantiate too. So sources share
# programs. Each has its own namespace there, after the headers of all, and still runs as a test of
# its own.

# Sets `result` if a source uses the preprocessor, opens a namespace that others have, adds to one,
# takes its cases from a header, or reads its arguments.
function(gex_needs_global_scope result source)
  file(STRINGS ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/global_scope.regex pattern) # As tools/tidy does.
  file(STRINGS ${source} lines REGEX "${pattern}")
  file(STRINGS ${source} cases REGEX "TEST_CASE|^int main[(][)]")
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
  if(name MATCHES "^(large_states|order|reference_errors|wild_steps)$") # Unoptimized, these run for minutes.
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

# gex_join(TARGET OPENING CLOSING ENDING SOURCE...) adds a program of all sources, each between the
# opening and the closing. In the opening, NAME stands for the source's.
function(gex_join target opening closing ending)
  set(includes "")
  set(parts "")
  foreach(source IN LISTS ARGN)
    cmake_path(GET source STEM name)
    file(STRINGS ${source} lines REGEX "^#include ")
    list(APPEND includes ${lines})
    string(REPLACE NAME ${name} start "${opening}")
    string(APPEND parts "${start}\n#include \"${source}\"\n${closing}\n")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
  endforeach()
  list(JOIN includes "\n" includes)
  file(CONFIGURE OUTPUT ${target}.cpp CONTENT "@includes@\n@parts@@ending@\n" @ONLY)
  add_executable(${target} ${CMAKE_CURRENT_BINARY_DIR}/${target}.cpp)
  # GCC takes the sources for headers.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()

# gex_add_batch(TARGET SOURCE...). `TARGET --run_test=in_NAME` runs the cases of NAME.cpp.
function(gex_add_batch target)
  gex_join(${target} "#include <boost/test/unit_test.hpp>\nBOOST_AUTO_TEST_SUITE(in_NAME)"
    "BOOST_AUTO_TEST_SUITE_END()" "" ${ARGN})
  target_link_libraries(${target} PRIVATE test_main)
endfunction()

# gex_add_examples(RESULT SOURCE...) adds a test for each source, and lists the programs. Those that
# can share one do: `examples NAME` runs the main function of NAME.cpp.
function(gex_add_examples result)
  set(programs examples)
  set(joined "")
  set(main "#include <string>\nint main(int count, char** arguments) {\n")
  foreach(source IN LISTS ARGN)
    cmake_path(GET source STEM name)
    cmake_path(GET source PARENT_PATH folder)
    gex_needs_global_scope(is_alone ${source})
    if(is_alone)
      add_executable(example_${name} ${source})
      list(APPEND programs example_${name})
      add_test(NAME example_${name} COMMAND example_${name})
    else()
      list(APPEND joined ${source})
      string(APPEND main
        "  if (count == 2 && arguments[1] == std::string(\"${name}\")) return in_${name}::main();\n")
      add_test(NAME example_${name} COMMAND examples ${name})
    endif()
    set_tests_properties(example_${name} PROPERTIES LABELS example TIMEOUT 300)
  endforeach()
  gex_join(examples "namespace in_NAME {" "}" "${main}  return 2;\n}" ${joined})
  target_include_directories(examples PRIVATE ${folder})
  set(${result} ${programs} PARENT_SCOPE)
endfunction()
