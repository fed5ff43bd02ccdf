#include "core/inference/convergence.h"

#include <algorithm>

#include "core/base/numeric.h"
#include "core/base/parallel.h"

namespace bsps {

Traces::Traces(std::span<const ChainRecord> chains, std::size_t width) : chains_(chains), width_(width) {
    std::size_t draws = chains.empty() ? 0 : chains.front().draws;
    for (const ChainRecord& chain : chains) {
        stride_ = std::max(stride_, chain.stride);
        draws = std::min(draws, chain.draws);
    }
    length_ = (draws + stride_ - 1) / stride_;
}

double Traces::at(std::size_t chain, std::size_t entry, std::size_t quantity) const {
    const ChainRecord& record = chains_[chain];
    return record.trace[entry * (stride_ / record.stride) * width_ + quantity];
}

Chains Traces::of(std::size_t quantity) const {
    Chains result(chains_.size(), std::vector<double>(length_));
    for (std::size_t chain = 0; chain < chains_.size(); ++chain) {
        for (std::size_t entry = 0; entry < length_; ++entry) result[chain][entry] = at(chain, entry, quantity);
    }
    return result;
}

Convergence assess_convergence(std::span<const ChainRecord> chains, std::size_t trace_width) {
    const Traces traces(chains, trace_width);
    const MixingMeter meter(chains.size(), traces.length());
    std::vector<Mixing> all(trace_width);
    parallel_blocks(trace_width, 16, [&](std::size_t begin, std::size_t end) {
        for (std::size_t quantity = begin; quantity < end; ++quantity)
            all[quantity] = meter.measure(traces.of(quantity));
    });
    Convergence result;
    const auto first_weight = all.begin() + chains.front().last.hyper.values.size();
    result.hyper = {{all.begin(), first_weight}, chains.front().last.hyper.covariates};
    result.weights.assign(first_weight, all.end());
    std::vector<double> rhat;
    std::vector<double> ess;
    for (const Mixing& weight : result.weights) {
        rhat.push_back(std::isnan(weight.rhat) ? infinity : weight.rhat);
        ess.push_back(std::isnan(weight.ess) ? 0 : weight.ess);
    }
    result.rhat_p99 = quantile(rhat, 0.99);
    result.ess_median = quantile(ess, 0.5);
    result.ess_p05 = quantile(ess, 0.05);
    std::size_t moves = 0;
    for (const ChainRecord& chain : chains) {
        result.divergences += chain.divergences;
        moves += chain.draws;
    }
    result.divergent_share = static_cast<double>(result.divergences) / moves;
    return result;
}

}  // namespace bsps
