# Every header compiles alone. That they link twice is shown by support/main.cpp.
file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${GEX_INCLUDE_DIR} ${GEX_INCLUDE_DIR}/*.hpp)
foreach(header IN LISTS headers)
  file(STRINGS ${GEX_INCLUDE_DIR}/${header} includes_${header} REGEX "^#include <gex/")
  list(TRANSFORM includes_${header} REPLACE "^#include <([^>]*)>.*" "\\1")
endforeach()

# Sets hub_of_HEADER for all that include `included`, directly or not.
macro(mark_includers included hub)
  foreach(other IN LISTS headers)
    if("${included}" IN_LIST includes_${other} AND NOT "${hub_of_${other}}" STREQUAL "${hub}")
      set(hub_of_${other} ${hub})
      mark_includers(${other} ${hub})
    endif()
  endforeach()
endmacro()

# A header that includes one of these starts from its precompiled form, the later the better.
foreach(hub IN ITEMS detail/number algebra/state_algebra control/size/step_control
    stiff/jacobian/linearization stiff/step/euler_step)
  cmake_path(GET hub STEM name)
  mark_includers(gex/${hub}.hpp ${name})
  file(CONFIGURE OUTPUT ${name}.hpp CONTENT "#include <gex/${hub}.hpp>\n")
  add_test(NAME precompile_${name} COMMAND ${GEX_COMPILE} -x c++-header ${name}.hpp -o ${name}.hpp.gch
    COMMAND_EXPAND_LISTS)
  set_tests_properties(precompile_${name} PROPERTIES LABELS header FIXTURES_SETUP ${name})
endforeach()

foreach(header IN LISTS headers)
  set(hub ${hub_of_${header}})
  add_test(NAME alone_${header} COMMAND ${GEX_COMPILE} -fsyntax-only
    "$<$<BOOL:${hub}>:-include;${hub}.hpp>" -x c++ ${GEX_INCLUDE_DIR}/${header} COMMAND_EXPAND_LISTS)
  set_tests_properties(alone_${header} PROPERTIES LABELS header FIXTURES_REQUIRED "${hub}")
endforeach()

# Every header compiles where the names of macros of <windows.h> and Qt are forbidden. Defining the
# macros would not be enough: with `far` defined as nothing, `far - 1` compiles.
set(object_macros
  cdecl far hyper interface near pascal small Yield # <windows.h>
  ABSOLUTE CALLBACK CONST DELETE DIFFERENCE ERROR FALSE FAR IGNORE IN INFINITE NEAR NO_ERROR OPAQUE
  OPTIONAL OUT PURE RELATIVE STRICT THIS TRANSPARENT TRUE VOID
  emit foreach forever signals slots) # Qt
foreach(control IN ITEMS chx cmb ctl edt frm grp ico lst psh rad rct scr stc) # <windows.h> again
  list(APPEND object_macros ${control}1 ${control}2 ${control}3 ${control}4)
endforeach()
list(JOIN object_macros " " object_macros)

# add_test_after(NAME PRELUDE HEADER...) compiles the headers after the prelude. What they include
# of other libraries comes before it.
function(add_test_after name prelude)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  add_test(NAME ${name} COMMAND ${CMAKE_COMMAND} -DINCLUDE_DIR=${GEX_INCLUDE_DIR} "-DHEADERS=${ARGN}"
    "-DPRELUDE=${prelude}" -DSOURCE=${source} "-DCOMPILE=${GEX_COMPILE}"
    -P ${CMAKE_CURRENT_SOURCE_DIR}/compile_after.cmake)
  set_tests_properties(${name} PROPERTIES LABELS header)
endfunction()

add_test_after(after_foreign_macros "#pragma GCC poison ${object_macros}
#define min(...) @ write (std::min)
#define max(...) @ write (std::max)" ${headers})

# Who wants only Eigen's states or lanes does not compile the stiff step.
add_test_after(without_stiff_steps "#pragma GCC poison euler_step stiff_set"
  gex/external/eigen_states.hpp gex/external/simd.hpp)
# oneTBB 2021.5 has these only as a preview, or not at all.
add_test_after(within_tbb_2021_5
  "#pragma GCC poison task_handle collaborative_call_once" gex/external/tbb.hpp)

file(CONFIGURE OUTPUT xsimd_7/xsimd/xsimd.hpp CONTENT "#define XSIMD_VERSION_MAJOR 7\n")
set(compile ${GEX_COMPILE})
list(INSERT compile 1 -Ixsimd_7)
add_test(NAME refuses_xsimd_7 COMMAND ${compile} -M -x c++ ${GEX_INCLUDE_DIR}/gex/external/simd.hpp
  COMMAND_EXPAND_LISTS)
set_tests_properties(refuses_xsimd_7 PROPERTIES LABELS header
  PASS_REGULAR_EXPRESSION "gex: simd_lanes needs xsimd 8")
