#include "core/base/aligned.h"

#include <new>

#include "core/base/system.h"

namespace bsps {
namespace {

constexpr std::size_t huge_page = std::size_t{2} << 20U;

bool is_large(std::size_t bytes) {
    return bytes >= huge_page / 4;
}

}  // namespace

void* allocate_aligned(std::size_t bytes) {
    if (!is_large(bytes)) return ::operator new (bytes, std::align_val_t{64});
    const std::size_t whole = round_up(bytes, huge_page);
    void* memory = ::operator new (whole, std::align_val_t{huge_page});
    os::prefer_huge_pages(memory, whole);
    return memory;
}

void free_aligned(void* memory, std::size_t bytes) {
    ::operator delete (memory, std::align_val_t{is_large(bytes) ? huge_page : 64});
}

}  // namespace bsps
