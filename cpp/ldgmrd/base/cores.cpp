#include "ldgmrd/base/cores.h"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <limits>
#include <sstream>
#include <thread>
#include <vector>

#ifdef __linux__
#include <sched.h>
#endif

namespace ldgmrd {
namespace {

constexpr double kNoQuota = std::numeric_limits<unsigned>::max();

// Version 2 spells the lack of a quota "max", and version 1 spells it −1.
double quota_of_group(const std::string& folder) {
  double quota = 0;
  double period = 0;
  if (std::ifstream both(folder + "/cpu.max"); both) {
    both >> quota >> period;
  } else {
    std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
    std::ifstream(folder + "/cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? std::ceil(quota / period) : kNoQuota;
}

// `group` is the path from the top of the mount. Groups along it that do not exist have no quota.
double quota_along_path(const std::string& mount, std::string group) {
  double least = quota_of_group(mount);
  for (; !group.empty() && group.front() == '/'; group.erase(group.rfind('/'))) {
    least = std::min(least, quota_of_group(mount + group));
  }
  return least;
}

bool lists_cpu(const std::string& names) {
  return ("," + names + ",").find(",cpu,") != std::string::npos;
}

// The kernel writes a space in a path as \040.
std::string without_octal_escapes(std::string path) {
  for (size_t at = 0; at + 3 < path.size(); ++at) {
    if (path[at] != '\\') continue;
    const int code = (path[at + 1] - '0') * 64 + (path[at + 2] - '0') * 8 + (path[at + 3] - '0');
    path.replace(at, 4, 1, static_cast<char>(code));
  }
  return path;
}

struct CgroupMount {
  bool unified;       // of version 2
  std::string top;    // the group that is mounted, and "" for the root of them all
  std::string point;  // where
};

// Those that can hold a CPU quota, or else the usual ones.
std::vector<CgroupMount> cgroup_mounts(const std::string& root) {
  std::vector<CgroupMount> mounts;
  std::ifstream table(root + "/proc/self/mountinfo");
  for (std::string line; std::getline(table, line);) {
    std::istringstream words(line);
    std::string word;
    std::string top;
    std::string point;
    std::string type;
    std::string options;
    words >> word >> word >> word >> top >> point;
    while (words >> word && word != "-") continue;
    words >> type >> word >> options;
    if (type == "cgroup2" || (type == "cgroup" && lists_cpu(options))) {
      mounts.push_back({type == "cgroup2", top == "/" ? "" : without_octal_escapes(top),
                        without_octal_escapes(point)});
    }
  }
  if (mounts.empty()) return {{true, "", "/sys/fs/cgroup"}, {false, "", "/sys/fs/cgroup/cpu"}};
  return mounts;
}

double quota_in_mount(const std::string& root, const CgroupMount& mount, const std::string& group) {
  if ((group + "/").rfind(mount.top + "/", 0) == 0) {
    return quota_along_path(root + mount.point, group.substr(mount.top.size()));
  }
  // From inside a namespace, a group above it is "/..", and the way down from there is hidden.
  const bool above = mount.top.find_first_not_of("/.") == std::string::npos;
  return above ? quota_of_group(root + mount.point) : kNoQuota;
}

unsigned cores_in_affinity() {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
    return static_cast<unsigned>(CPU_COUNT(&allowed));
  }
#endif
  return std::max(1U, std::thread::hardware_concurrency());
}

}  // namespace

std::optional<unsigned> cpu_quota(const std::string& root) {
  double least = kNoQuota;
  const std::vector<CgroupMount> mounts = cgroup_mounts(root);
  std::ifstream groups(root + "/proc/self/cgroup");
  std::string number;
  std::string controllers;
  std::string group;
  while (std::getline(groups, number, ':') && std::getline(groups, controllers, ':') &&
         std::getline(groups, group)) {
    for (const CgroupMount& mount : mounts) {
      if (mount.unified ? controllers.empty() : lists_cpu(controllers)) {
        least = std::min(least, quota_in_mount(root, mount, group));
      }
    }
  }
  if (least >= kNoQuota) return std::nullopt;
  return static_cast<unsigned>(least);
}

unsigned available_cores() {
  // Read once, as opening its files takes longer than encoding a short block.
  static const std::optional<unsigned> quota = cpu_quota();
  const unsigned cores = cores_in_affinity();
  return std::min(cores, quota.value_or(cores));
}

}  // namespace ldgmrd
