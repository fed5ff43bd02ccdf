#include "core/analysis/totals.h"

#include "core/analysis/dated_draws.h"
#include "core/base/parallel.h"

namespace bsps {
namespace {

/// All places share them, so that a map of the bounds is smooth.
constexpr Eigen::Index total_draws = 512;
enum ErrorPart : std::uint8_t { lasting_part, date_part, site_part, nugget_part, error_parts };

/// `guesses` are by candidate, then place.
void write_totals(const Run& run, std::vector<DrawnSum>& sums, const std::vector<std::vector<double>>& guesses,
                  const DateRange& range, std::optional<double> threshold, Cells& totals) {
    Random random(run.settings.engine.seed, Stream::prediction, 3);
    const Eigen::ArrayXf normals = normal_draws(total_draws, 1, random);
    const double factor = range.summing == Summing::mean ? 1.0 / range.dates.size() : 1;
    Results& out = totals.results;
    out.predictions.assign(sums.size(), {});
    out.on_field.clear();
    out.predicted = out.predicted_sd = out.lower = out.upper = std::vector(sums.size(), missing);
    if (threshold) out.exceedance = out.predicted;
    parallel_blocks(sums.size(), 256, [&](std::size_t begin, std::size_t end) {
        for (std::size_t place = begin; place < end; ++place) {
            if (totals.data.roles[place] == Role::skipped) continue;
            DrawnSum& sum = sums[place];
            sum.finish(run, normals, range.dates.size());
            sum.draws *= static_cast<float>(factor);
            out.predicted[place] = factor * sum.mean;
            out.predicted_sd[place] = sum.sd();
            std::tie(out.lower[place], out.upper[place]) = sum.interval(run.settings.level);
            if (threshold) out.exceedance[place] = (sum.draws > static_cast<float>(*threshold)).cast<double>().mean();
            for (std::size_t j = 0; j < guesses.size(); ++j)
                totals.data.candidates[j].mean[place] = run.data->link().apply(factor * guesses[j][place]);
            totals.data.log_exposure[place] = 0;
        }
    });
}

/// Weights that follow covariates may differ by date. `means` has those of the `earlier` dates, and takes in one more.
void average_surfaces(const Results& day, std::size_t earlier, Results& means) {
    for (std::size_t j = 0; j < day.mean.size(); ++j) {
        for (std::size_t place = 0; place < day.mean[j].size(); ++place) {
            means.mean[j][place] += (day.mean[j][place] - means.mean[j][place]) / (earlier + 1);
            means.sd[j][place] += (day.sd[j][place] - means.sd[j][place]) / (earlier + 1);
        }
    }
}

}  // namespace

Cells sum_over_dates(const Run& run, const DateRange& range, const std::function<Cells(double)>& on_date,
                     std::optional<double> threshold, const Job& job) {
    const Predictive& predictive = *run.predictor->predictive();
    Random random(run.settings.engine.seed, Stream::prediction, 2);
    Eigen::ArrayXXf errors = normal_draws(total_draws, error_parts, random);
    Cells totals;
    std::vector<DrawnSum> sums;
    std::vector<std::vector<double>> guesses;
    for (std::size_t k = 0; k < range.dates.size(); ++k) {
        job.report("Summing over the dates", static_cast<double>(k) / range.dates.size());
        const Cells day = on_date(range.dates[k]);
        if (k == 0) {
            totals = day;
            sums.resize(day.data.rows());
            guesses.assign(day.data.candidates.size(), std::vector<double>(sums.size()));
        } else {
            const double gap = range.dates[k] - range.dates[k - 1];
            const Eigen::ArrayXXf fresh = normal_draws(total_draws, error_parts, random);
            const double site_memory = run.date_model->between.covariance[FieldCovariance::site_memory];
            carry_over(errors.col(date_part), gap, error_memory(run, range.dates[k]), fresh.col(date_part));
            carry_over(errors.col(site_part), gap, site_memory, fresh.col(site_part));
            errors.col(nugget_part) = fresh.col(nugget_part);
            add_once(totals.data.warnings, totals.data.warnings.size() < 20 ? day.data.warnings : Notices());
        }
        if (k > 0 && !day.data.weight_covariates.empty()) average_surfaces(day.results, k, totals.results);
        for (const std::size_t place : day.data.rows_with(Role::skipped)) totals.data.skip(place, day.data.note(place));
        const ErrorDraws draws{errors.col(lasting_part), errors.col(date_part), errors.col(site_part),
                               errors.col(nugget_part)};
        const Rows places = totals.data.usable_rows();
        parallel_blocks(places.size(), 256, [&](std::size_t begin, std::size_t end) {
            job.check();
            for (const std::size_t place : std::span(places).subspan(begin, end - begin)) {
                DrawnSum& sum = sums[place];
                if (k == 0) sum.draws.setZero(total_draws);
                add_response_draws(run.posterior->model, day.results.on_field[place], draws, 1, sum.draws);
                sum.mean += day.results.predicted[place];
                sum.counting_variance += counting_variance(run, day.results.predictions[place]);
                float& flags = totals.results.extrapolation[place];
                // A candidate that passes its training range on one date of many says little about their total.
                flags = static_cast<unsigned>(flags) & static_cast<unsigned>(day.results.extrapolation[place]);
                for (std::size_t j = 0; j < guesses.size(); ++j) {
                    const Forecasts& candidate = day.data.candidates[j];
                    guesses[j][place] += predictive.stated({candidate.mean[place] + day.data.log_exposure[place]});
                }
            }
        });
    }
    write_totals(run, sums, guesses, range, threshold, totals);
    return totals;
}

}  // namespace bsps
