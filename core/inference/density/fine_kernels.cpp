#include "core/inference/density/kernels.h"

#include <algorithm>

#include "core/model/coarse_sites.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/inference/density/fine_kernels.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

#include "core/inference/density/lanes_inl.h"

HWY_BEFORE_NAMESPACE();
namespace bsps::kernels::HWY_NAMESPACE {
namespace {

/// The sites of one level do not depend on each other, so a block of them goes through each step together.
constexpr std::size_t block = 256;
constexpr std::size_t parents = CoarseSites::parents;
constexpr std::size_t usual_neighbours = 10;
struct alignas(64) Scratch : std::array<float, block> {};

using Sites = hn::CappedTag<float, 16>;

/// As in site_kernels.cpp, with one lane a site.
struct Scales {
    HWY_INLINE Scales(Sites d, const FinePass& p, std::size_t site) {
        const auto one = hn::Set(d, 1.0F);
        const auto lower = hn::LoadU(d, p.variances[0] + site);
        change = hn::Sub(hn::LoadU(d, p.variances[1] + site), lower);
        unexplained = hn::MulAdd(hn::Set(d, p.blend), change, lower);
        const auto variance = hn::Mul(hn::Set(d, p.variance), unexplained);
        inverse_sd = hn::LoadU(d, p.reference[inverse_sd_at] + site);
        kept = hn::LoadU(d, p.reference[kept_at] + site);
        const auto ratio = hn::Mul(hn::Mul(variance, inverse_sd), inverse_sd);
        precision = hn::Div(one, hn::MulAdd(hn::Sub(one, kept), ratio, kept));
        sd = hn::Sqrt(hn::Mul(variance, precision));
        stretch = hn::Mul(sd, inverse_sd);
        gain = hn::Mul(hn::Sub(one, kept), inverse_sd);
    }
    hn::Vec<Sites> change, unexplained, inverse_sd, kept, precision, sd, stretch, gain;
};

/// M is the number of neighbours, or 0 if it is not known when compiling.
template <std::size_t M>
HWY_INLINE void krige(const FinePass& p, std::size_t begin, std::size_t count, Scratch& kriged) {
    const std::size_t m = M > 0 ? M : p.neighbours;
    for (std::size_t i = begin; i < begin + count; ++i) {
        float lower = 0;
        float upper = 0;
#pragma GCC unroll 10
        for (std::size_t k = 0; k < m; ++k) {
            const float value = p.intercept[p.neighbour[i * m + k]];
            lower += p.weights[0][i * m + k] * value;
            upper += p.weights[1][i * m + k] * value;
        }
        p.memo[slope_memo][i] = upper - lower;
        kriged[i - begin] = lower;
    }
}

template <std::size_t M>
HWY_INLINE void pass_back(const FinePass& p, std::size_t begin, std::size_t count, const Scratch& by_kriged) {
    const std::size_t m = M > 0 ? M : p.neighbours;
    for (std::size_t i = begin; i < begin + count; ++i) {
        const float upper = p.blend * by_kriged[i - begin];
        const float lower = by_kriged[i - begin] - upper;
#pragma GCC unroll 10
        for (std::size_t k = 0; k < m; ++k) {
            float& adjoint = p.intercept_passed[p.neighbour[i * m + k]];
            adjoint = adjoint + p.weights[0][i * m + k] * lower + p.weights[1][i * m + k] * upper;
        }
    }
}

/// Gives each site its ā·w, and each row its a·w.
template <std::size_t W>
HWY_INLINE void weigh(const FinePass& p, std::size_t begin, std::size_t count, Scratch& shift) {
    const Tag<W> d;
    const std::size_t first_row = p.first_row[0];
    alignas(64) std::array<float, W> weights{};
    for (std::size_t i = begin; i < begin + count; ++i) {
        auto typical = hn::Zero(d);
        for (std::size_t o = 0; o < W; o += hn::Lanes(d)) {
            auto weight = hn::LoadU(d, p.level.data() + o);
#pragma GCC unroll 8
            for (std::size_t k = 0; k < parents; ++k) {
                const float* parent = p.coarse_deviation + std::size_t{p.parent[i * parents + k]} * W;
                weight = hn::MulAdd(hn::Set(d, p.parent_weight[i * parents + k]), hn::Load(d, parent + o), weight);
            }
            hn::Store(weight, d, weights.data() + o);
            typical = hn::MulAdd(weight, hn::Load(d, p.typical + i * W + o), typical);
        }
        shift[i - begin] = total(d, typical);
        for (std::size_t row = p.first_row[i]; row < p.first_row[i + 1]; ++row) {
            auto link = hn::Zero(d);
            for (std::size_t o = 0; o < W; o += hn::Lanes(d))
                link =
                    hn::MulAdd(hn::Load(d, weights.data() + o), hn::Load(d, p.means + (row - first_row) * W + o), link);
            p.link[row] = total(d, link);
        }
    }
}

/// The chain rule through `weigh`, where `held` is minus the gradient by ā·w.
template <std::size_t W>
HWY_INLINE void unweigh(const FinePass& p, std::size_t begin, std::size_t count, const Scratch& held, Sums& by_level) {
    const Tag<W> d;
    const std::size_t first_row = p.first_row[0];
    alignas(64) std::array<float, W> sums{};
    for (std::size_t o = 0; o < W; o += hn::Lanes(d)) {
        auto sum = hn::Zero(d);
        for (std::size_t i = begin; i < begin + count; ++i) {
            auto by_weight = hn::Mul(hn::Set(d, -held[i - begin]), hn::Load(d, p.typical + i * W + o));
            for (std::size_t row = p.first_row[i]; row < p.first_row[i + 1]; ++row)
                by_weight =
                    hn::MulAdd(hn::Set(d, p.link[row]), hn::Load(d, p.means + (row - first_row) * W + o), by_weight);
            sum = hn::Add(sum, by_weight);
#pragma GCC unroll 8
            for (std::size_t k = 0; k < parents; ++k) {
                float* parent = p.coarse_passed + std::size_t{p.parent[i * parents + k]} * W + o;
                hn::Store(hn::MulAdd(hn::Set(d, p.parent_weight[i * parents + k]), by_weight, hn::Load(d, parent)), d,
                          parent);
            }
        }
        hn::Store(sum, d, sums.data() + o);
    }
    for (std::size_t j = 1; j < W; ++j) by_level[j] += sums[j];
}

/// A whole vector may pass the block's end. What it leaves at later sites is overwritten when their turn comes.
///
///     pull = m - (1 - k) (kriged + level + ā·w) / s,      z = D pull + sqrt(k) u,      deviation = kriged + s D z.
template <std::size_t W>
void forward_block(const FinePass& pass, std::size_t begin, std::size_t count) {
    const FinePass p = pass;  // a local copy cannot alias the stores
    const Sites d;
    Scratch kriged{};
    Scratch shift{};
    p.neighbours == usual_neighbours ? krige<usual_neighbours>(p, begin, count, kriged)
                                     : krige<0>(p, begin, count, kriged);
    weigh<W>(p, begin, count, shift);
    float* intercept = p.intercept + p.levels.front();
    for (std::size_t k = 0; k < count; k += hn::Lanes(d)) {
        const std::size_t i = begin + k;
        const Scales s(d, p, i);
        const auto centre =
            hn::MulAdd(hn::Set(d, p.blend), hn::LoadU(d, p.memo[slope_memo] + i), hn::Load(d, kriged.data() + k));
        const auto whole = hn::Add(hn::Add(centre, hn::Set(d, p.level[0])), hn::Load(d, shift.data() + k));
        const auto pull = hn::NegMulAdd(s.gain, whole, hn::LoadU(d, p.reference[pull_at] + i));
        const auto innovation = hn::MulAdd(s.stretch, pull, hn::Mul(hn::Sqrt(s.kept), hn::LoadU(d, p.position + i)));
        hn::StoreU(pull, d, p.memo[pull_memo] + i);
        hn::StoreU(innovation, d, p.memo[innovation_memo] + i);
        hn::StoreU(hn::MulAdd(s.sd, innovation, centre), d, intercept + i);
    }
    for (std::size_t i = begin; i < begin + count; ++i) {
        const float value = intercept[i] + p.level[0];
        p.link[p.first_row[i]] += value;
        for (std::size_t row = p.first_row[i] + 1; row < p.first_row[i + 1]; ++row) p.link[row] += value;
    }
}

/// The formulas are those of site_kernels.cpp.
template <std::size_t W>
void backward_block(const FinePass& pass, std::size_t begin, std::size_t count, bool with_density, SiteSums& sums) {
    const FinePass p = pass;
    const Sites d;
    Scratch own{};
    Scratch by_kriged{};
    Scratch held{};
    Scratch by_position{};
    for (std::size_t i = begin; i < begin + count; ++i) {
        float sum = p.link[p.first_row[i]];
        for (std::size_t row = p.first_row[i] + 1; row < p.first_row[i + 1]; ++row) sum += p.link[row];
        own[i - begin] = sum;
    }
    float* adjoints = p.intercept_adjoint + p.levels.front();
    const auto one = hn::Set(d, 1.0F);
    auto level = hn::Zero(d);
    auto log_variance = hn::Zero(d);
    auto blend = hn::Zero(d);
    auto log_density = hn::Zero(d);
    for (std::size_t k = 0; k < count; k += hn::Lanes(d)) {
        const std::size_t i = begin + k;
        const auto real = hn::FirstN(d, count - k);
        const Scales s(d, p, i);
        const auto direct = hn::Load(d, own.data() + k);
        const auto adjoint = hn::Add(hn::LoadU(d, adjoints + i), direct);
        const auto innovation = hn::LoadU(d, p.memo[innovation_memo] + i);
        const auto outward = hn::Mul(s.sd, adjoint);
        const auto restoring = hn::Mul(innovation, s.precision);
        const auto by_innovation = hn::Sub(outward, restoring);
        const auto by_pull = hn::Mul(s.stretch, by_innovation);
        const auto holding = hn::Mul(s.gain, by_pull);
        const auto passed = hn::Sub(adjoint, holding);
        hn::Store(hn::Mul(hn::Sqrt(s.kept), by_innovation), d, by_position.data() + k);
        hn::Store(holding, d, held.data() + k);
        hn::Store(passed, d, by_kriged.data() + k);
        const auto stretching = hn::MulAdd(innovation, outward, hn::Mul(hn::LoadU(d, p.memo[pull_memo] + i), by_pull));
        const auto surprise = hn::MulSub(innovation, restoring, one);
        const auto by_log_variance = hn::Mul(
            hn::Set(d, 0.5F), hn::MulAdd(hn::Mul(s.kept, s.precision), hn::Sub(stretching, surprise), surprise));
        const auto by_blend = hn::MulAdd(by_log_variance, hn::Div(s.change, s.unexplained),
                                         hn::Mul(passed, hn::LoadU(d, p.memo[slope_memo] + i)));
        level = hn::Add(level, hn::IfThenElseZero(real, hn::Sub(direct, holding)));
        log_variance = hn::Add(log_variance, hn::IfThenElseZero(real, by_log_variance));
        blend = hn::Add(blend, hn::IfThenElseZero(real, by_blend));
        if (with_density)
            log_density = hn::Add(log_density, hn::IfThenElseZero(real, hn::Sub(hn::Log(d, s.precision), surprise)));
    }
    std::copy_n(by_position.begin(), count, p.gradient + begin);
    std::fill_n(adjoints + begin, count, 0.0F);
    p.neighbours == usual_neighbours ? pass_back<usual_neighbours>(p, begin, count, by_kriged)
                                     : pass_back<0>(p, begin, count, by_kriged);
    unweigh<W>(p, begin, count, held, sums.level);
    sums.level[0] += total(d, level);
    sums.log_variance[0] += total(d, log_variance);
    sums.blend[0] += total(d, blend);
    sums.log_density[0] += total(d, log_density) / 2;
}

/// Calls `work(first, count)` on the blocks of one level that lie between `begin` and `end`.
template <class Work>
void blocks_of(const FinePass& pass, std::size_t level, std::size_t begin, std::size_t end, const Work& work) {
    end = std::min(end, pass.levels[level + 1]);
    for (std::size_t at = std::max(begin, pass.levels[level]); at < end; at += block)
        work(at - pass.levels.front(), std::min(block, end - at));
}

void fine_forward(const FinePass& pass, std::size_t begin, std::size_t end) {
    for (std::size_t level = 0; level + 1 < pass.levels.size(); ++level) {
        blocks_of(pass, level, begin, end, [&](std::size_t first, std::size_t count) {
            at_width(pass.width, [&](auto width) { forward_block<width()>(pass, first, count); });
        });
    }
}

void fine_backward(const FinePass& pass, std::size_t begin, std::size_t end, bool with_density, SiteSums& sums) {
    for (std::size_t level = pass.levels.size() - 1; level-- > 0;) {
        blocks_of(pass, level, begin, end, [&](std::size_t first, std::size_t count) {
            at_width(pass.width, [&](auto width) { backward_block<width()>(pass, first, count, with_density, sums); });
        });
    }
}

}  // namespace
}  // namespace bsps::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bsps::kernels {

HWY_EXPORT(fine_forward);
HWY_EXPORT(fine_backward);

void forward(const FinePass& pass, std::size_t begin, std::size_t end) {
    HWY_DYNAMIC_DISPATCH(fine_forward)(pass, begin, end);
}

void backward(const FinePass& pass, std::size_t begin, std::size_t end, bool with_density, SiteSums& sums) {
    HWY_DYNAMIC_DISPATCH(fine_backward)(pass, begin, end, with_density, sums);
}

}  // namespace bsps::kernels
#endif
