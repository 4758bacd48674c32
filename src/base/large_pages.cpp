#include "base/large_pages.h"

#ifdef __linux__
#include <sys/mman.h>
#endif

#include <memory>

namespace vsbt {

// It is only advice, so a system that does not take it loses nothing.
void prefer_large_pages_for([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kLargePage = std::size_t{2} << 20;
  if (bytes >= kLargePage && std::align(kLargePage, kLargePage, start, bytes) != nullptr)
    madvise(start, bytes - bytes % kLargePage, MADV_HUGEPAGE);
#endif
}

}  // namespace vsbt
