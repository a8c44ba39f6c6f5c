note_variables()
find_package(gex REQUIRED COMPONENTS tbb simd vector_math eigen thrust mpi)
expect_same_variables()

# The consumer's own searches still work, and so does a second one for gex.
find_package(Boost REQUIRED COMPONENTS mpi)
find_package(TBB REQUIRED)
find_package(gex REQUIRED COMPONENTS mpi)
expect(Boost::mpi IN_LIST Boost_LIBRARIES)
