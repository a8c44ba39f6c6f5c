# Builds the programs of vector_math/, and looks which of them call the vector library.

include(${CMAKE_CURRENT_LIST_DIR}/common.cmake)

run(${CMAKE_COMMAND} -G "Ninja Multi-Config" -S ${CMAKE_CURRENT_LIST_DIR}/vector_math -B ${work}
  -DCMAKE_CXX_COMPILER=${COMPILER} -DGEX_SOURCE=${SOURCE} -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON
  -DCMAKE_BUILD_TYPE=Release "-DCMAKE_CXX_FLAGS_RELEASE=-O3 -mavx")
set(build ${CMAKE_COMMAND} --build ${work} --config Debug --target)

function(expect_vector_calls program expected)
  run(${build} ${program})
  run(${work}/Debug/${program})
  execute_process(COMMAND nm ${work}/Debug/${program} OUTPUT_VARIABLE symbols)
  string(REGEX MATCH _ZGV[b-e]N found "${symbols}")
  if((found AND NOT expected) OR (expected AND NOT found))
    message(FATAL_ERROR "${program}: vector calls are '${found}', but should be ${expected}")
  endif()
endfunction()

expect_vector_calls(other_configuration OFF)
expect_vector_calls(switched_off OFF)
if(COMPILER_ID STREQUAL "Clang")
  expect_vector_calls(right_request ON)
  execute_process(COMMAND ${build} wrong_request OUTPUT_VARIABLE output ERROR_VARIABLE output)
  if(NOT output MATCHES "gex: vector_math_avx needs AVX")
    message(FATAL_ERROR "A request without AVX was not refused:\n${output}")
  endif()
else()
  expect_vector_calls(wrong_request OFF)
  expect_vector_calls(lto_first ON)
  expect_vector_calls(lto_apart ON)
endif()
file(REMOVE_RECURSE ${work})
