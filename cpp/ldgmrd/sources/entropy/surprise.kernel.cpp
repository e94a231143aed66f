#include "ldgmrd/simd/lanes.h"
#include "ldgmrd/sources/entropy/surprise_kernels.h"

namespace ldgmrd::LDGMRD_LEVEL {

void surprises(float* probabilities, uint32_t count) {
  for (float* first = probabilities; first < probabilities + count; first += kLanes) {
    const Lanes each = by_part([&](uint32_t p) { return read<Floats>(first + p * kWidth); });
    const Lanes nats = 0.F - log(each);
    __builtin_memcpy(first, &nats, sizeof nats);
  }
}

}  // namespace ldgmrd::LDGMRD_LEVEL
