// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_VERSION_HPP
#define GEX_VERSION_HPP

#define GEX_VERSION_MAJOR 0 ///< Major version.
#define GEX_VERSION_MINOR 4 ///< Minor version.
#define GEX_VERSION_PATCH 0 ///< Patch level.

/// The version as one number, in Boost's style: major * 100000 + minor * 100 + patch.
#define GEX_VERSION (GEX_VERSION_MAJOR * 100000 + GEX_VERSION_MINOR * 100 + GEX_VERSION_PATCH)

#endif
