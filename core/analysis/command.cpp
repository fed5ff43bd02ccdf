#include "core/analysis/command.h"

#include "core/analysis/candidate_text.h"
#include "core/base/text.h"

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
    const Settings& settings = run.settings;
    const EngineOptions& engine = settings.engine;
    const Settings defaults;
    std::string command = "bsps fit " + quoted(run.table->path);
    const auto add = [&](const char* flag, const std::string& value, bool wanted = true) {
        if (wanted && !value.empty())
            command += fmt::format(" --{}{}{}", flag, value.starts_with('-') ? '=' : ' ', quoted(value));
    };
    const auto number = [](std::optional<std::size_t> value) { return value ? std::to_string(*value) : ""; };
    add("layer", run.table->options.layer, run.table->layers.size() > 1);
    add("encoding", reading.encoding);
    add("separator", reading.separator == "\t" ? "tab" : reading.separator);
    add("decimal", name_of(reading.decimal), reading.decimal != DecimalMark::automatic);
    add("header-line", number(reading.header_line));
    for (const std::string& word : reading.missing_words) add("missing", word);
    add("response", settings.response);
    add("family", name_of(run.data->family));
    add("positive", settings.positive);
    add("exposure", settings.exposure);
    add("transform", "log", settings.log_response);
    add("x", settings.x, settings.x != run.table->x_column);
    add("y", settings.y, settings.x != run.table->x_column);
    add("crs", settings.crs, !run.data->crs.code.empty() || !run.asked.crs.empty());
    add("id", settings.id);
    for (const Attachment& covariate : settings.covariates) add("covariate", covariate.name + "=" + covariate.path);
    for (CandidateSpec spec : settings.candidates) {
        if (run.data->link().scales.empty()) spec.scale = Scale::automatic;
        add(spec.model.empty() ? "candidate" : "model",
            spec.model.empty() ? candidate_text(spec) : spec.name + "=" + spec.model);
    }
    add("bootstrap", number(settings.bootstrap), settings.bootstrap > 0);
    add("test", settings.test_column + "=" + settings.test_value, !settings.test_column.empty());
    add("holdout", exact_text(settings.holdout), settings.test_column.empty() && settings.holdout > 0);
    add("method", name_of(engine.method), engine.method != defaults.engine.method);
    add("priors", name_of(engine.priors), engine.priors != defaults.engine.priors);
    add("noise", name_of(run.asked.engine.noise), run.asked.engine.noise != defaults.engine.noise);
    add("neighbors", engine.neighbours == all_neighbours ? "all" : number(engine.neighbours),
        engine.neighbours != defaults.engine.neighbours);
    add("chains", number(engine.chains), engine.chains != defaults.engine.chains);
    add("warmup", number(engine.warmup));
    add("draws", number(engine.draws));
    add("seed", number(engine.seed), engine.seed != defaults.engine.seed);
    add("level", exact_text(settings.level), settings.level != defaults.level);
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
