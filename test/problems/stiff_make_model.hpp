// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_PROBLEMS_STIFF_MAKE_MODEL_HPP
#define GEX_TEST_PROBLEMS_STIFF_MAKE_MODEL_HPP

#include "stiff_model.hpp"

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

namespace problems {

/// A model of which `end` lists every component, or is empty if a sample is to follow.
inline stiff_model make_stiff_model(std::string name, double t_end, double scale,
                                    std::vector<double> start, decltype(stiff_model::f) f,
                                    const std::vector<double>& end = {}) {
  stiff_model model;
  model.name = std::move(name);
  model.f = std::move(f);
  model.start = std::move(start);
  model.t_end = t_end;
  model.scale = scale;
  for (std::size_t i = 0; i < end.size(); ++i) model.end.emplace_back(i, end[i]);
  return model;
}

} // namespace problems

#endif
