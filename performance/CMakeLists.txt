gex_require_components(tbb simd)

# gex and its peers are compiled in the same files, with the same flags.
add_compile_options(${GEX_FAST_FLAGS} -DNDEBUG)
include_directories(. ../test)
link_libraries(gex::tbb gex::simd)

add_executable(demo demo.cpp)
add_executable(paper paper.cpp)
