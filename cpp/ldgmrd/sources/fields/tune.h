#pragma once
#include <cstdlib>
#define TUNE(name, value)                                                       \
  ([&] {                                                                        \
    static const double v =                                                     \
        std::getenv("T_" #name) ? std::atof(std::getenv("T_" #name)) : -12345.; \
    return v == -12345. ? static_cast<double>(value) : v;                       \
  }())
#define TUNEF(name, value) static_cast<float>(TUNE(name, value))
