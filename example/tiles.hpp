// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_EXAMPLE_TILES_HPP
#define GEX_EXAMPLE_TILES_HPP

#include <algorithm>
#include <utility>
#include <vector>

//[tiles
/// Fixed steps of a ring of cells, taken on one tile at a time. The size of the ring must be a
/// multiple of `cells`.
template <class Stepper>
struct tiled {
  using vec = std::vector<double>;

  std::size_t cells; // Of a tile.
  std::size_t halo;  // The reach of the force, times the stages of the longest composition.
  Stepper stepper;
  std::pair<vec, vec> tile{vec(cells + 2 * halo), vec(cells + 2 * halo)}, next{vec(), vec()};

  template <class Force>
  void do_step(Force force, std::pair<vec, vec>& x, double t, double dt) {
    const std::size_t n = x.first.size();
    next.first.resize(n), next.second.resize(n);
    for (std::size_t at = 0; at < n; at += cells) {
      cut(x.first, at, tile.first), cut(x.second, at, tile.second);
      stepper.do_step(force, tile, t, dt); // The wrong forces at its ends spoil only the halo.
      std::copy_n(&tile.first[halo], cells, &next.first[at]);
      std::copy_n(&tile.second[halo], cells, &next.second[at]);
    }
    x.swap(next);
  }

  void cut(const vec& ring, std::size_t at, vec& part) const {
    std::copy_n(&ring[(at + ring.size() - halo) % ring.size()], halo, &part[0]);
    std::copy_n(&ring[at], cells, &part[halo]);
    std::copy_n(&ring[(at + cells) % ring.size()], halo, &part[halo + cells]);
  }
};
//]

#endif
