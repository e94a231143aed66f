#pragma once
#include <cstdlib>
namespace ldgmrd {
double* tune_slot(const char* name);
}
#define TUNE(name, value)                                   \
  ([&] {                                                    \
    static const double* v = tune_slot("T_" #name);         \
    return *v == -12345. ? static_cast<double>(value) : *v; \
  }())
#define TUNEF(name, value) static_cast<float>(TUNE(name, value))
