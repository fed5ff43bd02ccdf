#include "core/project/result_table.h"

#include "core/base/text.h"

namespace bsps {
namespace {

template <class T>
OutputColumn numbers(std::string name, const std::vector<T>& values) {
    return {std::move(name), [&values](std::size_t row) -> double { return values[row]; }, {}};
}

}  // namespace

std::vector<OutputColumn> surface_columns(const std::vector<std::string>& names, const Results& results) {
    std::vector<OutputColumn> columns;
    for (std::size_t j = 0; j <= names.size(); ++j) {
        const std::string name = j == 0 ? "intercept" : "weight_" + names[j - 1];
        columns.push_back(numbers(name, results.mean[j]));
        columns.push_back(numbers(name + "_sd", results.sd[j]));
    }
    for (std::size_t j = 0; j < names.size(); ++j) {
        columns.push_back({"share_" + names[j], [&results, j](std::size_t row) { return results.share(j, row); }, {}});
    }
    return columns;
}

std::vector<OutputColumn> prediction_columns(const Run& run, const Results& results, std::optional<double> threshold) {
    std::vector<OutputColumn> columns{numbers("predicted", results.predicted),
                                      numbers("predicted_sd", results.predicted_sd), numbers("lower", results.lower),
                                      numbers("upper", results.upper)};
    if (threshold) {
        columns.push_back({"exceedance",
                           [&run, &results, limit = *threshold](std::size_t row) {
                               return 1 - run.predictor->predictive()->cdf(results.predictions[row], limit);
                           },
                           {}});
    }
    columns.push_back(numbers("extrapolation", results.extrapolation));
    return columns;
}

OutputTable result_table(const Run& run, const Dataset& data, const Results& results, const Column* ids,
                         std::optional<double> threshold) {
    const std::vector<std::string>& names = run.data->names;
    OutputTable table{data.rows(), {numbers("x", data.x), numbers("y", data.y)}, data.crs, data.x, data.y};
    std::vector<OutputColumn>& columns = table.columns;
    columns.push_back({"role", {}, [&data](std::size_t row) { return name_of(data.roles[row]); }});
    columns.push_back({"observed", [&data](std::size_t row) { return data.given(row); }, {}});
    for (const auto& more : {prediction_columns(run, results, threshold), surface_columns(names, results)})
        columns.insert(columns.end(), more.begin(), more.end());
    columns.push_back({"leader", {}, [&](std::size_t row) {
                           return std::isnan(results.leader[row])
                                      ? ""
                                      : names[static_cast<std::size_t>(results.leader[row])];
                       }});
    columns.push_back(numbers("leader_probability", results.leader_probability));
    // Built-in candidates exist nowhere else, so they are exported too, in the form in which columns are read.
    for (const auto& model : run.models) {
        const Forecasts& forecasts = data.candidates[std::ranges::find(names, model->name) - names.begin()];
        columns.push_back(numbers(model->name + "_mean", forecasts.mean));
        columns.push_back(numbers(model->name + "_var", forecasts.variance));
    }
    columns.push_back({"note", {}, [&data](std::size_t row) { return data.note(row); }});
    if (ids != nullptr) {
        std::vector<std::string> taken;
        taken.reserve(columns.size());
        for (const OutputColumn& column : columns) taken.push_back(column.name);
        columns.insert(columns.begin(), {distinct_name(ids->name, taken), {}, [ids](std::size_t row) {
                                             return std::string(ids->text(row));
                                         }});
    }
    return table;
}

OutputTable result_table(const Run& run, std::optional<double> threshold) {
    return result_table(run, *run.data, run.results, run.table->find(run.recipe.id), threshold);
}

}  // namespace bsps
