#include "ldgmrd/base/cores.h"

#include <doctest/doctest.h>

#include <filesystem>
#include <fstream>
#include <map>
#include <random>
#include <string>
#include <thread>

namespace {

// The quota on a machine with this /proc/self/cgroup and these files; 0 if none. The files are in
// /sys/fs/cgroup, unless there is a /proc/self/mountinfo.
unsigned quota_with(const std::string& groups, const std::map<std::string, std::string>& files,
                    const std::string& mounts = "") {
  namespace fs = std::filesystem;
  const fs::path root =
      fs::temp_directory_path() / ("ldgmrd-cores-" + std::to_string(std::random_device()()));
  const auto write = [](const fs::path& path, const std::string& text) {
    fs::create_directories(path.parent_path());
    std::ofstream(path) << text << '\n';
  };
  write(root / "proc/self/cgroup", groups);
  if (!mounts.empty()) write(root / "proc/self/mountinfo", mounts);
  const fs::path folder = mounts.empty() ? root / "sys/fs/cgroup" : root;
  for (const auto& [name, text] : files) write(folder / name, text);
  const unsigned quota = ldgmrd::cpu_quota(root.string()).value_or(0);
  fs::remove_all(root);
  return quota;
}

}  // namespace

TEST_CASE("a CPU quota is rounded up to whole cores") {
  CHECK(quota_with("0::/", {{"cpu.max", "200000 100000"}}) == 2);
  CHECK(quota_with("0::/", {{"cpu.max", "250000 100000"}}) == 3);
  CHECK(quota_with("0::/", {{"cpu.max", "1000 100000"}}) == 1);
}

TEST_CASE("the tightest quota above the process counts, and none beside it") {
  CHECK(quota_with("0::/a/b:1/c", {{"a/cpu.max", "800 100"},
                                   {"a/b:1/cpu.max", "300 100"},
                                   {"a/b:1/c/cpu.max", "max 100"},
                                   {"a/other/cpu.max", "100 100"}}) == 3);
}

TEST_CASE("a quota of version 1 is found, also from inside a container") {
  const std::string groups = "5:cpuset:/small\n4:cpu,cpuacct:/docker/f00\n0::/";
  CHECK(quota_with(groups, {{"cpu/cpu.cfs_quota_us", "400000"},
                            {"cpu/cpu.cfs_period_us", "100000"},
                            {"cpu/small/cpu.cfs_quota_us", "100000"},
                            {"cpu/small/cpu.cfs_period_us", "100000"}}) == 4);
}

TEST_CASE("a quota is found wherever its hierarchy is mounted") {
  const std::string disk = "20 1 8:1 / / rw - ext4 /dev/sda1 rw,cpu\n";
  CHECK(quota_with("0::/job", {{"my groups/job/cpu.max", "300 100"}, {"job/cpu.max", "100 100"}},
                   disk + "30 20 0:26 / /my\\040groups rw shared:4 master:1 - cgroup2 none rw") ==
        3);
  CHECK(quota_with("5:cpuset:/job\n4:cpuacct,cpu:/job",
                   {{"both/job/cpu.cfs_quota_us", "500"},
                    {"both/job/cpu.cfs_period_us", "100"},
                    {"set/job/cpu.max", "100 100"}},
                   disk + "31 20 0:27 / /set rw - cgroup cgroup rw,cpuset\n" +
                       "32 20 0:28 / /both rw - cgroup cgroup rw,cpuacct,cpu") == 5);
}

TEST_CASE("a mount may show only a part of the groups") {
  const auto with_top = [](const std::string& top) {
    return quota_with("0::/pod/job", {{"cg/cpu.max", "600 100"}, {"cg/job/cpu.max", "200 100"}},
                      "30 20 0:26 " + top + " /cg rw - cgroup2 cgroup rw");
  };
  CHECK(with_top("/pod") == 2);
  CHECK(with_top("/pod/job") == 6);
  CHECK(with_top("/../..") == 6);
  CHECK(with_top("/po") == 0);
  CHECK(with_top("/../other") == 0);
}

TEST_CASE("no quota is made of files that set none") {
  CHECK(quota_with("", {}) == 0);
  CHECK(quota_with("0::/", {{"cpu.max", "max 100000"}}) == 0);
  CHECK(quota_with("0::nonsense", {{"cpu.max", "5 0"}}) == 0);
  CHECK(quota_with("1:cpu:/", {{"cpu/cpu.cfs_quota_us", "-1"}, {"cpu/cpu.cfs_period_us", "9"}}) ==
        0);
  CHECK(ldgmrd::available_cores() >= 1);
  CHECK(ldgmrd::available_cores() <= std::thread::hardware_concurrency());
}
