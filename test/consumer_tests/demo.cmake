# Configures the demo without the benchmark's peers, as a new user does. CMake must not warn.

include(${CMAKE_CURRENT_LIST_DIR}/common.cmake)

execute_process(COMMAND ${configure} -S ${SOURCE} -B ${work} --log-level=WARNING -DBUILD_TESTING=OFF
  -DGEX_BUILD_PERFORMANCE=ON -DCMAKE_DISABLE_FIND_PACKAGE_GSL=ON -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON
  --no-warn-unused-cli ERROR_VARIABLE warnings COMMAND_ERROR_IS_FATAL ANY)
if(warnings)
  message(FATAL_ERROR "CMake says:\n${warnings}")
endif()
file(REMOVE_RECURSE ${work})
