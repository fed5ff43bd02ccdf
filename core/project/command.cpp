#include "core/project/command.h"

#include "core/project/options.h"

namespace bsps {
namespace {

std::string quoted(const std::string& word) {
    const auto is_safe = [](char c) {
        return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
               std::string_view("_-./:=,@").find(c) != std::string_view::npos;
    };
    if (!word.empty() && std::ranges::all_of(word, is_safe)) return word;
    std::string result = "'";
    for (const char c : word) result += c == '\'' ? std::string("'\\''") : std::string(1, c);
    return result + "'";
}

}  // namespace

std::string repeat_command(const Run& run, const ReadOptions& reading) {
    Request request{reading, run.recipe.pinned(run.settings)};
    if (run.table->layers.size() > 1) request.reading.layer = run.table->options.layer;
    if (!run.settings.test_column.empty()) request.settings.holdout = 0;
    if (run.data->crs.code.empty()) request.settings.crs = run.settings.crs;
    std::string command = "bsps fit " + quoted(run.table->path);
    for (const auto& [flag, text] : spell_options(request))
        command += fmt::format(" --{}{}{}", flag, text.starts_with('-') ? '=' : ' ', quoted(text));
    return command + " --out result.gpkg";
}

std::vector<std::string> input_paths(const Table& table, const Settings& settings) {
    std::vector<std::string> paths{table.path};
    for (const Attachment& covariate : settings.covariates) paths.push_back(covariate.path);
    for (const CandidateSpec& spec : settings.candidates) {
        if (spec.attachment) paths.push_back(spec.attachment->path);
    }
    return paths;
}

}  // namespace bsps
