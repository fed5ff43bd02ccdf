#include "core/project/command.h"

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

/// What the user asked for, so that the same things are detected and warned of. Only the family is spelt out.
Request request_of(const Project& project, const Run& run) {
    // The project's reading is that of its present table. An earlier table knows how it was read.
    Request request{run.table == project.table ? project.reading : run.table->options, run.settings};
    request.reading.layer = run.table->layers.size() > 1 ? run.table->options.layer : "";
    Settings& settings = request.settings;
    settings.family = run.recipe.family;
    if (!settings.test_column.empty()) settings.holdout_dates = 0;
    if (!settings.test_column.empty() || settings.holdout_dates > 0) settings.holdout = 0;
    if (settings.holdout == 0) settings.holdout_scheme = HoldoutScheme::random;
    // The recipe's paths are absolute.
    settings.covariates = run.recipe.covariates;
    for (std::size_t j = 0; j < settings.candidates.size(); ++j)
        settings.candidates[j].attachment = run.recipe.candidates.at(j).attachment;
    return request;
}

}  // namespace

std::string shell_line(const std::vector<std::string>& words) {
    std::vector<std::string> safe(words.size());
    std::ranges::transform(words, safe.begin(), quoted);
    return join(safe, " ");
}

std::string command_line(const std::string& data_path, const Request& request) {
    std::string command = "bsps fit " + quoted(data_path);
    for (const auto& [flag, text] : spell_options(request)) {
        command += " --" + flag;
        if (!option_named(flag).binding.syntax.empty()) command += (text.starts_with('-') ? "=" : " ") + quoted(text);
    }
    return command + " --out result.gpkg";
}

std::string repeat_command(const Project& project, const Run& run) {
    Request request = request_of(project, run);
    std::string plain = command_line(run.table->path, request);
    if (run.of_earlier_model())
        return plain + "  # " + say("The default model has changed since this run, so the results will differ.");
    if (!run.stopped && run.earlier_draws.empty() && run.judged().earlier_draws.empty()) return plain;
    if (run.settings.refit)
        return plain + "  # " + say("The run was stopped or continued, so this agrees within Monte Carlo error.");
    std::vector<std::size_t> draws = run.earlier_draws;
    for (const ChainRecord& chain : run.posterior->chains) draws.push_back(chain.draws);
    const std::size_t chains = run.posterior->chains.size();
    std::string command;
    bool level = true;
    for (std::size_t at = 0, done = 0; chains > 0 && at + chains <= draws.size(); at += chains) {
        const auto [fewest, most] = std::ranges::minmax(std::span(draws).subspan(at, chains));
        level = level && fewest == most;
        request.settings.engine.draws = fewest;
        if (at == 0) command = command_line(run.table->path, request);
        if (at > 0 && fewest > done)
            command +=
                fmt::format(" && bsps continue result.gpkg --draws {} --overwrite --out result.gpkg", fewest - done);
        done = fewest;
    }
    return level ? command
                 : command + "  # " + say("The chains were stopped unevenly, so this agrees within Monte Carlo error.");
}

std::vector<std::string> input_paths(const Table& table, const Settings& settings) {
    std::vector<std::string> paths{table.path};
    if (!table.options.stations.empty()) paths.push_back(table.options.stations);
    if (!settings.boundary.empty()) paths.push_back(settings.boundary);
    for (const Attachment& covariate : settings.covariates) paths.push_back(covariate.path);
    for (const CandidateSpec& spec : settings.candidates) {
        if (spec.attachment) paths.push_back(spec.attachment->path);
    }
    return paths;
}

}  // namespace bsps
