#include "core/inference/density/parts.h"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <limits>

#include "core/base/parallel.h"
#include "core/inference/density/kernels.h"

namespace bsps {
namespace {

/// A part takes at least as long as this many fine sites, which is several times what it takes to hand it to a thread.
constexpr std::size_t least_work = 512;
constexpr std::size_t rows_per_site_of_work = 8;
constexpr std::size_t entries_per_site_of_work = 32;
constexpr std::size_t sites_per_run = 64;
constexpr std::size_t cache_line = 64;

/// A power of two, so that the regions of one level nest in those of another.
std::size_t count_for(std::size_t work) {
    return std::bit_floor(std::clamp<std::size_t>(work / least_work, 1, Parts::most));
}

/// Two threads are kept busy by the two chains, and lose by handing parts to each other.
bool has_spare_threads() {
    return allowed_threads() > 2;
}

/// The system supplies the pages of such a block only as they are touched.
std::shared_ptr<float> lazy_zeros(std::size_t count) {
    std::size_t room = count * sizeof(float) + cache_line;
    const std::shared_ptr<void> block(std::calloc(room, 1), std::free);
    void* start = block.get();
    if (start == nullptr) throw std::bad_alloc();
    return {block, static_cast<float*>(std::align(cache_line, count * sizeof(float), start, room))};
}

}  // namespace

void Parts::Stretch::run(const Work& work, bool at_once) const {
    const auto cut = [&](std::size_t k) { return std::min(begin + round_up((end - begin) * k / count, unit), end); };
    const auto one = [&](std::size_t k) { work(k * most / count, cut(k), cut(k + 1)); };
    if (at_once && count > 1) {
        parallel_each(count, one);
    } else {
        for (std::size_t k = 0; k < count; ++k) one(k);
    }
}

Parts::Parts(const Problem& problem)
    : rows_{0, problem.rows(), count_for(problem.rows() / rows_per_site_of_work), row_block} {
    const std::vector<std::size_t>& levels = problem.process.graph.levels;
    bool cut = rows_.count > 1;
    for (std::size_t level = 0; level + 1 < levels.size(); ++level) {
        const Kind kind = levels[level] < problem.coarse.count ? coarse : fine;
        const std::size_t cost = kind == coarse ? kernels::width_for(problem.surfaces()) / 2 : 1;
        const std::size_t count = count_for(cost * (levels[level + 1] - levels[level]));
        std::vector<Stretch>& own = stretches_[kind];
        if (count > 1 || own.empty() || own.back().count > 1) own.push_back({.begin = levels[level], .count = count});
        own.back().end = levels[level + 1];
        cut = cut || count > 1;
    }
    if (cut) find_writers(problem);
}

void Parts::find_writers(const Problem& problem) {
    writers_.resize(problem.sites() / sites_per_run + 1);
    const auto mark = [&](std::size_t part, std::span<const std::uint32_t> sites) {
        for (std::size_t i = 0; part > 0 && i < sites.size(); ++i) writers_[sites[i] / sites_per_run] |= 1U << part;
    };
    const SiteGraph& graph = problem.process.graph;
    const auto mark_sites = [&](std::size_t part, std::size_t begin, std::size_t end) {
        mark(part, std::span(graph.neighbour).first(graph.first_edge[end]).subspan(graph.first_edge[begin]));
        if (begin < problem.coarse.count) return;
        mark(part,
             std::span(problem.coarse.parent)
                 .subspan((begin - problem.coarse.count) * CoarseSites::parents, (end - begin) * CoarseSites::parents));
    };
    for (const std::vector<Stretch>& kind : stretches_) {
        for (const Stretch& stretch : kind) stretch.run(mark_sites, false);
    }
    const std::size_t coarse_rows = problem.first_row[problem.coarse.count];
    rows_.run(
        [&](std::size_t part, std::size_t begin, std::size_t end) {
            if (begin < coarse_rows)
                mark(part, std::span(problem.site_of_row).first(std::min(end, coarse_rows)).subspan(begin));
        },
        false);
}

void Parts::forward(Kind kind, const Work& work) const {
    const bool at_once = is_cut() && has_spare_threads();
    for (const Stretch& stretch : stretches_[kind]) stretch.run(work, at_once);
}

void Parts::backward(Kind kind, const Work& work) const {
    const bool at_once = is_cut() && has_spare_threads();
    for (std::size_t k = stretches_[kind].size(); k-- > 0;) stretches_[kind][k].run(work, at_once);
}

void Parts::rows(const Work& work) const {
    rows_.run(work, is_cut() && has_spare_threads());
}

void Parts::along(std::size_t size, const Work& work) {
    const Stretch all{0, size, count_for(size / entries_per_site_of_work)};
    all.run(work, all.count > 1 && has_spare_threads());
}

std::vector<Random> Parts::streams(Random& random) {
    const std::uint64_t seed = random.below(std::numeric_limits<std::size_t>::max());
    std::vector<Random> result;
    result.reserve(most);
    for (std::size_t part = 0; part < most; ++part) result.emplace_back(seed, Stream::chain, part);
    return result;
}

Tally::Tally(const Parts& parts, std::size_t sites, std::size_t width)
    : parts_(parts), width_(width), total_(sites * width + widest_vector) {
    for (std::size_t part = 1; parts.is_cut() && part < Parts::most; ++part) copies_[part] = lazy_zeros(sites * width);
}

void Tally::gather(std::size_t begin, std::size_t end) {
    for (std::size_t site = begin; parts_.is_cut() && site < end;) {
        const std::size_t next = std::min(round_up(site + 1, sites_per_run), end);
        for (unsigned left = parts_.writers_[site / sites_per_run]; left != 0; left &= left - 1) {
            float* __restrict copy = of(std::countr_zero(left));
            float* __restrict total = total_.data();
            for (std::size_t i = site * width_; i < next * width_; ++i) total[i] += std::exchange(copy[i], 0);
        }
        site = next;
    }
}

}  // namespace bsps
