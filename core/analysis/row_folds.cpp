#include "core/analysis/row_folds.h"

#include "core/intake/locate.h"
#include "core/intake/row_order.h"
#include "core/io/vector/point_writer.h"
#include "core/selection/choose.h"

namespace bsps {

RowFolds RowFolds::of(const Table& table, const Settings& asked, const Job& job) {
    const Settings settings = asked.automatic ? choose_rows(table, asked) : asked;
    job.report("Checking the data", 0);
    Recipe recipe = Recipe::of(settings);
    RowFolds result{locate_rows(table, recipe)};
    Dataset& data = result.data;
    add_response(table, settings, recipe, data);
    summarise_warnings(data);
    data.fill_stand_ins();

    const Rows training = along_map(data.rows_with(Role::train), data, table, settings.response);
    const Frame frame{.places = data.places};
    const Sample sample{
        .frame = &frame, .rows = training, .seed = settings.engine.seed, .folding = folding_of(settings)};
    Random random = CrossFit::random_for(sample);
    result.count = CrossFit::fold_count_for(sample);
    const std::vector<std::size_t> folds = sample.folds(result.count, random);
    result.folds.assign(data.rows(), missing);
    for (std::size_t k = 0; k < training.size(); ++k) result.folds[training[k]] = folds[k] + 1;
    return result;
}

double RowFolds::target(std::size_t row) const {
    return std::isnan(folds[row]) ? missing : data.observed[row] / std::exp(data.log_exposure[row]);
}

std::string RowFolds::scale() const {
    if (data.family->link.probability) return "probability";
    return data.family->additive ? "response" : "rate";
}

Notices export_folds(const RowFolds& folds, const StagedFile& file, const Job& job) {
    const Dataset& data = folds.data;
    const OutputTable table{.rows = data.rows(),
                            .columns = {{"x", [&](std::size_t row) { return data.x[row]; }},
                                        {"y", [&](std::size_t row) { return data.y[row]; }},
                                        {"role", {}, [&](std::size_t row) { return name_of(data.roles[row]); }},
                                        {"fold", [&](std::size_t row) { return folds.folds[row]; }},
                                        {"target", [&](std::size_t row) { return folds.target(row); }}},
                            .crs = data.crs,
                            .x = data.x,
                            .y = data.y};
    return write_points(file, table, job);
}

}  // namespace bsps
