#include "core/settings/settings.h"

#include <tuple>

namespace bsps {

namespace {

/// The fields that both have, with one type.
template <class Either>
auto common_fields(Either& a) {
    return std::tie(a.x, a.y, a.crs, a.id, a.response, a.positive, a.exposure, a.trials, a.time, a.log_response,
                    a.candidates, a.covariates, a.outline, a.bounds, a.error_sd, a.date_covariates, a.weights_by);
}

}  // namespace

Recipe Recipe::of(const Settings& settings) {
    Recipe recipe{.family = settings.family.value_or(Family())};
    common_fields(recipe) = common_fields(settings);
    return recipe;
}

Settings Recipe::pinned(Settings settings) const {
    common_fields(settings) = common_fields(*this);
    settings.family = family;
    return settings;
}

}  // namespace bsps
