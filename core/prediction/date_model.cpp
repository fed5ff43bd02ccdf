#include "core/prediction/date_model.h"

#include <algorithm>
#include <tuple>

#include "core/base/parallel.h"
#include "core/dates/learn_field.h"

namespace bsps {
namespace {

/// A slope is followed this share of the training rows' range beyond it.
constexpr double covariate_slack = 0.25;

/// What the synthesis says of the training rows, as `scaled_link` has it, and without their exposure.
struct FittedRows {
    std::vector<double> links;
    std::vector<double> variances;
    std::vector<double> blends;  ///< Not yet shifted.
};

FittedRows fitted_rows(const Kriger& kriger, const Dataset& data, const std::vector<std::size_t>& rows,
                       const Job& job) {
    const ModelSpec& model = kriger.posterior().model;
    const std::vector<double> zeros(rows.size());
    FittedRows fitted{zeros, zeros, zeros};
    parallel_blocks(rows.size(), 512, [&](std::size_t begin, std::size_t end) {
        job.check();
        LocalPosterior local(kriger);
        RowForecasts forecasts;
        for (std::size_t k = begin; k < end; ++k) {
            local.move_to(data, rows[k]);
            const Prediction link = local.predict_link(forecasts.read(data.candidates, rows[k]));
            fitted.links[k] = scaled_link(model, link.location);
            fitted.variances[k] = link.normal_variance / square(model.scaling.scale);
            fitted.blends[k] = local.blend(forecasts).location;
        }
    });
    return fitted;
}

Observations scaled_rows(const Dataset& data, const std::vector<std::size_t>& rows, const ModelSpec& model) {
    Observations scaled = data.observations(rows);
    scaled.candidates.clear();
    if (!model.family->additive) return scaled;
    for (double& value : scaled.response) value = scaled_link(model, value);
    for (Censored& row : scaled.censored) row.limit = scaled_link(model, row.limit);
    for (double& value : scaled.error_variance) value /= square(model.scaling.scale);
    return scaled;
}

DateModel::Covariate covariate_of(std::size_t term, const std::vector<double>& values) {
    const double sd = std::sqrt(variance(values));
    const double low = quantile(values, 0);
    const double high = quantile(values, 1);
    const double slack = covariate_slack * (high - low);
    return {term, {mean(values), sd > 0 ? sd : 1}, low - slack, high + slack};
}

/// The weighted candidates come first, and then the terms that vary, from the one most like the response on.
std::vector<DateModel::Covariate> covariates_of(const std::vector<double>& blends, const Dataset& data,
                                                const std::vector<std::size_t>& rows) {
    std::vector<DateModel::Covariate> covariates{covariate_of(0, blends)};
    const std::vector<double> responses = select(data.observed, rows);
    std::vector<double> likeness;
    for (std::size_t term = 0; term < data.date_covariates.size(); ++term) {
        const std::vector<double> values = select(data.date_covariates[term], rows);
        std::vector<std::size_t> known = indices(rows.size());
        std::erase_if(known, [&](std::size_t k) { return std::isnan(values[k]); });
        likeness.push_back(std::fmax(std::abs(correlation(select(values, known), select(responses, known))), 0));
        if (variance(values) > 0) covariates.push_back(covariate_of(term, values));
    }
    std::stable_sort(covariates.begin() + 1, covariates.end(),
                     [&](const auto& a, const auto& b) { return likeness[a.term] > likeness[b.term]; });
    return covariates;
}

}  // namespace

double scaled_link(const ModelSpec& model, double link) {
    return model.family->additive ? (link - model.scaling.centre) / model.scaling.scale : link;
}

double scaled_blend(const ModelSpec& model, double shifted_blend) {
    return shifted_blend + (model.family->additive ? 0 : model.scaling.centre);
}

std::shared_ptr<const DateModel> DateModel::fit(const Kriger& kriger, const Dataset& data, const Job& job) {
    const ModelSpec& spec = kriger.posterior().model;
    if (data.dates.empty() || spec.latent_factors) return nullptr;
    const auto model = std::make_shared<DateModel>();
    std::vector<std::size_t>& rows = model->rows = data.rows_with(Role::train);
    std::ranges::stable_sort(
        rows, {}, [&](std::size_t row) { return std::tie(data.dates[row], data.places[row], data.observed[row]); });
    if (data.dates[rows.front()] == data.dates[rows.back()]) return nullptr;

    const std::vector<Job> stages = job.renamed("Fitting the dates").parts(2);
    const Timeline timeline(select(data.places, rows), select(data.dates, rows));
    const Observations scaled = scaled_rows(data, rows, spec);
    const FittedRows fitted = fitted_rows(kriger, data, rows, job);
    const bool measured = spec.family->dispersion_role == DispersionRole::noise;
    Readings readings{.timeline = timeline, .data = scaled, .links = fitted.links, .tail = kriger.mean_hyper().tail()};
    if (spec.family->dispersion_role == DispersionRole::parameter) readings.dispersion = kriger.mean_hyper().noise();
    if (measured) model->fitted_variance = mean(fitted.variances);
    for (std::size_t k = 0; k < rows.size(); ++k) readings.links[k] += scaled.log_exposure[k];
    model->carried = learn_field(readings, stages[0]);

    model->blend_shift = mean(fitted.links) - scaled_blend(spec, mean(fitted.blends));
    std::vector<double> blends(rows.size());
    for (std::size_t k = 0; k < rows.size(); ++k) {
        const double link = scaled_blend(spec, fitted.blends[k] + model->blend_shift);
        readings.links[k] = link + scaled.log_exposure[k];
        blends[k] = spec.family->field_location(link, 0);
    }
    model->covariates = covariates_of(blends, data, rows);
    for (std::size_t k = 0; k < rows.size(); ++k) {
        readings.covariates.push_back(model->covariates.front().standardised(blends[k]));
        for (const Covariate& covariate : std::span(model->covariates).subspan(1))
            readings.covariates.push_back(covariate.standardised(data.date_covariates[covariate.term][rows[k]]));
    }
    model->between = learn_field(readings, stages[1]);
    return model;
}

bool DateModel::fits(const Dataset& data) const {
    const auto is_whole = [&](const DateField& field, std::size_t width, std::size_t periods) {
        const std::size_t parameters =
            FieldCovariance::index_of(std::min(width, most_varying_covariates), FieldCovariance::slope_variance);
        return field.covariance.values.size() == parameters && field.width() == width &&
               field.covariates.size() == rows.size() * width && field.values.size() == rows.size() &&
               field.variances.size() == rows.size() && (field.scales.empty() || field.scales.size() == periods);
    };
    const auto is_dated = [&](std::size_t row) { return row < data.dates.size() && !std::isnan(data.dates[row]); };
    const auto is_known = [&](const Covariate& each) { return each.term < data.date_covariates.size(); };
    if (rows.empty() || covariates.empty() || !std::ranges::all_of(rows, is_dated)) return false;
    const std::vector<double> dates = select(data.dates, rows);
    if (!std::ranges::is_sorted(dates)) return false;
    const std::size_t periods = Timeline::periods_of(dates).size();
    return is_whole(carried, 0, periods) && is_whole(between, covariates.size(), periods) &&
           std::all_of(covariates.begin() + 1, covariates.end(), is_known);
}

}  // namespace bsps
