// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_DETAIL_CONFIG_HPP
#define GEX_DETAIL_CONFIG_HPP

#include <boost/config.hpp>

// One copy of a function's machine code, opaque to its callers. Compilers fuse a * b + c
// differently in different inlined copies, which would break "the same bits on every executor".
#if defined(__GNUC__) && !defined(__clang__)
#define GEX_DETAIL_OPAQUE __attribute__((noipa))
#else
#define GEX_DETAIL_OPAQUE BOOST_NOINLINE
#endif

// For a function that runs once or rarely. It stays out of line and is optimized for size, which
// takes less time to compile.
#if defined(__GNUC__)
#define GEX_DETAIL_COLD __attribute__((noinline, cold))
#else
#define GEX_DETAIL_COLD BOOST_NOINLINE
#endif

// BOOST_FORCEINLINE for a lambda. Left out of line, one costs a cheap step a tenth of its time.
#if defined(__GNUC__) && defined(__OPTIMIZE__)
#define GEX_DETAIL_INLINE_LAMBDA __attribute__((always_inline))
#else
#define GEX_DETAIL_INLINE_LAMBDA
#endif

// A pragma for a loop under GCC. Other compilers that pose as GCC warn of some.
#if defined(__GNUC__) && !defined(__clang__) && !defined(__CUDACC__) && !defined(__EDG__)
#define GEX_DETAIL_GCC_PRAGMA(TEXT) _Pragma(TEXT)
#else
#define GEX_DETAIL_GCC_PRAGMA(TEXT)
#endif

// Before a loop whose count is small and known.
#if defined(__OPTIMIZE__)
#define GEX_DETAIL_UNROLL GEX_DETAIL_GCC_PRAGMA("GCC unroll 32")
#else
#define GEX_DETAIL_UNROLL
#endif

// The same where Clang would not unroll it by itself.
#if defined(__clang__) && defined(__OPTIMIZE__)
#define GEX_DETAIL_UNROLL_ALL _Pragma("clang loop unroll(full)")
#else
#define GEX_DETAIL_UNROLL_ALL GEX_DETAIL_UNROLL
#endif

// In place of `inline`, for a function that few programs call. A compiler instantiates all that an
// inline function uses, even if nothing calls it; for a template it waits for a call.
#define GEX_DETAIL_ON_DEMAND template <class = void>

#endif
