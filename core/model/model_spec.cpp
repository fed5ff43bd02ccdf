#include "core/model/model_spec.h"

#include "core/model/link_ceiling.h"

namespace bsps {
namespace {

Prediction below_ceiling(const ModelSpec& model, Prediction of_link, double log_exposure) {
    if (!model.link_ceiling) return of_link;
    // A logged response has its noise added after the bend. All the variance of a count's link comes before it.
    const double before = model.logged ? of_link.normal_variance : of_link.variance();
    const auto [location, after] = bent_moments(of_link.location, before, *model.link_ceiling + log_exposure);
    const double kept = before > 0 ? after / before : 1;
    of_link.location = location;
    of_link.normal_variance *= kept;
    if (!model.logged) of_link.noise_variance *= kept;
    return of_link;
}

}  // namespace

std::optional<std::size_t> ModelSpec::effect_of(std::size_t site) const {
    const auto found = std::ranges::lower_bound(repeated_sites, site);
    if (found == repeated_sites.end() || *found != site) return std::nullopt;
    return found - repeated_sites.begin();
}

bool ModelSpec::standardise(RowForecasts& row) const {
    const bool moved = apply_bounds(bounds, link(), row.means);
    for (double& value : row.means) value = (value - scaling.centre) / scaling.scale;
    for (double& value : row.variances) value /= square(scaling.scale);
    return moved;
}

Prediction ModelSpec::observed(Prediction of_link, double log_exposure) const {
    return family->observed(below_ceiling(*this, of_link, log_exposure), scaling);
}

Prediction ModelSpec::observed_on_field(Prediction on_field, double log_exposure) const {
    return family->observed_on_field(below_ceiling(*this, on_field, log_exposure), scaling);
}

std::shared_ptr<const Predictive> ModelSpec::predictive(double tail) const {
    return logged ? logged_response(tail, link_ceiling.value_or(infinity)) : family->predictive(link(), tail);
}

}  // namespace bsps
