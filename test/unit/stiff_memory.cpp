// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// The memory that a dense Jacobian may take, on files like those of Linux.

#include <gex/stiff/system/memory.hpp>

#include <boost/test/unit_test.hpp>

#include <filesystem>
#include <fstream>
#include <map>
#include <random>

namespace {

/// What is left of 64 GB in a file system of these files.
double memory_with(const std::map<std::string, std::string>& files) {
  namespace fs = std::filesystem;
  const fs::path root =
      fs::temp_directory_path() / ("gex-" + std::to_string(std::random_device()()));
  for (const auto& [name, text] : files) {
    fs::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text << '\n';
  }
  const double bytes = gex::detail::within_control_groups(64e9, root.string());
  fs::remove_all(root);
  return bytes;
}

} // namespace

BOOST_AUTO_TEST_CASE(a_containers_limit_counts) {
  BOOST_TEST(memory_with({}) == 64e9);
  BOOST_TEST(memory_with({{"proc/self/cgroup", "0::/"}, {"sys/fs/cgroup/memory.max", "max"}}) ==
             64e9);
  BOOST_TEST(memory_with({{"proc/self/cgroup", "0::/"},
                          {"sys/fs/cgroup/memory.max", "2000000000"}}) == 2e9);
}

BOOST_AUTO_TEST_CASE(so_does_that_of_a_parent_group_but_not_of_a_sibling) {
  BOOST_TEST(memory_with({{"proc/self/cgroup", "0::/job/step"},
                          {"sys/fs/cgroup/job/step/memory.max", "max"},
                          {"sys/fs/cgroup/job/memory.max", "3000000000"},
                          {"sys/fs/cgroup/job/other/memory.max", "1000000000"}}) == 3e9);
}

BOOST_AUTO_TEST_CASE(and_that_of_the_first_version_of_control_groups) {
  // A container sees its own group as the root.
  BOOST_TEST(memory_with({{"proc/self/cgroup", "5:cpu,cpuacct:/box\n4:memory:/box"},
                          {"sys/fs/cgroup/memory/memory.limit_in_bytes", "500000000"}}) == 5e8);
  BOOST_TEST(memory_with({{"proc/self/cgroup", "4:memory:/"},
                          {"sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712"}}) ==
             64e9);
}
