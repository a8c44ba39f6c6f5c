add_executable(generate generate.cpp)
target_link_libraries(generate PRIVATE gex::eigen)
gex_known_flags(flags -O1 -fno-sanitize=all) # The check with sanitizers does not run it.
target_compile_options(generate PRIVATE ${flags})
add_test(NAME tables_are_current COMMAND generate ${PROJECT_SOURCE_DIR} --check)
set_tests_properties(tables_are_current PROPERTIES LABELS generated)
