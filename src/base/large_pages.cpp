#include "base/large_pages.h"

#ifdef __linux__
#include <sys/mman.h>
#endif

#include <memory>

namespace vsbt {

// It is only advice, so a system that does not take it loses nothing.
void prefer_large_pages([[maybe_unused]] double* start, [[maybe_unused]] Eigen::Index count) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kLargePage = std::size_t{2} << 20;
  void* first = start;
  std::size_t bytes = sizeof(double) * count;
  if (bytes >= kLargePage && std::align(kLargePage, kLargePage, first, bytes) != nullptr)
    madvise(first, bytes - bytes % kLargePage, MADV_HUGEPAGE);
#endif
}

}  // namespace vsbt
