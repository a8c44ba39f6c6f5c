# Defines gex::gex, and each optional target whose dependency is found, for headers in
# GEX_INCLUDE_DIR. The source tree and the installed package both use this file, so an installed
# gex offers what the consumer's machine has, not what the installer's had.

if(NOT TARGET gex::gex)
  # Boost's own config file if there is one, else the module of older CMakes.
  find_package(Boost 1.74 QUIET CONFIG)
  if(NOT TARGET Boost::headers)
    find_package(Boost 1.74 REQUIRED)
  endif()
  add_library(gex::gex INTERFACE IMPORTED GLOBAL)
  target_include_directories(gex::gex INTERFACE ${GEX_INCLUDE_DIR})
  target_compile_features(gex::gex INTERFACE cxx_std_17)
  target_link_libraries(gex::gex INTERFACE Boost::headers)
  if(PROJECT_NAME STREQUAL "gex" AND PROJECT_IS_TOP_LEVEL)
    # Our own builds must see the warnings in our headers.
    set_target_properties(gex::gex PROPERTIES IMPORTED_NO_SYSTEM ON)
  endif()
endif()

function(gex_add_component name dependency)
  if(TARGET ${dependency} AND NOT TARGET gex::${name})
    add_library(gex::${name} INTERFACE IMPORTED GLOBAL)
    target_link_libraries(gex::${name} INTERFACE gex::gex ${dependency})
  endif()
endfunction()

find_package(TBB 2021 QUIET CONFIG)
gex_add_component(tbb TBB::tbb)

find_package(xsimd QUIET CONFIG)
if(TARGET xsimd AND NOT TARGET gex_xsimd_headers)
  # Debian's xsimd target links xtl, which it does not find and gex does not need.
  get_target_property(gex_xsimd_include xsimd INTERFACE_INCLUDE_DIRECTORIES)
  add_library(gex_xsimd_headers INTERFACE IMPORTED GLOBAL)
  target_include_directories(gex_xsimd_headers INTERFACE ${gex_xsimd_include})
endif()
gex_add_component(simd gex_xsimd_headers)

find_package(Eigen3 QUIET CONFIG)
gex_add_component(eigen Eigen3::Eigen)

# Boost's config file for MPI fails loudly if there is no MPI, so that is looked for first.
find_package(MPI QUIET COMPONENTS CXX)
if(MPI_CXX_FOUND)
  find_package(boost_mpi QUIET CONFIG)
  gex_add_component(mpi Boost::mpi)
endif()
