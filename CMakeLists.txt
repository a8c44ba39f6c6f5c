# Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.

cmake_minimum_required(VERSION 3.21)

file(STRINGS include/gex/version.hpp gex_version REGEX "^#define GEX_VERSION_(MAJOR|MINOR|PATCH) ")
list(TRANSFORM gex_version REPLACE "^#define [A-Z_]+ ([0-9]+).*" "\\1")
list(JOIN gex_version . gex_version)

project(gex VERSION ${gex_version} LANGUAGES CXX
  DESCRIPTION "Generalized extrapolation steppers for Boost.Odeint")

include(GNUInstallDirs)

set(GEX_INCLUDE_DIR ${PROJECT_SOURCE_DIR}/include)
include(cmake/gex-targets.cmake)

option(GEX_INSTALL "Install gex" ${PROJECT_IS_TOP_LEVEL})
if(GEX_INSTALL)
  include(cmake/install.cmake)
endif()

if(PROJECT_IS_TOP_LEVEL)
  option(BUILD_TESTING "Build the tests and examples" ON)
  option(GEX_BUILD_PERFORMANCE "Build the programs in performance/" OFF)
  include(cmake/development.cmake)
  if(GEX_INSTALL)
    include(cmake/packages.cmake)
  endif()
  if(BUILD_TESTING)
    enable_testing()
    add_subdirectory(test)
    add_subdirectory(example)
    add_subdirectory(tools/coefficients)
  endif()
  if(GEX_BUILD_PERFORMANCE)
    add_subdirectory(performance)
  endif()
endif()
