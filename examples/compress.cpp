// Compresses an array of floats with no error above 0.001, and writes the container to the path in
// argv[1]. Python opens it with ldgmrd.decompress(path).
#include <cmath>
#include <cstdio>
#include <exception>
#include <fstream>
#include <vector>

#include "ldgmrd/container/container.h"

int main(int argc, char** argv) try {
  if (argc != 2) throw std::invalid_argument("usage: compress OUT");
  std::vector<float> field;
  for (int row = 0; row < 200; ++row) {
    for (int column = 0; column < 300; ++column) {
      field.push_back(static_cast<float>(std::sin(row / 9.0) * std::cos(column * column / 900.0)));
    }
  }

  const std::vector<uint8_t> blob =
      ldgmrd::compress({field, {200, 300}}, ldgmrd::at_max_error(0.001));
  const std::vector<float> back = ldgmrd::decompress(blob).as<float>();
  std::printf("%zu values in %zu bytes, largest error %.3g\n", back.size(), blob.size(),
              ldgmrd::container_info(blob).max_error);

  std::ofstream file(argv[1], std::ios::binary);
  file.write(reinterpret_cast<const char*>(blob.data()), static_cast<std::streamsize>(blob.size()));
  if (!file.flush()) throw std::runtime_error("the container could not be written");
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
