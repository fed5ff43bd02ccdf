#include "core/prediction/local_dates.h"

#include "core/dates/learn_field.h"

namespace bsps {
namespace {

/// What the candidates that were filled in leave open of the link, in scaled units. Their errors are taken to agree.
double filled_variance(const LocalPosterior& local, const Dataset& data, std::size_t row) {
    double sd = 0;
    for (std::size_t j = 0; j < data.filled_sd.size(); ++j) {
        if (data.was_filled(j, row)) sd += local.mean(j + 1) * data.filled_sd[j][row];
    }
    return square(sd / local.model().scaling.scale);
}

/// A variance of the link, carried to the field's scale by the secant over one sd on each side.
double variance_on_field(const DateField& field, Family family, double link, double variance) {
    if (!(variance > 0)) return 0;
    const double sd = std::sqrt(variance);
    return square(field_origin(field, family, link + sd) - field_origin(field, family, link - sd)) / 4;
}

}  // namespace

LocalDates::LocalDates(const DateModel& model, const Timeline& timeline)
    : model_(model), timeline_(timeline), between_(timeline, model.between), carried_(timeline, model.carried) {}

bool LocalDates::is_unlike_training(const Dataset& data, std::size_t row) const {
    return !data.dates.empty() &&
           std::any_of(model_.covariates.begin() + 1, model_.covariates.end(), [&](const auto& covariate) {
               const double value = data.date_covariates[covariate.term][row];
               return value < covariate.low || value > covariate.high;
           });
}

FieldPrediction LocalDates::predict(const LocalPosterior& local, const RowForecasts& forecasts, const Dataset& data,
                                    std::size_t row, bool as_new_place) {
    const ModelSpec& spec = local.model();
    const double unit = square(spec.scaling.scale);
    const bool at_station = !as_new_place && local.at_site() && spec.effect_of(local.nearest_site());
    const double date = data.dates.empty() ? infinity : data.dates[row];
    const bool is_observed = timeline_.period_at(date).has_value();
    const bool between = is_observed && !at_station;
    const DateField& field = between ? model_.between : model_.carried;
    double link = 0;
    FieldEstimate of_link{.of_date = filled_variance(local, data, row)};
    double gain = 1;  // of the field's mean in its origin
    covariates_.clear();
    if (between) {
        const Prediction blend = local.blend(forecasts);
        link = scaled_blend(spec, blend.location + model_.blend_shift);
        // What the weights' errors leave on all dates alike is in the lasting pattern.
        of_link.of_date += blend.normal_variance;
        covariates_.push_back(model_.covariates.front().standardised(spec.family->field_location(link, 0)));
        for (const DateModel::Covariate& covariate : std::span(model_.covariates).subspan(1))
            covariates_.push_back(covariate.standardised(data.date_covariates[covariate.term][row]));
        gain += field.trend[1] / model_.covariates.front().scaling.scale;
    } else {
        const Prediction whole = local.predict_link(forecasts);
        RowForecasts scaled = forecasts;
        spec.standardise(scaled);
        link = scaled_link(spec, whole.location);
        of_link.lasting = whole.normal_variance / unit;
        of_link.of_site = unknown_site_variance(local, scaled);
    }
    link += data.log_exposure[row];

    const FieldPoint point{data.places[row], date, covariates_, field.scale_on(timeline_, date)};
    FieldEstimate estimate = (between ? between_ : carried_).at(point, !as_new_place);
    // The lasting pattern holds the mean of n dates' fields. So the residuals fall short of the field by 1 / n, and a
    // new date's errors exceed it by as much.
    const double periods = std::max<double>(timeline_.periods().size(), 2);
    if (!is_observed) estimate.lasting += 2 * estimate.of_date / (periods - 1);
    const auto total = [&](double FieldEstimate::*part) -> float {
        return unit * (estimate.*part + square(gain) * variance_on_field(field, spec.family, link, of_link.*part));
    };
    const double location = field_origin(field, spec.family, link) + estimate.mean;
    const double nugget = field.covariance.nugget_at(point) +
                          square(point.scale) * (field.outlying_variance + (between ? 0 : model_.fitted_variance));
    return {.location = spec.family->additive ? spec.scaling.centre + spec.scaling.scale * location : location,
            .lasting = total(&FieldEstimate::lasting),
            .of_date = total(&FieldEstimate::of_date),
            .of_site = total(&FieldEstimate::of_site),
            .nugget = static_cast<float>(unit * nugget),
            .dispersion = static_cast<float>(field.dispersion),
            .between = between};
}

}  // namespace bsps
