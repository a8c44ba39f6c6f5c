// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_HARNESS_PLOT_HPP
#define GEX_PERFORMANCE_HARNESS_PLOT_HPP

#include <cmath>
#include <cstdio>
#include <sstream>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace harness {

struct curve {
  std::string label;
  std::vector<std::pair<double, double>> points;
  int color = -1; ///< By default, its position in the panel.
  bool dashed = false;
};

struct panel {
  std::string title, x_label, y_label;
  std::vector<curve> curves;
  std::string settings = "set key bottom left";
};

/// Draws log-log panels, two in a row, into a PNG file with gnuplot.
inline void draw(const std::string& file, const std::vector<panel>& panels,
                 std::size_t width = 560) {
  static const char* const colors[] = {"#000000", "#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                       "#e69f00", "#56b4e9", "#999999", "#882255", "#117733"};
  const std::size_t columns = panels.size() > 1 ? 2 : 1;
  const std::size_t rows = (panels.size() + 1) / 2;
  std::ostringstream script;
  script
      << "set terminal pngcairo noenhanced font 'DejaVu Sans,9' size " << width * columns << ','
      << 400 * rows << "\nset output '" << file << "'\nset multiplot layout " << rows << ','
      << columns
      << "\nset logscale xy\nset grid\nset rmargin 5\nset format y '%.0e'\nset key Left reverse\n";
  for (const panel& p : panels) {
    script << "set autoscale\nset xtics autofreq\n"
           << p.settings << "\nset title '" << p.title << "'\nset xlabel '" << p.x_label
           << "'\nset ylabel '" << p.y_label << "'\nplot ";
    for (std::size_t i = 0; i < p.curves.size(); ++i) {
      const curve& c = p.curves[i];
      const std::size_t style = c.color < 0 ? i : static_cast<std::size_t>(c.color);
      script << "'-' with linespoints lw 1.5 ps 0.6 dt " << (c.dashed ? 2 : 1) << " pt "
             << style + 4 << " lc rgb '" << colors[style % 10] << "' title '" << c.label << "', ";
    }
    script << '\n';
    for (const curve& c : p.curves) {
      for (const auto& [x, y] : c.points)
        if (std::isfinite(x) && std::isfinite(y)) script << x << ' ' << y << '\n';
      script << "e\n";
    }
  }
  FILE* gnuplot = popen("gnuplot", "w");
  if (gnuplot != nullptr) std::fputs(script.str().c_str(), gnuplot);
  if (gnuplot == nullptr || pclose(gnuplot) != 0)
    throw std::runtime_error("gnuplot could not draw " + file);
}

} // namespace harness

#endif
