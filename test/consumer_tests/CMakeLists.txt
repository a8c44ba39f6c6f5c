foreach(route IN ITEMS installed subdirectory fetched archive deb)
  add_test(NAME consumer_${route} COMMAND ${CMAKE_COMMAND} -DROUTE=${route}
    -DSOURCE=${PROJECT_SOURCE_DIR} -DCOMPILER=${CMAKE_CXX_COMPILER} -DGENERATOR=${CMAKE_GENERATOR}
    -P ${CMAKE_CURRENT_SOURCE_DIR}/run.cmake)
  set_tests_properties(consumer_${route} PROPERTIES LABELS consumer)
endforeach()
