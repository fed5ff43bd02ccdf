#pragma once

#include <cstddef>

#include <vector>

namespace bsps {

/// Memory on a cache-line boundary. Large blocks ask for huge pages, which spare a long sweep its address misses.
void* allocate_aligned(std::size_t bytes);
void free_aligned(void* memory, std::size_t bytes);

/// Allocates on cache-line boundaries, so that no vector load straddles two lines.
template <class T>
struct CacheLineAllocator {
    using value_type = T;

    CacheLineAllocator() = default;
    template <class U>
    explicit CacheLineAllocator(const CacheLineAllocator<U>& /*other*/) {}
    T* allocate(std::size_t count) { return static_cast<T*>(allocate_aligned(count * sizeof(T))); }
    void deallocate(T* memory, std::size_t count) { free_aligned(memory, count * sizeof(T)); }
    bool operator==(const CacheLineAllocator&) const = default;
};

template <class T>
using AlignedVector = std::vector<T, CacheLineAllocator<T>>;
using Floats = AlignedVector<float>;

/// The floats in the widest vector of any supported processor. Arrays that kernels sweep are padded to it.
inline constexpr std::size_t widest_vector = 16;

constexpr std::size_t round_up(std::size_t count, std::size_t multiple) {
    return (count + multiple - 1) / multiple * multiple;
}

/// A copy that kernels can sweep.
template <class T>
Floats padded(const std::vector<T>& values) {
    Floats result(values.begin(), values.end());
    result.resize(round_up(values.size(), widest_vector));
    return result;
}

}  // namespace bsps
