find_gex_quietly(COMPONENTS vector_math)
get_target_property(links gex::vector_math INTERFACE_LINK_LIBRARIES)
expect(gex::simd IN_LIST links)

# The flags come only with the library, and never change the instruction set.
get_target_property(flags gex_libmvec INTERFACE_COMPILE_OPTIONS)
get_target_property(libraries gex_libmvec INTERFACE_LINK_LIBRARIES)
find_library(mvec mvec)
if(mvec)
  expect(flags MATCHES "-fno-math-errno" AND libraries MATCHES "mvec")
endif()
expect(NOT flags MATCHES "[:;]-m")

expect(NOT flags MATCHES "veclib")
