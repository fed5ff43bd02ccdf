#include "core/inference/density/normals.h"

#include <algorithm>
#include <array>
#include <numbers>

#include "core/base/aligned.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/inference/density/normals.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bsps::kernels::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// The method of Box and Muller (1958). Each uniform double has 52 bits: 30 go to the radius, which can then reach 6.5,
/// and 22 to the angle.
void normals_any(Random& random, float* values, std::size_t count) {
    constexpr std::size_t most_pairs = 128;
    constexpr double radii = 0x1p30;
    const hn::CappedTag<float, widest_vector> d;
    alignas(64) std::array<float, 2 * most_pairs> block{};
    for (std::size_t begin = 0; begin < count; begin += block.size()) {
        const std::size_t wanted = std::min(block.size(), count - begin);
        const std::size_t pairs = round_up((wanted + 1) / 2, widest_vector);
        for (std::size_t i = 0; i < pairs; ++i) {
            const double scaled = random.uniform() * radii;
            const auto whole = static_cast<std::int32_t>(scaled);
            block[i] = static_cast<float>((whole + 0.5) / radii);
            block[pairs + i] = static_cast<float>((scaled - whole - 0.5) * 2 * std::numbers::pi);
        }
        for (std::size_t i = 0; i < pairs; i += hn::Lanes(d)) {
            const auto radius = hn::Sqrt(hn::Abs(hn::Mul(hn::Set(d, 2.0F), hn::Log(d, hn::Load(d, &block[i])))));
            const auto angle = hn::Load(d, &block[pairs + i]);
            hn::Store(hn::Mul(radius, hn::Cos(d, angle)), d, &block[i]);
            hn::Store(hn::Mul(radius, hn::Sin(d, angle)), d, &block[pairs + i]);
        }
        std::copy_n(block.begin(), wanted, values + begin);
    }
}

}  // namespace
}  // namespace bsps::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bsps::kernels {

HWY_EXPORT(normals_any);

void fill_normal(Random& random, std::span<float> values) {
    HWY_DYNAMIC_DISPATCH(normals_any)(random, values.data(), values.size());
}

}  // namespace bsps::kernels
#endif
