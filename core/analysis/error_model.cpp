#include "core/analysis/error_model.h"

#include "core/analysis/dated_draws.h"
#include "core/assessment/row_sample.h"
#include "core/candidates/kriging/likeliest.h"

namespace bsps {
namespace {

/// Kriging's covariance, if some model follows the map and was cross-fitted by blocks, or else if one was not.
std::optional<FieldShape> shape_of_errors(const Run& run, bool by_blocks, const Job& job) {
    for (const auto& model : run.models) {
        Formula formula = Formula::parse(model->formula);
        if (!formula.follows_map() || model->fit.blocks.centres.empty() == by_blocks || run.data->family->classes)
            continue;
        BuiltModel copy;
        Frame frame;
        Notices ignored;
        formula.kind = learners::kriging();
        return likeliest_shape(
            copy.set_up(formula, {*run.table, run.recipe.covariates}, *run.data, run.settings, frame, ignored), job);
    }
    return std::nullopt;
}

/// What each kept draw does to the mean link of the training rows.
Eigen::ArrayXf drawn_level(const Run& run) {
    const Dataset& data = *run.data;
    const Rows rows = sample_of(data, data.rows_with(Role::train), 2000);
    Eigen::ArrayXf sum = Eigen::ArrayXf::Zero(run.posterior->hyper.size());
    LocalPosterior local(run.predictor->kriger());
    RowForecasts forecasts;
    for (const std::size_t row : rows) {
        local.move_to(data, row);
        local.add_link_deviations(forecasts.read(data.candidates, row), 0, sum.data());
    }
    return sum / rows.size();
}

}  // namespace

PredictedPlace PredictedPlace::of(const Dataset& data, const Results& results, std::size_t row, double weight) {
    return {data.places[row],
            data.x[row],
            data.y[row],
            weight,
            RowForecasts().read(data.candidates, row),
            values_at(data.weight_covariates, row),
            results.predictions[row],
            results.on_field.empty() ? FieldPrediction() : results.on_field[row]};
}

void PlaceSample::add(const Dataset& data, const Results& results, std::size_t row, double weight) {
    const double key = golden_fraction(added_++);
    if (key > highest_key_) return;
    kept_.emplace_back(key, PredictedPlace::of(data, results, row, weight));
    if (kept_.size() >= 2 * most_) prune();
}

void PlaceSample::prune() {
    if (kept_.size() <= most_) return;
    std::ranges::nth_element(kept_, kept_.begin() + most_, {}, [](const auto& entry) { return entry.first; });
    highest_key_ = kept_[most_].first;
    kept_.resize(most_);
}

std::vector<PredictedPlace> PlaceSample::take() {
    prune();
    std::vector<PredictedPlace> places;
    places.reserve(kept_.size());
    for (auto& [key, own] : std::exchange(kept_, {})) places.push_back(std::move(own));
    std::ranges::sort(places, {},
                      [](const PredictedPlace& own) { return std::pair(own.place, own.prediction.location); });
    return places;
}

KrigedField lasting_field(const Run& run) {
    using enum FieldCovariance::Parameter;
    const FieldCovariance& c = run.date_model->between.covariance;
    const std::vector<Point>& sites = run.predictor->timeline()->sites();
    const double rows_a_site = static_cast<double>(run.date_model->rows.size()) / sites.size();
    return {[&c](double gap) { return c[lasting_variance] * c.kernel(gap / c[lasting_range]); },
            c[site_variance] + c[nugget] / rows_a_site, std::make_shared<IndexedSites>(sites)};
}

KrigedField field_of_date(const Run& run, double date) {
    using enum FieldCovariance::Parameter;
    const Timeline& timeline = *run.predictor->timeline();
    const std::optional<std::size_t> period = timeline.period_at(date);
    const DateField& field = period ? run.date_model->between : run.date_model->carried;
    const FieldCovariance& c = field.covariance;
    const double unevenness = square(field.scale_on(timeline, date));
    const auto covariance = [&c, unevenness](double gap) {
        return c[level_variance] + unevenness * c[pattern_variance] * c.kernel(gap / c[pattern_range]);
    };
    if (!period) return {covariance, unevenness * c[nugget], nullptr};
    std::vector<Point> sites;
    std::vector<double> variances;
    for (std::size_t row = timeline.periods()[*period].begin; row < timeline.periods()[*period].end; ++row) {
        sites.push_back(timeline.place(row));
        variances.push_back(field.variances[row]);
    }
    return {covariance, unevenness * c[nugget] + quantile(variances, 0.5),
            std::make_shared<IndexedSites>(std::move(sites))};
}

ErrorModel::ErrorModel(const Run& run, double date, const Job& job) : run_(run) {
    if (run.date_model) {
        fields_ = {lasting_field(run), field_of_date(run, date)};
        return;
    }
    const auto sites = std::make_shared<const IndexedSites>(run.posterior->sites);
    const auto add = [&](const FieldShape& shape) {
        fields_.push_back({[shape](double gap) { return shape.at(gap); }, shape.nugget, sites});
    };
    // Blocks leave the interpolating to the intercept, whose range is then a block's. Errors far from the data agree
    // for much farther.
    const FieldShape of_intercept{
        run.posterior->model.kernel, {1, 0}, {run.predictor->kriger().mean_hyper().range(0), 1}};
    add(shape_of_errors(run, true, job).value_or(of_intercept));
    const std::optional<FieldShape> of_candidate = shape_of_errors(run, false, job);
    if (!of_candidate) return;
    add(*of_candidate);
    // The posterior takes the rows' errors for independent, and so doubts their mean by sd / √n. That is the samples'
    // failure to stand for the map, which the kriging errors hold too, and it must not count twice.
    level_ = drawn_level(run);
}

ErrorParts ErrorModel::parts(const PredictedPlace& own, LocalPosterior& local, Eigen::ArrayXf& drawn) const {
    const Prediction& prediction = own.prediction;
    ErrorParts parts;
    drawn.setZero(run_.posterior->hyper.size());
    local.move_to(own.place, own.weight_covariates);
    if (run_.date_model) {
        parts.of_fields = {own.on_field.lasting, own.on_field.of_date};
        parts.own = own.on_field.of_site + own.on_field.nugget;
    } else {
        local.add_link_deviations(own.forecasts, 0, drawn.data());
        if (level_.size() > 0) drawn -= level_;
        const double of_draws = drawn.square().mean();
        // As where a link is bent.
        if (of_draws > prediction.normal_variance) drawn *= std::sqrt(prediction.normal_variance / of_draws);
        parts.of_draws = std::min(of_draws, prediction.normal_variance);
        parts.of_fields[0] = std::max(prediction.normal_variance - of_draws, 0.0);
        (fields_.size() > 1 ? parts.of_fields[1] : parts.own) = prediction.noise_variance;
        if (run_.data->family->additive) return parts;
    }
    // It has the same share of the variance on the link scale as in the response's units.
    if (const double counting = counting_variance(run_, prediction); counting > 0) {
        const double of_mean = square(run_.predictor->predictive()->sd(prediction)) - counting;
        parts.of_counting = parts.total() * counting / std::fmax(of_mean, 1e-6 * counting);
    }
    return parts;
}

SharedErrors::SharedErrors(const ErrorModel& model, std::span<const Point> places, std::span<const ErrorParts> parts,
                           const Job& job, bool pools_noise)
    : order_(DrawingOrder::of(places, job)), independent_(places.size()) {
    std::ranges::transform(parts, independent_.begin(), &ErrorParts::own);
    for (std::size_t f = 0; f < model.fields().size(); ++f) {
        const KrigingErrors& errors = fields_.emplace_back(model.fields()[f], order_, job);
        const double nugget = model.has_nugget(f) ? model.fields()[f].nugget : 0;
        // The predicted variance, over that of kriging.
        std::vector<double> ratios(places.size());
        for (std::size_t i = 0; i < places.size(); ++i)
            ratios[i] = parts[i].of_fields.at(f) / (errors.variance(order_.node_of_place[i]) + nugget);
        if (pools_noise && model.has_nugget(f)) std::ranges::fill(ratios, quantile(ratios, 0.5));
        std::vector<float>& scales = scales_.emplace_back(places.size());
        for (std::size_t i = 0; i < places.size(); ++i) {
            scales[i] = std::sqrt(ratios[i]);
            independent_[i] += ratios[i] * nugget;
        }
    }
}

Eigen::ArrayXXf SharedErrors::draw(Eigen::Index count, Random& random) const {
    Eigen::ArrayXXf sum = Eigen::ArrayXXf::Zero(count, independent_.size());
    for (std::size_t f = 0; f < fields_.size(); ++f) {
        const Eigen::ArrayXXf errors = fields_[f].draw(count, random);
        for (Eigen::Index i = 0; i < sum.cols(); ++i) sum.col(i) += scales_[f][i] * errors.col(order_.node_of_place[i]);
    }
    return sum;
}

Eigen::MatrixXf SharedErrors::covariance() const {
    const std::size_t count = independent_.size();
    const std::vector<std::uint32_t>& nodes = order_.node_of_place;
    Eigen::MatrixXf sum = Eigen::MatrixXf::Zero(count, count);
    for (std::size_t f = 0; f < fields_.size(); ++f) {
        const Eigen::ArrayXXf of_nodes = fields_[f].covariance();
        const std::vector<float>& scales = scales_[f];
        for (std::size_t j = 0; j < count; ++j) {
            for (std::size_t i = 0; i < count; ++i) sum(i, j) += scales[i] * scales[j] * of_nodes(nodes[i], nodes[j]);
        }
    }
    return sum;
}

}  // namespace bsps
