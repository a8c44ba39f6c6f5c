# tools/test runs the one labelled "consumer", and .ci/run also those labelled "packaging".
function(add_consumer_test name script)
  add_test(NAME consumer_${name} COMMAND ${CMAKE_COMMAND} ${ARGN} -DSOURCE=${PROJECT_SOURCE_DIR}
    -DCOMPILER=${CMAKE_CXX_COMPILER} -DGENERATOR=${CMAKE_GENERATOR}
    -P ${CMAKE_CURRENT_SOURCE_DIR}/${script})
  set_tests_properties(consumer_${name} PROPERTIES LABELS packaging)
endfunction()

foreach(route IN ITEMS installed subdirectory fetched archive deb)
  add_consumer_test(${route} run.cmake -DROUTE=${route})
endforeach()
set_tests_properties(consumer_subdirectory PROPERTIES LABELS consumer)

file(GLOB cases CONFIGURE_DEPENDS finding/cases/*.cmake)
foreach(case IN LISTS cases)
  cmake_path(GET case STEM name)
  add_consumer_test(${name} finding.cmake -DCASE=${name})
endforeach()

add_consumer_test(plain_compiler plain_compiler.cmake)
add_consumer_test(demo demo.cmake)
if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
  add_consumer_test(vector_math_calls vector_math.cmake -DCOMPILER_ID=${CMAKE_CXX_COMPILER_ID})
endif()
