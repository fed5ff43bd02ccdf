#include "core/analysis/dated_draws.h"

namespace bsps {

void add_response_draws(const ModelSpec& model, const FieldPrediction& row, const ErrorDraws& draws, double thinning,
                        Eigen::Ref<Eigen::ArrayXf> sums) {
    const auto own_sd = [&](float variance) { return static_cast<float>(std::sqrt(thinning * variance)); };
    const Eigen::ArrayXf errors = std::sqrt(row.lasting) * draws.lasting + std::sqrt(row.of_date) * draws.of_date +
                                  own_sd(row.of_site) * draws.of_site + own_sd(row.nugget) * draws.nugget;
    for (Eigen::Index k = 0; k < errors.size(); ++k) {
        const double value = model.family->mean_on_field(row.location + errors[k], model.scaling);
        sums[k] += model.logged ? std::exp(value) : value;
    }
}

double counting_variance(const Run& run, const Prediction& prediction) {
    const Family family = run.data->family;
    if (family->additive) return family->dispersion_role == DispersionRole::parameter ? prediction.noise_variance : 0;
    const Predictive& predictive = *run.predictor->predictive();
    return std::fmax(square(predictive.sd(prediction)) - square(predictive.Predictive::sd(prediction)), 0);
}

void DrawnSum::finish(const Run& run, const Eigen::ArrayXf& normals, double count) {
    const Dataset& data = *run.data;
    const bool is_positive = !data.family->loggable || data.log_response;
    const auto centre = static_cast<float>(mean);
    // A sum that cannot be negative is scaled, and its noise grows with it.
    if (is_positive && draws.mean() > 0) {
        const Eigen::ArrayXf relative = draws / draws.mean();
        draws = centre * relative + (static_cast<float>(counting_variance) * relative).sqrt() * normals;
    } else {
        draws += centre - draws.mean();
    }
    const auto [low, high] = data.bounds.value_or(ResponseBounds{-infinity, data.link().probability ? 1 : infinity});
    draws = draws.max(static_cast<float>(is_positive ? std::max(count * low, 0.0) : count * low))
                .min(static_cast<float>(count * high));
    std::sort(draws.begin(), draws.end());
}

std::pair<double, double> DrawnSum::interval(double level) const {
    const auto at = [&](double probability) {
        const double position = std::clamp(probability * draws.size() - 0.5, 0.0, draws.size() - 1.001);
        const auto below = static_cast<Eigen::Index>(position);
        return draws[below] + (position - below) * (draws[below + 1] - draws[below]);
    };
    return {at((1 - level) / 2), at((1 + level) / 2)};
}

double DrawnSum::sd() const {
    return std::sqrt((draws - draws.mean()).square().mean());
}

void carry_over(Eigen::Ref<Eigen::ArrayXXf> draws, double gap, double memory, const Eigen::ArrayXXf& fresh) {
    const auto kept = static_cast<float>(std::exp(-gap / memory));
    draws = kept * draws + std::sqrt(1 - kept * kept) * fresh;
}

double error_memory(const Run& run, double date) {
    using enum FieldCovariance::Parameter;
    if (run.predictor->timeline()->period_at(date)) return run.date_model->between.covariance[pattern_memory];
    const FieldCovariance& carried = run.date_model->carried.covariance;
    return std::max(carried[pattern_memory], carried[level_memory]);
}

Eigen::ArrayXXf normal_draws(Eigen::Index draws, Eigen::Index columns, Random& random) {
    Eigen::ArrayXXf values(draws, columns);
    random.fill_normal({values.data(), static_cast<std::size_t>(values.size())});
    values.rowwise() -= values.colwise().mean().eval();
    values.rowwise() /= values.square().colwise().mean().sqrt().eval();
    return values;
}

}  // namespace bsps
