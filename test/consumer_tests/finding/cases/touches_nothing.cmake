# Finding gex leaves the consumer's targets alone, and leaves no work for later.
set(CMAKE_CXX_FLAGS "-O2 -march=haswell")
add_library(own INTERFACE CMakeLists.txt)
set(CMAKE_DISABLE_FIND_PACKAGE_MPI ON) # CMake's own search for MPI compiles.
function(try_compile)
  message(SEND_ERROR "find_package(gex) compiles ${ARGN}")
endfunction()
find_gex_quietly()
cmake_language(DEFER GET_CALL_IDS deferred)
expect(TARGET gex::vector_math_avx AND NOT deferred)
