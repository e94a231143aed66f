#include "ldgmrd/sources/fields/tune.h"
#include <map>
#include <mutex>
#include <string>
namespace ldgmrd {
double* tune_slot(const char* name) {
  static std::mutex lock;
  static std::map<std::string, double> all;
  std::lock_guard<std::mutex> g(lock);
  return &all.emplace(name, std::getenv(name) ? std::atof(std::getenv(name)) : -12345.)
              .first->second;
}
}  // namespace ldgmrd
