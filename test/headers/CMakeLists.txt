# Every header compiles alone. That they link twice is shown by support/main.cpp.
file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${GEX_INCLUDE_DIR} ${GEX_INCLUDE_DIR}/*.hpp)
foreach(header IN LISTS headers)
  add_test(NAME alone_${header} COMMAND ${GEX_COMPILE} -fsyntax-only -x c++ ${GEX_INCLUDE_DIR}/${header}
    COMMAND_EXPAND_LISTS)
  set_tests_properties(alone_${header} PROPERTIES LABELS header)
endforeach()
