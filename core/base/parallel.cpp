#include "core/base/parallel.h"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <future>
#include <memory>

namespace bsps {

void parallel_blocks(std::size_t count, std::size_t block, const std::function<void(std::size_t, std::size_t)>& work) {
    const std::size_t blocks = (count + block - 1) / block;
    const auto run = [&](std::size_t b) { work(b * block, std::min(count, (b + 1) * block)); };
    if (blocks <= 1) {
        if (blocks == 1) run(0);
        return;
    }
#ifdef BSPS_PLAIN_THREADS
    // ThreadSanitizer cannot see the locks inside oneTBB, so it gets the same blocks on two plain threads.
    const auto every_other = [&](std::size_t first) {
        for (std::size_t b = first; b < blocks; b += 2) run(b);
    };
    std::future<void> odd = std::async(std::launch::async, every_other, 1);
    every_other(0);
    odd.get();
#else
    // Isolated, so that a nested loop neither picks up an outer task while it waits nor is silently cut short when
    // a sibling of its parent throws.
    tbb::task_group_context context(tbb::task_group_context::isolated);
    tbb::this_task_arena::isolate(
        [&] { tbb::parallel_for(std::size_t{0}, blocks, run, tbb::simple_partitioner(), context); });
#endif
}

void parallel_each(std::size_t count, const std::function<void(std::size_t)>& work) {
    parallel_blocks(count, 1, [&](std::size_t begin, std::size_t) { work(begin); });
}

std::size_t allowed_threads() {
    return tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
}

void limit_threads(std::size_t threads) {
    static std::unique_ptr<tbb::global_control> control;
    control.reset();
    if (threads > 0) {
        control = std::make_unique<tbb::global_control>(tbb::global_control::max_allowed_parallelism, threads);
    }
}

}  // namespace bsps
