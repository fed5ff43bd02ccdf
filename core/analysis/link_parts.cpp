#include "core/analysis/link_parts.h"

#include <algorithm>

#include "core/assessment/row_sample.h"

namespace bsps {
namespace {

constexpr std::size_t most_typical_rows = 1000;
/// The Shapley values are means over orders of the covariates, in pairs of an order and its reverse.
constexpr std::size_t most_order_pairs = 24;
constexpr std::size_t most_ordered_rows = 1200;

/// A row with some of its covariates replaced by typical values.
struct Variant {
    std::size_t row;
    std::vector<bool> keeps;  ///< By covariate.
};

/// Those of the built-in models and of the weights. The date is no covariate, though the season is.
std::vector<std::string> explaining_covariates(const Run& run) {
    std::vector<std::string> names;
    const auto add = [&](const std::string& name) {
        if (!(run.recipe.dates && name == run.recipe.time) && std::ranges::count(names, name) == 0)
            names.push_back(name);
    };
    for (const auto& model : run.models) std::ranges::for_each(Formula::parse(model->formula).columns(), add);
    for (const WeightColumn& column : run.recipe.weight_columns) add(column.name);
    return names;
}

/// A covariate's values at the variants. Categories are numbered from the commonest on.
class VariantValues {
public:
    VariantValues(const Run& run, const std::vector<std::string>& names, const std::vector<Variant>& variants)
        : training_(run.data->rows_with(Role::train)), names_(names), variants_(variants) {}

    std::vector<double> of(const std::string& name, const std::vector<double>& by_row, CovariateKind kind) const {
        double typical = kind == CovariateKind::category ? 0 : missing;
        if (kind == CovariateKind::number) typical = lower_median(select(by_row, training_));
        const std::size_t covariate = std::ranges::find(names_, name) - names_.begin();
        std::vector<double> values;
        values.reserve(variants_.size());
        for (const auto& [row, keeps] : variants_)
            values.push_back(covariate == names_.size() || keeps[covariate] ? by_row[row] : typical);
        return values;
    }

private:
    /// One of the values, as in the map of a typical row.
    static double lower_median(std::vector<double> values) {
        std::erase_if(values, [](double value) { return std::isnan(value); });
        if (values.empty()) return missing;
        const auto middle = values.begin() + (values.size() - 1) / 2;
        std::ranges::nth_element(values, middle);
        return *middle;
    }

    Rows training_;
    const std::vector<std::string>& names_;
    const std::vector<Variant>& variants_;
};

std::vector<double> predict_variants(const BuiltModel& model, const Run& run, const Rows& rows,
                                     const VariantValues& values, const Job& job) {
    Notices ignored;
    const Frame own = model.frame({*run.table, run.recipe.covariates}, *run.data, ignored);
    const Formula formula = Formula::parse(model.formula);
    Frame frame = own.places_of(rows);
    if (!own.group.empty()) frame.group = values.of(formula.group, own.group, CovariateKind::category);
    for (std::size_t t = 0; t < own.variables.size(); ++t) {
        const Variable& variable = own.variables[t];
        const CovariateKind kind = variable.levels > 0 ? CovariateKind::category : CovariateKind::number;
        frame.variables.push_back(
            {values.of(formula.terms[t].column, variable.values, kind), variable.levels, variable.smooth});
    }
    return model.fit.predict(frame, indices(rows.size()), job).mean;
}

/// The variants as rows. The last must keep all its covariates. A training row's own value of a built-in model is out
/// of fold, so all variants of that row are moved by what brings the last to that value.
Dataset dataset_of(const Run& run, const std::vector<std::string>& names, const std::vector<Variant>& variants,
                   std::size_t first_of_row, const Job& job) {
    const Dataset& data = *run.data;
    Rows rows;
    for (const Variant& variant : variants) rows.push_back(variant.row);
    const VariantValues values(run, names, variants);
    Dataset result{.places = select(data.places, rows)};
    for (const WeightCovariate& each : data.weight_covariates)
        result.weight_covariates.push_back({each.name, each.kind, values.of(each.name, each.values, each.kind)});
    for (const Forecasts& each : data.candidates)
        result.candidates.push_back({select(each.mean, rows), select(each.variance, rows), {}});
    for (const auto& model : run.models) {
        std::vector<double>& means =
            result.candidates[std::ranges::find(data.names, model->name) - data.names.begin()].mean;
        const double own = means.back();
        means = predict_variants(*model, run, rows, values, job);
        const double shift = own - means.back();
        for (double& value : std::span(means).subspan(first_of_row)) value += shift;
    }
    return result;
}

std::vector<Rows> covariate_orders(std::size_t count) {
    std::vector<Rows> orders;
    Random random(0, Stream::prediction);
    for (std::size_t pair = 0;
         count > 0 && pair < std::clamp<std::size_t>(most_ordered_rows / (2 * count), 1, most_order_pairs); ++pair) {
        const Rows order = random.permutation(count);
        orders.insert(orders.end(), {order, {order.rbegin(), order.rend()}});
    }
    return orders;
}

/// Works out links one row at a time.
class LinkReader {
public:
    explicit LinkReader(const Run& run) : run_(run), local_(run.predictor->kriger()) {}

    /// The intercept plus the weighted candidates.
    double linear(const Dataset& data, std::size_t row) {
        local_.move_to(data, row);
        return local_.predict_link(forecasts_.read(data.candidates, row)).location;
    }
    /// What the link of one of the run's predictions has beyond that and its exposure.
    double remainder(std::size_t row) {
        return finite_link(run_.data->link(), run_.results.predicted[row]) - run_.data->log_exposure[row] -
               linear(*run_.data, row);
    }
    /// Both are of the last row. The candidates are as the weights see them, in the link's units.
    double weight(std::size_t candidate) const { return local_.mean(candidate + 1); }
    std::vector<double> candidates() const {
        RowForecasts held = forecasts_;
        local_.model().standardise(held);
        for (double& value : held.means) value *= local_.model().scaling.scale;
        return held.means;
    }

private:
    const Run& run_;
    LocalPosterior local_;
    RowForecasts forecasts_;
};

/// Means over some training rows, with their covariates typical.
struct TypicalRow {
    double linear = 0;
    double remainder = 0;
    double log_exposure = 0;
    std::vector<double> candidates;
};

/// The sample's rows are the first of `variants`.
TypicalRow typical_row(const Run& run, const Rows& sample, const Dataset& variants, LinkReader& reader) {
    TypicalRow typical{.log_exposure = mean(select(run.data->log_exposure, sample)),
                       .candidates = std::vector<double>(run.data->names.size())};
    for (std::size_t k = 0; k < sample.size(); ++k) {
        typical.remainder += reader.remainder(sample[k]) / sample.size();
        typical.linear += reader.linear(variants, k) / sample.size();
        const std::vector<double> own = reader.candidates();
        for (std::size_t j = 0; j < own.size(); ++j) typical.candidates[j] += own[j] / sample.size();
    }
    return typical;
}

}  // namespace

LinkParts LinkParts::of(const Run& run, std::size_t row, const Job& job) {
    const std::vector<std::string> names = explaining_covariates(run);
    const std::vector<Rows> orders = covariate_orders(names.size());
    const Rows sample = sample_of(*run.data, run.data->rows_with(Role::train), most_typical_rows);
    const std::vector<bool> none(names.size());
    std::vector<Variant> variants;
    for (const std::size_t other : sample) variants.push_back({other, none});
    variants.push_back({row, none});
    for (const Rows& order : orders) {
        std::vector<bool> keeps = none;
        for (const std::size_t covariate : order) {
            keeps[covariate] = true;
            variants.push_back({row, keeps});
        }
    }
    const Dataset rows = dataset_of(run, names, variants, sample.size(), job);
    LinkReader reader(run);
    const TypicalRow typical = typical_row(run, sample, rows, reader);
    LinkParts result{typical.linear + typical.remainder + typical.log_exposure};
    std::vector<Part>& parts = result.parts;
    for (const std::string& name : names) parts.push_back({name, Kind::covariate, 0});

    const double typical_here = reader.linear(rows, sample.size());
    double neighbourhood = typical_here - typical.linear;
    const std::vector<double> candidates = reader.candidates();
    for (std::size_t j = 0; j < candidates.size(); ++j) {
        parts.push_back({run.data->names[j], Kind::model, reader.weight(j) * (candidates[j] - typical.candidates[j])});
        neighbourhood -= parts.back().value;
    }
    std::size_t next = sample.size() + 1;
    for (const Rows& order : orders) {
        double before = typical_here;
        for (const std::size_t covariate : order) {
            const double after = reader.linear(rows, next++);
            parts[covariate].value += (after - std::exchange(before, after)) / orders.size();
        }
    }
    const auto add = [&](Kind kind, double value) { parts.push_back({name_of(kind), kind, value}); };
    const double remainder = reader.remainder(row) - typical.remainder;
    const bool is_rounding = std::abs(remainder) < 1e-9 * run.posterior->model.scaling.scale;
    add(Kind::neighbourhood, neighbourhood + (is_rounding ? remainder : 0));
    if (!run.recipe.exposure.empty()) add(Kind::exposure, run.data->log_exposure[row] - typical.log_exposure);
    if (!is_rounding) add(run.date_model ? Kind::date : Kind::uncertainty, remainder);
    return result;
}

}  // namespace bsps
