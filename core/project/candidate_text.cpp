#include "core/project/candidate_text.h"

#include <filesystem>
#include <system_error>

#include "core/base/quoting.h"
#include "core/base/text.h"
#include "core/io/raster_reader.h"

namespace bsps {
namespace {

template <class Enum>
Enum choice(const std::string& key, const std::string& value) {
    if (const std::optional<Enum> found = named<Enum>(value)) return *found;
    throw UsageError(
        fmt::format("A candidate's {} must be one of {}, not \"{}\".", key, listing(names_of<Enum>()), value));
}

/// Splits at the first equals sign after a name, and leaves any quotes about the value.
std::pair<std::string, std::string> name_and_rest(const std::string& text) {
    const std::size_t at = find_unquoted(text, '=', 1);
    if (at + 1 >= text.size()) throw UsageError(fmt::format("\"{}\" should have the form NAME=VALUE.", text));
    return {unquoted(text.substr(0, at)), text.substr(at + 1)};
}

void apply(const std::string& key, const std::string& text, CandidateSpec& spec) {
    const std::string value = unquoted(text);
    if (key == "mean") {
        spec.mean = value;
    } else if (key == "var" || key == "sd" || key == "se") {
        spec.uncertainty = key == "var" ? Uncertainty::variance : Uncertainty::sd;
        spec.spread = {value};
    } else if (key == "lower" || key == "upper") {
        spec.uncertainty = Uncertainty::interval;
        spec.spread.resize(2);
        spec.spread[key == "lower" ? 0 : 1] = value;
    } else if (key == "draws") {
        spec.uncertainty = Uncertainty::draws;
        spec.spread = split_unquoted(text, ',');
        for (std::string& column : spec.spread) column = unquoted(column);
    } else if (key == "level") {
        spec.level = read_number(value).with_point;
        if (!(spec.level > 0 && spec.level < 1)) throw UsageError("An interval's level must lie between 0 and 1.");
    } else if (key == "scale") {
        const bool link = value == "logit" || value == "log";
        const bool response = value == "probability" || value == "rate";
        spec.scale = link ? Scale::link : (response ? Scale::response : choice<Scale>(key, value));
    } else if (key == "fitted") {
        spec.fitted = choice<Provenance>(key, value);
    } else if (key == "join" && spec.attachment) {
        spec.attachment->join = choice<Join>(key, value);
    } else {
        throw UsageError(
            fmt::format("\"{}\" is not an option of the candidate \"{}\". Use mean, var, sd, se, lower, upper, level, "
                        "draws, scale, fitted or, for a table, join.",
                        key, spec.name));
    }
}

}  // namespace

std::pair<std::string, std::string> split_assignment(const std::string& text) {
    const auto [name, value] = name_and_rest(text);
    return {name, unquoted(value)};
}

std::string assignment(const std::string& name, const std::string& value) {
    return quoted_name(name, "=") + "=" + quoted_name(value, "");
}

CandidateSpec candidate_from_file(const std::string& name, const std::string& path) {
    return {
        .name = name,
        .attachment = Attachment{.name = name, .path = path, .join = is_raster_file(path) ? Join::place : Join::id}};
}

std::vector<CandidateSpec> parse_candidates(const std::string& text, const Table* table) {
    const auto [name, source] = name_and_rest(text);
    const auto is_column = [&](const std::string& word) {
        return table != nullptr && std::ranges::count(table->columns, word, &Column::name) > 0;
    };
    std::error_code ignored;
    const bool whole =
        is_column(source) || std::filesystem::exists(source, ignored) || source.find("://") != std::string::npos;
    const std::vector<std::string> parts = whole ? std::vector{source} : split_unquoted(source, ':');
    const std::string first = is_column(parts.front()) ? parts.front() : unquoted(parts.front());
    const std::string extension = lower(std::filesystem::path(first).extension().string());
    const bool like_path = is_raster_file(first) || extension == ".csv" || first.find('/') != std::string::npos;
    const bool is_file = !is_column(first) && !first.starts_with("draws=") && !first.starts_with("mean=") &&
                         (like_path || std::filesystem::exists(first, ignored));

    std::vector<CandidateSpec> specs{is_file ? candidate_from_file(name, first) : CandidateSpec{.name = name}};
    if (is_file && std::filesystem::is_directory(first, ignored)) {
        specs.clear();
        for (const std::string& path : rasters_in(first))
            specs.push_back(
                candidate_from_file(fmt::format("{}_{}", name, std::filesystem::path(path).stem().string()), path));
    }
    for (CandidateSpec& spec : specs) {
        for (const std::string& part : std::span(parts).subspan(is_file ? 1 : 0)) {
            if (find_unquoted(part, '=') == part.size() || is_column(part)) {
                apply(spec.mean.empty() ? "mean" : "var", is_column(part) ? quoted_name(part, "") : part, spec);
            } else {
                const auto [key, value] = name_and_rest(part);
                apply(key, value, spec);
            }
        }
        if (spec.uncertainty == Uncertainty::interval && (spec.spread[0].empty() || spec.spread[1].empty()))
            throw UsageError(fmt::format("The candidate \"{}\" needs both lower= and upper=.", name));
    }
    return specs;
}

CandidateSpec parse_model(const std::string& text) {
    auto [name, formula] = name_and_rest(text);
    return {.name = std::move(name), .model = std::move(formula)};
}

std::string candidate_text(const CandidateSpec& spec) {
    const std::string start = quoted_name(spec.name, "=") + "=";
    if (!spec.model.empty()) return start + spec.model;
    const auto part = [](const std::string& name) { return quoted_name(name, ":=,"); };
    std::vector<std::string> columns;
    std::ranges::transform(spec.spread, std::back_inserter(columns), part);
    std::vector<std::string> parts;
    if (spec.attachment) parts.push_back(part(spec.attachment->path));
    if (!spec.mean.empty()) parts.push_back((part(spec.mean) == spec.mean ? "" : "mean=") + part(spec.mean));
    switch (spec.uncertainty) {
        case Uncertainty::none: break;
        case Uncertainty::variance: parts.push_back("var=" + columns.at(0)); break;
        case Uncertainty::sd: parts.push_back("sd=" + columns.at(0)); break;
        case Uncertainty::interval:
            parts.push_back(fmt::format("lower={}:upper={}:level={}", columns.at(0), columns.at(1), spec.level));
            break;
        case Uncertainty::draws: parts.push_back("draws=" + join(columns, ",")); break;
    }
    if (spec.fitted != Provenance::unknown) parts.push_back("fitted=" + name_of(spec.fitted));
    if (spec.scale != Scale::automatic) parts.push_back("scale=" + name_of(spec.scale));
    if (spec.attachment && !is_raster_file(spec.attachment->path) && spec.attachment->join != Join::id)
        parts.push_back("join=" + name_of(spec.attachment->join));
    return start + join(parts, ":");
}

}  // namespace bsps
