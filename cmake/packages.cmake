# cpack makes an archive and a Debian package of what is installed.
set(CPACK_GENERATOR TGZ DEB)
set(CPACK_PACKAGE_FILE_NAME gex-${PROJECT_VERSION})
set(CPACK_PACKAGE_VENDOR "The gex developers")
set(CPACK_PACKAGE_CONTACT "The gex developers" CACHE STRING "Maintainer of the Debian package")
set(CPACK_PACKAGE_DESCRIPTION "A header-only C++17 library that turns a symmetric second-order
stepper into one of high order, and runs it on threads, in SIMD lanes or on MPI ranks.")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_SOURCE_IGNORE_FILES /[.]git/ /build/)
set(CPACK_VERBATIM_VARIABLES ON)

set(CPACK_DEBIAN_PACKAGE_NAME libgex-dev)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_ARCHITECTURE all)
set(CPACK_DEBIAN_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libboost-dev (>= 1.74) | libboost1.81-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
  "libtbb-dev, libxsimd-dev, libeigen3-dev, libthrust-dev, libboost-mpi-dev")
include(CPack)
