#include "core/inference/density/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/inference/density/term_kernels.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h

#include <hwy/highway.h>

#include "core/inference/density/lanes_inl.h"

HWY_BEFORE_NAMESPACE();
namespace bsps::kernels::HWY_NAMESPACE {
namespace {

using RowLanes = hn::CappedTag<float, 16>;

/// Four vectors go together, so that no sum waits for its own last result.
void add_terms_any(const TermPass& pass, const float* coefficients, float* link) {
    const TermPass p = pass;  // a local copy cannot alias the stores
    const RowLanes d;
    const std::size_t lanes = hn::Lanes(d);
    for (std::size_t row = 0; row < term_block; row += 4 * lanes) {
        for (std::size_t j = 0; j < p.surfaces; ++j) {
            auto first = hn::Zero(d);
            auto second = first;
            auto third = first;
            auto fourth = first;
            for (std::size_t k = 0; k < p.terms; ++k) {
                const auto coefficient = hn::Set(d, coefficients[k * p.surfaces + j]);
                const float* values = p.values + k * term_block + row;
                first = hn::MulAdd(coefficient, hn::Load(d, values), first);
                second = hn::MulAdd(coefficient, hn::Load(d, values + lanes), second);
                third = hn::MulAdd(coefficient, hn::Load(d, values + 2 * lanes), third);
                fourth = hn::MulAdd(coefficient, hn::Load(d, values + 3 * lanes), fourth);
            }
            const float* factors = p.factors + j * term_block + row;
            float* own = link + row;
            hn::Store(hn::MulAdd(first, hn::Load(d, factors), hn::Load(d, own)), d, own);
            hn::Store(hn::MulAdd(second, hn::Load(d, factors + lanes), hn::Load(d, own + lanes)), d, own + lanes);
            factors += 2 * lanes;
            own += 2 * lanes;
            hn::Store(hn::MulAdd(third, hn::Load(d, factors), hn::Load(d, own)), d, own);
            hn::Store(hn::MulAdd(fourth, hn::Load(d, factors + lanes), hn::Load(d, own + lanes)), d, own + lanes);
        }
    }
}

void collect_terms_any(const TermPass& pass, const float* by_link, double* by_coefficient) {
    const TermPass p = pass;
    const RowLanes d;
    const std::size_t lanes = hn::Lanes(d);
    alignas(64) std::array<float, term_block> by_weight{};
    for (std::size_t j = 0; j < p.surfaces; ++j) {
        for (std::size_t row = 0; row < term_block; row += lanes)
            hn::Store(hn::Mul(hn::Load(d, by_link + row), hn::Load(d, p.factors + j * term_block + row)), d,
                      &by_weight[row]);
        for (std::size_t k = 0; k < p.terms; ++k) {
            const float* values = p.values + k * term_block;
            auto even = hn::Zero(d);
            auto odd = even;
            for (std::size_t row = 0; row < term_block; row += 2 * lanes) {
                even = hn::MulAdd(hn::Load(d, &by_weight[row]), hn::Load(d, values + row), even);
                odd = hn::MulAdd(hn::Load(d, &by_weight[row + lanes]), hn::Load(d, values + row + lanes), odd);
            }
            by_coefficient[k * p.surfaces + j] += total(d, hn::Add(even, odd));
        }
    }
}

}  // namespace
}  // namespace bsps::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bsps::kernels {

HWY_EXPORT(add_terms_any);
HWY_EXPORT(collect_terms_any);

void add_terms(const TermPass& pass, const float* coefficients, float* link) {
    HWY_DYNAMIC_DISPATCH(add_terms_any)(pass, coefficients, link);
}

void collect_terms(const TermPass& pass, const float* by_link, double* by_coefficient) {
    HWY_DYNAMIC_DISPATCH(collect_terms_any)(pass, by_link, by_coefficient);
}

}  // namespace bsps::kernels
#endif
