// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Usage: generate ROOT [--check]
// Refines published.txt, and writes the header of the methods and the manual's table of them.
// With --check it writes nothing, and fails if either would change.

#include "refine.hpp"

#include <gex/method/mpe.hpp>

#include <iomanip>
#include <iostream>

namespace {

using namespace coefficients;

constexpr int decimals = 74;
constexpr int digits = 70;

std::string text_of(const real& x) {
  std::string text = x.str(decimals, std::ios::fixed);
  text.erase(text.find_last_not_of('0') + 1);
  return text;
}

/// Parameters are rounded first, so that the stages sum to exactly 1. So do the weights.
std::vector<gex::composition> rows_of(published_method method) {
  std::vector<gex::composition> rows;
  real rest = 1;
  for (std::size_t i = 0; i < method.rows.size(); ++i) {
    for (auto& number : method.rows[i]) number.value = read_number(text_of(number.value)).value;
    const real weight = i + 1 == method.rows.size() ? rest : method.rows[i][0].value;
    rest -= weight;
    rows.push_back({text_of(weight), {}});
    for (const real& a : method.stages_of(i)) rows.back().stages.emplace_back(text_of(a));
  }
  return rows;
}

void write_struct(std::ostream& out, const published_method& method,
                  const std::vector<gex::composition>& rows, bool forward) {
  out << "/// " << method.about << "\nstruct " << method.name << " : detail::published_method<"
      << method.order << ", " << std::boolalpha << forward << "> {\n"
      << "  /// The weights and stages.\n  static method_table table() {\n    return from({\n";
  for (const gex::composition& row : rows) {
    out << "      {\"" << row.weight.text() << "\", {\n";
    for (const auto& stage : row.stages) out << "        \"" << stage.text() << "\",\n";
    out << "      }},\n";
  }
  out << "    });\n  }\n};\n\n";
}

void write_row(std::ostream& out, const std::string& name, const gex::method_analysis& method) {
  out << "| `" << name << "` | " << method.order() << " | " << method.pseudo_symplectic_order()
      << " | " << method.embedded_order() << " | " << method.size() << " | " << method.cost()
      << " | " << method.cost(2) << " | " << method.cost(4) << " | " << method.cost(method.size())
      << " | " << std::fixed << std::setprecision(1) << method.amplification() << " | "
      << (method.is_forward() ? "yes" : "no") << " |\n";
}

std::string read_file(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

/// Replaces the lines between the markers of a file.
void update(const std::string& path, const std::string& generated, bool check) {
  const std::string old = read_file(path);
  const auto begin = old.find('\n', old.find("begin generated"));
  const auto end = old.find("end generated");
  if (begin == std::string::npos || end == std::string::npos)
    throw std::runtime_error(path + " has no generated part");
  const std::string text =
      old.substr(0, begin + 1) + generated + old.substr(old.rfind('\n', end) + 1);
  if (text == old) return;
  if (check) throw std::runtime_error(path + " is out of date; run tools/regenerate");
  if (!(std::ofstream(path) << text)) throw std::runtime_error("cannot write " + path);
}

} // namespace

int main(int argc, char** argv) try {
  const bool check = argc == 3 && argv[2] == std::string("--check");
  if (argc != 2 && !check) throw std::runtime_error("usage: generate ROOT [--check]");
  const std::string root = argv[1];

  std::ostringstream header;
  std::ostringstream table;
  header << '\n';
  table << "\n| Method | Order | Pseudo-symplectic order | Embedded order | k | Stages | On 2 "
           "workers | On 4 | On k "
           "| Sum of \\|b\\| | Forward |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|---|\n";
  for (const auto& method : read_methods(root + "/tools/coefficients/published.txt")) {
    const auto rows = rows_of(refined(method));
    const gex::method_analysis analysis(rows);
    if (analysis.order() != method.order || analysis.digits() < digits)
      throw std::runtime_error(method.name + " misses its order conditions");
    write_struct(header, method, rows, analysis.is_forward());
    write_row(table, method.name, analysis);
  }
  using namespace gex::methods;
  for (const unsigned order : {4, 6, 8, 10, 12, 14, 16})
    write_row(table, "mpe<" + std::to_string(order) + ">",
              gex::method_analysis(gex::detail::mpe_table<harmonic>(order, 2)));
  write_row(table, "mpe<12, bulirsch>", gex::analyse<mpe<12, bulirsch>>());
  write_row(table, "mpe<12, romberg>", gex::analyse<mpe<12, romberg>>());

  update(root + "/include/gex/method/published.hpp", header.str(), check);
  update(root + "/doc/choosing-a-method.md", table.str() + '\n', check);
  return 0;
} catch (const std::exception& e) {
  std::cerr << "generate: " << e.what() << '\n';
  return 1;
}
