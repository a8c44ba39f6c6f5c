# A consumer of vector math. vector_math.cmake says what must become of each target.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES CXX)
add_subdirectory(${GEX_SOURCE} gex)

function(add_program name library)
  add_executable(${name} main.cpp sines.cpp)
  target_link_libraries(${name} PRIVATE gex::${library})
  target_compile_options(${name} PRIVATE -O3 ${ARGN})
endfunction()

# None of these has AVX in the configuration Debug.
add_program(other_configuration vector_math "$<$<CONFIG:Release>:-O3;-mavx;-funroll-loops>")
add_program(switched_off vector_math "$<$<BOOL:OFF>: -mavx >")
add_program(wrong_request vector_math_avx "$<$<CONFIG:Release>:-mavx>")

add_program(right_request vector_math_avx -mavx)

# The remedies that doc/vector-math.md gives for link-time optimization.
add_library(with_header OBJECT sines.cpp)
target_link_libraries(with_header PUBLIC gex::vector_math)
target_compile_options(with_header PRIVATE -O3 -flto -DWITH_HEADER)
add_library(without_lto OBJECT sines.cpp)
target_link_libraries(without_lto PUBLIC gex::vector_math)
target_compile_options(without_lto PRIVATE -O3 -DWITH_HEADER)
add_library(plain_main OBJECT main.cpp)
target_compile_options(plain_main PRIVATE -O3 -flto -fno-math-errno)
function(link_in_order name first second)
  add_executable(${name} $<TARGET_OBJECTS:${first}> $<TARGET_OBJECTS:${second}>)
  target_link_libraries(${name} PRIVATE gex::vector_math -O3 -flto)
endfunction()
link_in_order(lto_first with_header plain_main)
link_in_order(lto_apart plain_main without_lto)
