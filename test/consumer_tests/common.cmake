# Shared by the scripts of this folder. Each works in ${work}, and removes it if all went well.

function(run)
  execute_process(COMMAND ${ARGN} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

execute_process(COMMAND mktemp -d OUTPUT_VARIABLE work OUTPUT_STRIP_TRAILING_WHITESPACE
  COMMAND_ERROR_IS_FATAL ANY)
set(configure ${CMAKE_COMMAND} -G ${GENERATOR} -DCMAKE_CXX_COMPILER=${COMPILER})
set(boost_only "")
foreach(package IN ITEMS TBB xsimd Eigen3 Thrust MPI)
  list(APPEND boost_only -DCMAKE_DISABLE_FIND_PACKAGE_${package}=ON)
endforeach()
