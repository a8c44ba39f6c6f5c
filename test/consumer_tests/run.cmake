# Builds and runs project/ outside the checkout, with gex brought in by one ROUTE.

function(run)
  execute_process(COMMAND ${ARGN} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

execute_process(COMMAND mktemp -d OUTPUT_VARIABLE work OUTPUT_STRIP_TRAILING_WHITESPACE
  COMMAND_ERROR_IS_FATAL ANY)
set(configure ${CMAKE_COMMAND} -G ${GENERATOR} -DCMAKE_CXX_COMPILER=${COMPILER})
set(boost_only "")
foreach(package IN ITEMS TBB xsimd Eigen3 MPI)
  list(APPEND boost_only -DCMAKE_DISABLE_FIND_PACKAGE_${package}=ON)
endforeach()

if(ROUTE STREQUAL "installed")
  # Installed on a machine with Boost alone, then moved, then used on one with everything.
  run(${configure} -S ${SOURCE} -B ${work}/gex -DBUILD_TESTING=OFF ${boost_only})
  run(${CMAKE_COMMAND} --install ${work}/gex --prefix ${work}/first)
  file(RENAME ${work}/first ${work}/prefix)
  set(options -DCMAKE_PREFIX_PATH=${work}/prefix)
elseif(ROUTE STREQUAL "subdirectory")
  set(options -DGEX_SOURCE=${SOURCE} -DCORE_ONLY=ON ${boost_only})
elseif(ROUTE STREQUAL "fetched")
  # A repository of the files as they are now, committed or not.
  foreach(part IN ITEMS CMakeLists.txt cmake include test example)
    file(COPY ${SOURCE}/${part} DESTINATION ${work}/repository)
  endforeach()
  set(git git -C ${work}/repository -c user.name=test -c user.email=test@example.invalid
    -c commit.gpgsign=false)
  run(${git} init -q -b main)
  run(${git} add .)
  run(${git} commit -q -m snapshot)
  set(options -DGEX_URL=file://${work}/repository)
endif()

file(COPY ${CMAKE_CURRENT_LIST_DIR}/project DESTINATION ${work})
run(${configure} -S ${work}/project -B ${work}/build ${options})
run(${CMAKE_COMMAND} --build ${work}/build)
run(${work}/build/consumer)

execute_process(COMMAND ${CMAKE_CTEST_COMMAND} --test-dir ${work}/build -N OUTPUT_VARIABLE tests)
if(NOT tests MATCHES "Total Tests: 0")
  message(FATAL_ERROR "gex added its tests to a consumer:\n${tests}")
endif()
file(REMOVE_RECURSE ${work})
