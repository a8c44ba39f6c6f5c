# Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.

cmake_minimum_required(VERSION 3.21)

file(STRINGS include/gex/version.hpp gex_version REGEX "^#define GEX_VERSION_(MAJOR|MINOR|PATCH) ")
list(TRANSFORM gex_version REPLACE "^#define [A-Z_]+ ([0-9]+).*" "\\1")
list(JOIN gex_version . gex_version)

# A parent project without a version would take ours for its own.
set(gex_project_version "")
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  set(gex_project_version VERSION ${gex_version})
endif()
project(gex ${gex_project_version} LANGUAGES CXX
  DESCRIPTION "Generalized extrapolation steppers for Boost.Odeint")

set(GEX_INCLUDE_DIR ${PROJECT_SOURCE_DIR}/include)
include(cmake/gex-targets.cmake)
gex_define_targets(${GEX_INCLUDE_DIR})
if(NOT TARGET gex::gex)
  message(FATAL_ERROR "${gex_gex_PROBLEM}")
endif()
if(PROJECT_IS_TOP_LEVEL)
  # Our own builds must see the warnings in our headers.
  set_target_properties(gex::gex PROPERTIES IMPORTED_NO_SYSTEM ON)
endif()

option(GEX_INSTALL "Install gex" ${PROJECT_IS_TOP_LEVEL})
if(GEX_INSTALL)
  include(cmake/install.cmake)
endif()

if(PROJECT_IS_TOP_LEVEL)
  option(BUILD_TESTING "Build the tests and examples" ON)
  option(GEX_BUILD_PERFORMANCE "Build the programs in performance/" OFF)
  if(BUILD_TESTING OR GEX_BUILD_PERFORMANCE)
    include(cmake/development.cmake)
  endif()
  if(GEX_INSTALL)
    include(cmake/packages.cmake)
  endif()
  if(BUILD_TESTING)
    enable_testing()
    add_subdirectory(test)
    add_subdirectory(tools/coefficients)
  endif()
  if(GEX_BUILD_PERFORMANCE)
    add_subdirectory(performance)
  endif()
endif()
