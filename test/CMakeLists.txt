gex_require_components(tbb simd eigen)
find_package(Boost 1.74 REQUIRED CONFIG COMPONENTS unit_test_framework)

add_compile_options(${GEX_TEST_OPTIMIZATION})

add_library(test_main OBJECT support/main.cpp)
target_include_directories(test_main PUBLIC .)
target_link_libraries(test_main PUBLIC gex::tbb gex::simd gex::eigen quadmath
  Boost::unit_test_framework)

# Boost's headers take longer to compile than most tests do.
add_library(test_headers OBJECT support/empty.cpp)
target_link_libraries(test_headers PRIVATE test_main)
target_precompile_headers(test_headers PRIVATE <boost/numeric/odeint.hpp>
  <boost/multiprecision/cpp_int.hpp> <boost/test/unit_test.hpp>)

# Each source in unit/ is a test program. Those in tuned/ are built as for production, where the
# compiler fuses and vectorizes.
file(GLOB sources CONFIGURE_DEPENDS unit/*.cpp tuned/*.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_main)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES LABELS unit TIMEOUT 300)
  if(source MATCHES "/tuned/[^/]*$")
    target_compile_options(${name} PRIVATE ${GEX_FAST_FLAGS})
  else()
    target_precompile_headers(${name} REUSE_FROM test_headers)
  endif()
endforeach()

add_subdirectory(compile_fail)
add_subdirectory(consumer_tests)
