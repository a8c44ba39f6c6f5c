foreach(package IN ITEMS TBB xsimd Eigen3 Thrust MPI)
  set(CMAKE_DISABLE_FIND_PACKAGE_${package} ON)
endforeach()
find_gex_quietly(COMPONENTS tbb simd vector_math eigen thrust mpi gpu)
expect(NOT gex_FOUND)
expect(gex_NOT_FOUND_MESSAGE MATCHES "libtbb-dev.*libxsimd-dev.*vector_math.*libxsimd-dev.*libeigen3-dev.*libthrust-dev.*mpi-dev.*gpu")

find_gex_quietly(OPTIONAL_COMPONENTS tbb)
expect(gex_FOUND AND TARGET gex::gex AND NOT gex_tbb_FOUND)
