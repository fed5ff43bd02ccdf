#include "core/analysis/open.h"

#include <filesystem>
#include <tuple>

#include "core/intake/background.h"
#include "core/intake/detect.h"
#include "core/io/reader.h"

namespace bsps {

namespace {

/// Whether both tables give each row the same ID and the same place.
bool same_keys(const Table& first, const Table& second, const Settings& settings) {
    const auto [x, y] = detect_coordinates(first);
    return first.crs == second.crs &&
           std::ranges::all_of(std::array{settings.id, settings.x, settings.y, x, y}, [&](const std::string& name) {
               const Column* a = first.find(name);
               const Column* b = second.find(name);
               const auto same = [](double p, double q) { return p == q || (std::isnan(p) && std::isnan(q)); };
               return a == nullptr || b == nullptr ||
                      (a->characters == b->characters && a->ends == b->ends &&
                       std::ranges::equal(a->numbers, b->numbers, same));
           });
}

}  // namespace

Project start_project(const std::string& path, const Job& job, const ReadOptions& reading) {
    const auto table = std::make_shared<Table>(read_table(path, reading, job));
    return {.title = std::filesystem::path(path).stem().string(),
            .table = table,
            .reading = reading,
            .settings = guess_settings(*table)};
}

std::shared_ptr<const Table> open_table(const std::string& path, const ReadOptions& reading, const Job& job) {
    auto table = std::make_shared<Table>(read_table(path, reading, job));
    if (table->layers.size() > 1 && reading.layer.empty())
        refuse("{} has several layers or sheets: {}. Choose one with --layer.", table->file_name(),
               listing(table->layers));
    return table;
}

Project open_data(const std::string& path, std::span<const Given> given, const Job& job) {
    auto [reading, settings] = parse_options(given, nullptr);
    if (!reading.stations.empty() && reading.values_name.empty()) reading.values_name = settings.response;
    auto table = open_table(path, reading, job);
    settings = parse_options(given, table.get()).settings;
    if (lacks_background(*table, settings)) settings.background = usual_background;
    if (settings.background > 0) table = std::make_shared<Table>(with_background(*table, settings, job));
    return {
        .title = std::filesystem::path(path).stem().string(), .table = table, .reading = reading, .settings = settings};
}

std::shared_ptr<const Table> reread_table(const Project& project, const ReadOptions& options, const Job& job) {
    const auto meanings = [](auto& o) {
        return std::tie(o.missing_words, o.decimal, o.dates, o.true_values, o.undetected_words);
    };
    ReadOptions parsing = options;
    meanings(parsing) = meanings(project.reading);
    if (parsing != project.reading) return std::make_shared<Table>(read_table(project.table->path, options, job));
    const auto copy = std::make_shared<Table>(*project.table);
    meanings(copy->options) = meanings(options);
    interpret(*copy);
    return copy;
}

void adopt_table(Project& project, std::shared_ptr<const Table> table, const ReadOptions& options) {
    if (table->names() != project.table->names() || table->rows() != project.table->rows())
        project.settings = guess_settings(*table);
    const bool moved = !same_keys(*project.table, *table, project.settings);
    const auto expire = [&](Attachment& attachment) {
        // An attached table is read with the same words for missing.
        if (moved || (!attachment.raster && (options.missing_words != project.reading.missing_words ||
                                             options.true_values != project.reading.true_values)))
            attachment.values.reset();
    };
    std::ranges::for_each(project.settings.covariates, expire);
    for (CandidateSpec& spec : project.settings.candidates) {
        if (spec.attachment) expire(*spec.attachment);
    }
    project.table = std::move(table);
    project.reading = options;
}

}  // namespace bsps
