// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// A long run that saves checkpoints, reports its progress, and stops on Ctrl-C or SIGTERM.
//
//     checkpoint FILE         starts the run, or resumes it from FILE
//     checkpoint FILE COUNT   the same, and sends itself SIGTERM after so many checkpoints
//     checkpoint              checks that a run in three processes ends with the bits of one

#include <gex/gex.hpp>

#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <random>
#include <string>

namespace fs = std::filesystem;
namespace odeint = boost::numeric::odeint;
using state = std::vector<double>;

struct checkpoint {
  state x{-8, 8, 27};
  double t = 0, dt = 0.01;
};

checkpoint load(const fs::path& file) {
  checkpoint c;
  if (fs::exists(file) && !(std::ifstream(file) >> c.t >> c.dt >> c.x[0] >> c.x[1] >> c.x[2]))
    throw std::runtime_error("cannot read " + file.string());
  return c;
}

/// 17 digits give each bit back. A crash leaves the old file or the new one.
void save(const checkpoint& c, const fs::path& file) {
  const fs::path part = file.string() + ".part";
  std::ofstream out(part);
  out << std::setprecision(17) << c.t << ' ' << c.dt << ' ' << c.x[0] << ' ' << c.x[1] << ' '
      << c.x[2] << '\n';
  out.close();
  if (!out) throw std::runtime_error("cannot write " + part.string());
  fs::rename(part, file);
}

volatile std::sig_atomic_t must_stop = 0;
extern "C" void ask_to_stop(int /*signal*/) {
  must_stop = 1;
}

void run(const fs::path& file, int until_signal) {
  const std::function<void(const state&, state&, double)> lorenz = [](const state& x, state& dxdt,
                                                                      double /*t*/) {
    dxdt = {10 * (x[1] - x[0]), x[0] * (28 - x[2]) - x[1], x[0] * x[1] - 8.0 / 3 * x[2]};
  };
  const double t_end = 200;
  const auto report = [&](double done) {
    std::cout << std::lround(100 * done) << "% done" << std::endl;
    if (--until_signal == 0) std::raise(SIGTERM);
  };
  std::signal(SIGINT, ask_to_stop);
  std::signal(SIGTERM, ask_to_stop);

  //[checkpoint
  auto dense = odeint::make_dense_output(1e-10, 1e-10, gex::explicit_extrapolation<state>());
  const checkpoint start = load(file);
  dense.initialize(start.x, start.t, start.dt);
  while (dense.current_time() < t_end && must_stop == 0) {
    for (int step = 0; step < 200 && dense.current_time() < t_end; ++step)
      dense.do_step(lorenz, t_end);
    save({dense.current_state(), dense.current_time(), dense.current_time_step()}, file);
    dense.reset(); // From here it goes on as a new process would.
    report(dense.current_time() / t_end);
  }
  //]
}

int main(int count, char** arguments) {
  if (count > 1) return run(arguments[1], count > 2 ? std::stoi(arguments[2]) : -1), 0;

  const fs::path file =
      fs::temp_directory_path() / ("gex_" + std::to_string(std::random_device()()));
  const auto in_a_process = [&](const std::string& option) {
    const std::string command =
        '"' + std::string(arguments[0]) + "\" \"" + file.string() + "\" " + option;
    if (std::system(command.c_str()) != 0) throw std::runtime_error(command + " failed");
    return load(file);
  };
  const checkpoint whole = in_a_process("");
  fs::remove(file);
  const checkpoint first = in_a_process("2"), second = in_a_process("1"), last = in_a_process("");
  fs::remove(file);
  return first.t < second.t && second.t < last.t && last.x == whole.x ? 0 : 1;
}
