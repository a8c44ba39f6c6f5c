# Each source misuses gex once. The compiler's output must hold the text after "// Expect: ".

# Most start with the same include, so it is parsed once.
set(preamble ${CMAKE_CURRENT_BINARY_DIR}/preamble.hpp)
file(CONFIGURE OUTPUT ${preamble} CONTENT "#include <gex/gex.hpp>\n")
file(GLOB_RECURSE headers CONFIGURE_DEPENDS ${GEX_INCLUDE_DIR}/*.hpp)
add_custom_command(OUTPUT ${preamble}.gch DEPENDS ${headers} COMMAND_EXPAND_LISTS VERBATIM
  COMMAND ${GEX_COMPILE} -x c++-header ${preamble} -o ${preamble}.gch)
add_custom_target(compile_fail_preamble ALL DEPENDS ${preamble}.gch)

# Those that need more take the tests' precompiled header, with the flags that it was built with.
separate_arguments(flags NATIVE_COMMAND "${CMAKE_CXX_FLAGS}")
set(with_externals ${flags} ${GEX_TEST_OPTIMIZATION}
  "-D$<JOIN:$<TARGET_PROPERTY:test_main,COMPILE_DEFINITIONS>,$<SEMICOLON>-D>"
  -include ${PROJECT_BINARY_DIR}/test/CMakeFiles/test_main.dir/cmake_pch.hxx)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
  file(STRINGS ${source} expected REGEX "^// Expect: ")
  string(REPLACE "// Expect: " "" expected "${expected}")
  file(STRINGS ${source} externals REGEX "^#include <gex/external/")
  set(start -include ${preamble})
  if(externals)
    set(start ${with_externals})
  endif()
  add_test(NAME refuses_${name} COMMAND ${GEX_COMPILE} -fsyntax-only ${start} ${source}
    COMMAND_EXPAND_LISTS)
  set_tests_properties(refuses_${name} PROPERTIES LABELS compile_fail
    PASS_REGULAR_EXPRESSION "(static.assert|deprecated)[^\n]*gex: [^\n]*${expected}")
endforeach()
