// What the kernels share. Highway compiles each kernel's file once for every instruction set, and this with it, so its
// guard opens again for each.
#if defined(BSPS_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef BSPS_LANES_INL
#undef BSPS_LANES_INL
#else
#define BSPS_LANES_INL
#endif

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bsps::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// The widest vector that divides W lanes.
template <std::size_t W>
using Tag = hn::CappedTag<float, W % 16 == 0 ? 16 : (W % 8 == 0 ? 8 : 4)>;

template <class D>
HWY_INLINE float total(D d, hn::Vec<D> value) {
    return hn::GetLane(hn::SumOfLanes(d, value));
}

}  // namespace bsps::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
