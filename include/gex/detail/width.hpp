// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_DETAIL_WIDTH_HPP
#define GEX_DETAIL_WIDTH_HPP

// The widest register that gex's own vectors use, which follows the compiler's flags. The sources
// of one program may differ in those, and the linker keeps one function of each name. So whatever
// depends on the width stands in `inline namespace GEX_DETAIL_WIDTH`, or has a template argument
// from there. test/mixed_flags checks that.
#if !defined(__GNUC__) || defined(__CUDACC__)
#define GEX_DETAIL_REGISTER_BYTES 0
#define GEX_DETAIL_WIDTH scalar_width
#elif defined(__AVX512F__)
#define GEX_DETAIL_REGISTER_BYTES 64
#define GEX_DETAIL_WIDTH width_512
#elif defined(__AVX__)
#define GEX_DETAIL_REGISTER_BYTES 32
#define GEX_DETAIL_WIDTH width_256
#else
#define GEX_DETAIL_REGISTER_BYTES 16
#define GEX_DETAIL_WIDTH width_128
#endif

#endif
