#pragma once

#include <cstddef>
#include <functional>

namespace bsps {

/// Calls `work(begin, end)` on consecutive blocks of [0, count). The blocks depend on `block` alone, never on the
/// number of threads, so that results do not either. An exception from any block is rethrown here.
void parallel_blocks(std::size_t count, std::size_t block, const std::function<void(std::size_t, std::size_t)>& work);

/// Calls `work(i)` for each i in [0, count).
void parallel_each(std::size_t count, const std::function<void(std::size_t)>& work);

/// How many threads may work at once, for a library that starts its own.
std::size_t allowed_threads();

/// Caps the threads of the whole process. Zero means one per core.
void limit_threads(std::size_t threads);

}  // namespace bsps
