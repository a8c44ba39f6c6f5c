# The tests and the example of gex::thrust. They run on Thrust's back ends for the CPU and for TBB.
# With CMAKE_CUDA_COMPILER they are also built for a GPU, and run if there is one.
cmake_minimum_required(VERSION 3.21)
project(on_thrust LANGUAGES CXX)
enable_testing()

set(CMAKE_CXX_STANDARD 17)
cmake_path(SET root NORMALIZE ${PROJECT_SOURCE_DIR}/../..)
add_subdirectory(${root} gex)
set_target_properties(gex::gex PROPERTIES IMPORTED_NO_SYSTEM ON)
find_package(Boost REQUIRED CONFIG COMPONENTS unit_test_framework)
include_directories(..)
add_compile_definitions(BOOST_TEST_MODULE=gex BOOST_FORCEINLINE=inline)
add_compile_options(
  "$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-Wshadow;-Wconversion;-Wno-sign-conversion;-Werror>")
link_libraries(gex::thrust Boost::unit_test_framework)

foreach(source IN ITEMS ${PROJECT_SOURCE_DIR}/device_vectors.cpp ${root}example/thrust/lattice.cpp)
  cmake_path(GET source STEM name)
  foreach(system IN ITEMS CPP TBB)
    add_executable(${name}_${system} ${source})
    target_compile_definitions(${name}_${system} PRIVATE
      THRUST_DEVICE_SYSTEM=THRUST_DEVICE_SYSTEM_${system})
    add_test(NAME ${name}_${system} COMMAND ${name}_${system})
  endforeach()
  target_link_libraries(${name}_TBB PRIVATE gex::tbb)
  target_compile_definitions(${name}_CPP PRIVATE WITH_ODEINTS_HEADERS)

  if(CMAKE_CUDA_COMPILER)
    enable_language(CUDA)
    file(CONFIGURE OUTPUT ${name}.cu CONTENT "#include \"${source}\"\n")
    add_executable(${name}_CUDA ${PROJECT_BINARY_DIR}/${name}.cu)
    target_compile_definitions(${name}_CUDA PRIVATE BOOST_PP_VARIADICS=1) # For Boost.Test.
    target_compile_options(${name}_CUDA PRIVATE -diag-suppress=20012) # Boost.Fusion draws it.
    execute_process(COMMAND nvidia-smi -L OUTPUT_VARIABLE devices ERROR_QUIET)
    if(devices MATCHES "^GPU")
      add_test(NAME ${name}_CUDA COMMAND ${name}_CUDA)
    else()
      message(NOTICE "There is no GPU, so ${name}_CUDA is built and not run.")
    endif()
  endif()
endforeach()
