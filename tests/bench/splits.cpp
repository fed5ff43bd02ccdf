// The paper's section 5.1: AUCs over random splits that each hold out 2,000 rows of a table with a binary response.
// Usage: bsps-splits FILE RESPONSE COVARIATE,... SPLITS
#include <iostream>

#include "core/analysis/fit.h"
#include "core/base/text.h"
#include "core/io/reader.h"

namespace bsps {
namespace {

/// The paper's rival is one spatial regression of all training rows, not a cross-fitted candidate.
double spatial_regression_auc(const Run& run, const std::vector<std::string>& covariates) {
    const Dataset& data = *run.data;
    Frame frame{.places = data.places};
    for (const std::string& name : covariates) frame.variables.push_back({run.table->column(name).numbers});
    const Rows training = data.rows_with(Role::train);
    const Rows test = data.rows_with(Role::test);
    const std::unique_ptr<Learner> learner = learners::spatial()->make();
    learner->fit({&frame, data.family, training, select(data.observed, training), std::vector<double>(training.size()),
                  std::vector<double>(training.size(), 1)},
                 {}, {});
    return auc(learner->predict(frame, test).mean, select(data.observed, test));
}

void run_splits(const std::vector<std::string>& words) {
    const auto table = std::make_shared<Table>(read_table(words.at(0)));
    const std::string& covariates = words.at(2);
    Settings settings{.response = words.at(1), .holdout = 2000.0 / table->rows()};
    settings.candidates = {{.name = "glm", .model = "linear:" + covariates},
                           {.name = "gam1", .model = "linear:s(@x),s(@y)," + covariates},
                           {.name = "gam2", .model = "gam:@x,@y," + covariates}};
    std::map<std::string, std::vector<double>> scores;
    for (; settings.engine.seed <= std::stoul(words.at(3)); ++settings.engine.seed) {
        const std::shared_ptr<const Run> run = fit(table, settings);
        for (const ScoreLine& line : run->evaluation.value().table)
            scores[line.label()].push_back(line.scores[Metric::auc]);
        scores["Spatial regression"].push_back(spatial_regression_auc(*run, split(covariates, ',')));
    }
    for (const auto& [name, values] : scores)
        std::cout << fmt::format("| {} | {:.3f} | {:.3f} to {:.3f} |\n", name, mean(values), quantile(values, 0),
                                 quantile(values, 1));
}

}  // namespace
}  // namespace bsps

int main(int argc, char** argv) {
    try {
        bsps::run_splits({argv + 1, argv + argc});
        return 0;
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
