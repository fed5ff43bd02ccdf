#include "core/api/bsps.h"

#include "core/analysis/export.h"
#include "core/analysis/fit.h"
#include "core/analysis/open.h"
#include "core/analysis/predict.h"
#include "core/io/reader.h"
#include "core/narrative/summary.h"
#include "core/project/command.h"
#include "core/project/project_file.h"
#include "core/project/result_table.h"
#include "core/settings/options.h"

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

std::vector<Given> spelled(const Options& o) {
    std::vector<Given> given{{"response", o.response},
                             {"x", o.x},
                             {"y", o.y},
                             {"crs", o.crs},
                             {"id", o.id},
                             {"family", o.family},
                             {"exposure", o.exposure},
                             {"test", o.test},
                             {"method", o.method},
                             {"priors", o.priors},
                             {"seed", std::to_string(o.seed)}};
    std::erase_if(given, [](const Given& option) { return option.text.empty(); });
    for (const std::string& text : o.candidates) given.push_back({"candidate", text});
    for (const std::string& text : o.models) given.push_back({"model", text});
    for (const auto& [flag, text] : o.others) given.push_back({flag, text});
    return given;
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
        const Project project = open_data(data_path, spelled(options));
        return Synthesis(std::make_shared<State>(State{project.with_run(bsps::fit(project.table, project.settings))}));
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
