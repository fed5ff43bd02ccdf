#include "core/api/bsps.h"

#include <filesystem>

#include "core/analysis/candidate_text.h"
#include "core/analysis/command.h"
#include "core/analysis/export.h"
#include "core/analysis/fit.h"
#include "core/analysis/predict.h"
#include "core/analysis/summary.h"
#include "core/base/text.h"
#include "core/io/reader.h"
#include "core/project/project_file.h"
#include "core/project/result_table.h"

namespace bsps::api {
namespace {

template <class Action>
auto guarded(const Action& action) {
    try {
        return action();
    } catch (const std::exception& error) {
        throw Error(explain(error));
    }
}

template <class Enum>
std::optional<Enum> chosen(const std::string& text) {
    if (!text.empty() && !named<Enum>(text)) refuse("\"{}\" is not one of {}.", text, listing(names_of<Enum>()));
    return named<Enum>(text);
}

Settings settings_of(const Options& options, const Table& table) {
    Settings settings{.x = options.x,
                      .y = options.y,
                      .crs = options.crs,
                      .id = options.id,
                      .response = options.response,
                      .family = chosen<Family>(options.family),
                      .exposure = options.exposure};
    for (const std::string& text : options.candidates)
        std::ranges::copy(parse_candidates(text, &table), std::back_inserter(settings.candidates));
    for (const std::string& text : options.models) settings.candidates.push_back(parse_model(text));
    if (!options.test.empty()) std::tie(settings.test_column, settings.test_value) = split_assignment(options.test);
    settings.engine.method = chosen<Method>(options.method).value_or(Method::mcmc);
    settings.engine.priors =
        chosen<PriorSet>(options.priors)
            .value_or(settings.engine.method == Method::gibbs ? PriorSet::paper : PriorSet::standard);
    settings.engine.seed = options.seed;
    return settings;
}

Columns columns_of(const OutputTable& table) {
    Columns result;
    for (const OutputColumn& column : table.columns) {
        for (std::size_t row = 0; row < table.rows && column.number; ++row)
            result[column.name].push_back(column.number(row));
    }
    return result;
}

}  // namespace

struct Synthesis::State {
    Project project;
};

Synthesis::Synthesis(std::shared_ptr<const State> state) : state_(std::move(state)) {}

Synthesis Synthesis::fit(const std::string& data_path, const Options& options) {
    return guarded([&] {
        Project project{.title = std::filesystem::path(data_path).stem(),
                        .table = std::make_shared<Table>(read_table(data_path))};
        if (project.table->layers.size() > 1)
            refuse("{} has several layers or sheets. Save the one to use as a file of its own.", data_path);
        project.settings = settings_of(options, *project.table);
        project.runs = {bsps::fit(project.table, project.settings)};
        return Synthesis(std::make_shared<State>(State{std::move(project)}));
    });
}

Synthesis Synthesis::load(const std::string& project_path) {
    return guarded([&] {
        Project project = load_project(project_path);
        project.latest_run();
        return Synthesis(std::make_shared<State>(State{std::move(project)}));
    });
}

std::string Synthesis::summary_json() const {
    return bsps::summary_json(state_->project.latest_run());
}

Columns Synthesis::results() const {
    return columns_of(result_table(state_->project.latest_run()));
}

Columns Synthesis::predict(const std::string& points_path) const {
    return guarded([&] {
        const Run& run = state_->project.latest_run();
        const Cells rows = predict_table(run, read_table(points_path));
        return columns_of(result_table(run, rows.data, rows.results, nullptr));
    });
}

void Synthesis::save(const std::string& project_path) const {
    guarded([&] {
        check_output(project_path, true, input_paths(*state_->project.table, state_->project.settings));
        save_project(state_->project, project_path);
    });
}

void Synthesis::export_weights(const std::string& geotiff_path) const {
    guarded([&] {
        check_export(geotiff_path, true, input_paths(*state_->project.table, state_->project.settings));
        StagedFile file(geotiff_path);
        bsps::export_weights(state_->project.latest_run(), file);
        file.commit();
    });
}

}  // namespace bsps::api
