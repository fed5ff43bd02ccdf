#include "core/inference/stored.h"

#include <algorithm>

#include "core/base/error.h"
#include "core/base/limits.h"

namespace bsps {
namespace {

/// Puts a zero at `at` in each group of `width`.
template <class T>
void insert_zeros(std::vector<T>& values, std::size_t width, std::size_t at) {
    std::vector<T> wider;
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (i % width == at) wider.push_back(0);
        wider.push_back(values[i]);
    }
    values = std::move(wider);
}

/// Format 1 had no κ, since variances counted in full, and no row counted less than another.
void migrate_format_1(Posterior& posterior, std::size_t surfaces, std::vector<double>& hyper) {
    const std::size_t at = hyper_per_surface * surfaces;
    const std::size_t width = at + hyper_of_noise - 1;
    insert_zeros(hyper, width, at);
    for (ChainRecord& chain : posterior.chains) {
        insert_zeros(chain.last.hyper.values, width, at);
        insert_zeros(chain.trace, width + posterior.monitored_rows.size() * surfaces, at);
    }
    posterior.site_power.assign(posterior.sites.size(), 1);
}

bool is_consistent(const Posterior& p) {
    const std::size_t size = p.sites.size() * p.surfaces();
    const auto sound = [&](const ChainRecord& chain) {
        return chain.stride > 0 &&
               chain.trace.size() == (chain.draws + chain.stride - 1) / chain.stride * p.trace_width() &&
               chain.last.surfaces.size() == size && chain.last.hyper.values.size() == p.hyper.front().values.size();
    };
    return p.sites.size() >= 2 && p.grid.knots.size() >= 2 && p.grid.knots.size() <= RangeGrid::most_knots &&
           p.mean.size() == size && p.sd.size() == size && p.excess_noise.size() == p.sites.size() &&
           p.site_power.size() == p.sites.size() &&
           (p.variance_floors.empty() || p.variance_floors.size() == p.surfaces()) &&
           (p.variance_ceilings.empty() || p.variance_ceilings.size() == p.surfaces()) &&
           p.mean_variances.size() == p.variance_ceilings.size() && p.deviations.size() == size * p.padded_draws() &&
           std::ranges::all_of(p.chains, sound);
}

}  // namespace

void describe(Archive& archive, Forecasts& forecasts) {
    archive("mean", forecasts.mean)("variance", forecasts.variance)("particles", forecasts.particles);
}

void describe(Archive& archive, ChainRecord& chain) {
    archive("draws", chain.draws)("divergences", chain.divergences)("trace", chain.trace)("stride", chain.stride);
    archive("last_surfaces", chain.last.surfaces)("last_hyper", chain.last.hyper.values);
}

void describe(Archive& archive, Posterior& posterior) {
    std::size_t surfaces = archive.loading() ? 0 : posterior.surfaces();
    std::vector<double> hyper;
    for (const Hyper& draw : posterior.hyper) hyper.insert(hyper.end(), draw.values.begin(), draw.values.end());
    archive("family", posterior.family)("centre", posterior.scaling.centre)("scale", posterior.scaling.scale);
    archive("neighbours", posterior.neighbours)("sites", posterior.sites)("knots", posterior.grid.knots);
    archive("excess_noise", posterior.excess_noise)("surfaces", surfaces)("mean", posterior.mean)("sd", posterior.sd);
    archive("hyper", hyper)("deviations", posterior.deviations)("monitored_rows", posterior.monitored_rows)(
        "chains", posterior.chains);
    archive("site_power", posterior.site_power)("variance_floors", posterior.variance_floors)(
        "least_variance", posterior.least_variance)("shift", posterior.shift)("kernel", posterior.kernel);
    archive("variance_ceilings", posterior.variance_ceilings)("mean_variances", posterior.mean_variances);
    archive("coarse_sites", posterior.coarse_sites);
    if (!archive.loading()) return;
    if (posterior.site_power.empty()) migrate_format_1(posterior, std::min(surfaces, limits::candidates + 1), hyper);
    const std::size_t width = Hyper::for_surfaces(std::min(surfaces, limits::candidates + 1)).values.size();
    for (std::size_t at = 0; at + width <= hyper.size(); at += width)
        posterior.hyper.push_back({{hyper.begin() + at, hyper.begin() + at + width}});
    if (posterior.hyper.empty() || surfaces < 2 || !is_consistent(posterior))
        refuse("a run's draws do not match its sites");
}

}  // namespace bsps
