#include "core/settings/candidate_text.h"

#include <filesystem>
#include <system_error>

#include "core/base/quoting.h"
#include "core/base/text.h"
#include "core/io/raster/raster_parts.h"
#include "core/settings/raster_candidates.h"

namespace bsps {
namespace {

template <class Enum>
Enum choice(const std::string& key, const std::string& value) {
    if (const std::optional<Enum> found = named<Enum>(value)) return *found;
    throw UsageError(say("A candidate's {} must be one of {}, not \"{}\".", key, listing(names_of<Enum>()), value));
}

std::string part(const std::string& name) {
    return quoted_name(name, ":=,");
}

/// False if the key is none of a file's.
bool apply(const std::string& key, const std::string& value, Attachment& file) {
    if (key == "layer" || key == "sheet") {
        file.layer = value;
    } else if (key == "nodata" && file.raster) {
        if (value != "none" && read_number(value).kind <= NumberText::Kind::word)
            throw UsageError("A raster's nodata is a number, or none.");
        file.nodata = value;
    } else if (key == "decimal" && !file.raster) {
        file.decimal = choice<DecimalMark>(key, value);
    } else if ((key == "key" || key == "id") && !file.raster) {
        (key == "key" ? file.key : file.own_key) = value;
    } else if (key == "join") {
        file.join = choice<Join>(key, value);
    } else {
        return false;
    }
    return true;
}

/// A path is whole if it is there, or is a URL, which is refused later by name.
bool is_whole_path(const std::string& source) {
    std::error_code ignored;
    return std::filesystem::exists(source, ignored) || source.find("://") != std::string::npos;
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
        spec.scale =
            link ? Scale::link : (response ? Scale::response : choice<Scale>(key, value == "raw" ? "relative" : value));
    } else if (key == "fitted") {
        spec.fitted = choice<Provenance>(key, value);
    } else if (!spec.attachment || !apply(key, value, *spec.attachment)) {
        throw UsageError(
            say("\"{}\" is not an option of the candidate \"{}\". Use mean, var, sd, se, lower, upper, level, "
                "draws, scale, fitted or, for a file, layer, join, key, id, decimal or nodata.",
                key, spec.name));
    }
}

/// At its colons, but for that of a drive on Windows.
std::vector<std::string> split_source(const std::string& source) {
    const std::filesystem::path path(source);
    const std::size_t kept = path.is_absolute() ? path.root_name().string().size() : 0;
    std::vector<std::string> parts = split_unquoted(source.substr(kept), ':');
    parts.front().insert(0, source, 0, kept);
    return parts;
}

}  // namespace

std::pair<std::string, std::string> name_and_source(const std::string& text) {
    const std::size_t at = find_unquoted(text, '=', 1);
    if (at + 1 >= text.size()) throw UsageError(say("\"{}\" should have the form NAME=VALUE.", text));
    return {unquoted(text.substr(0, at)), text.substr(at + 1)};
}

std::pair<std::string, std::string> split_assignment(const std::string& text) {
    const auto [name, value] = name_and_source(text);
    return {name, unquoted(value)};
}

std::string assignment(const std::string& name, const std::string& value) {
    return quoted_name(name, "=") + "=" + quoted_name(value, "");
}

CandidateSpec candidate_from_file(const std::string& name, const std::string& path) {
    const bool raster = is_raster_file(path);
    return {.name = name,
            .attachment =
                Attachment{.name = name, .path = path, .join = raster ? Join::place : Join::id, .raster = raster}};
}

CandidateSpec parse_source(const std::string& name, const std::string& source, const Table* table) {
    const auto is_column = [&](const std::string& word) {
        return table != nullptr && std::ranges::count(table->columns, word, &Column::name) > 0;
    };
    const std::vector<std::string> parts =
        is_column(source) || is_whole_path(source) ? std::vector{source} : split_source(source);
    const std::string first = is_column(parts.front()) ? parts.front() : unquoted(parts.front());
    const bool like_path =
        has_raster_extension(first) || lower(first).ends_with(".csv") || std::filesystem::path(first).has_parent_path();
    const bool is_file = !is_column(first) && !first.starts_with("draws=") && !first.starts_with("mean=") &&
                         (like_path || is_whole_path(first));
    CandidateSpec spec = is_file ? candidate_from_file(name, first) : CandidateSpec{.name = name};
    std::error_code ignored;
    if (spec.attachment && std::filesystem::is_directory(first, ignored) && !lower(first).ends_with(".gdb"))
        spec.attachment->raster = true;
    for (const std::string& text : std::span(parts).subspan(is_file ? 1 : 0)) {
        if (find_unquoted(text, '=') == text.size() || is_column(text)) {
            apply(spec.mean.empty() ? "mean" : "var", is_column(text) ? quoted_name(text, "") : text, spec);
        } else {
            const auto [key, value] = name_and_source(text);
            apply(key, value, spec);
        }
    }
    if (spec.uncertainty == Uncertainty::interval && (spec.spread[0].empty() || spec.spread[1].empty()))
        throw UsageError(say("The candidate \"{}\" needs both lower= and upper=.", name));
    return spec;
}

std::vector<CandidateSpec> parse_candidates(const std::string& text, const Table* table) {
    const auto [name, source] = name_and_source(text);
    return candidates_in(parse_source(name, source, table));
}

Attachment parse_raster(const std::string& name, const std::string& source) {
    const std::vector<std::string> parts = is_whole_path(source) ? std::vector{source} : split_source(source);
    Attachment raster{.name = name, .path = unquoted(parts.front()), .join = Join::place, .raster = true};
    for (const std::string& text : std::span(parts).subspan(1)) {
        const auto [key, value] = split_assignment(find_unquoted(text, '=') == text.size() ? "band=" + text : text);
        if (key == "band") {
            raster.band = std::ranges::all_of(value, is_digit) ? "band" + value : value;
        } else if (!apply(key, value, raster)) {
            throw UsageError(
                say("\"{}\" is not an option of the raster \"{}\". Use band, layer or nodata.", key, name));
        }
    }
    return raster;
}

Attachment file_of(const std::string& source) {
    const std::vector<std::string> parts = is_whole_path(source) ? std::vector{source} : split_source(source);
    Attachment file{.path = unquoted(parts.front())};
    for (const std::string& text : parts) {
        if (text.starts_with("layer=")) file.layer = split_assignment(text).second;
    }
    return file;
}

Attachment parse_covariate(const std::string& text) {
    const auto [name, source] = name_and_source(text);
    return parse_raster(name, source);
}

std::string source_text(const Attachment& attachment) {
    std::string text = part(attachment.path);
    if (!attachment.layer.empty()) text += ":layer=" + part(attachment.layer);
    if (!attachment.band.empty()) text += ":band=" + part(attachment.band);
    if (!attachment.key.empty()) text += ":key=" + part(attachment.key);
    if (!attachment.own_key.empty()) text += ":id=" + part(attachment.own_key);
    if (!attachment.nodata.empty()) text += ":nodata=" + attachment.nodata;
    if (attachment.decimal != DecimalMark::automatic) text += ":decimal=" + name_of(attachment.decimal);
    return text;
}

std::string covariate_text(const Attachment& raster) {
    return quoted_name(raster.name, "=") + "=" + source_text(raster);
}

std::string free_name(const std::string& wanted, const std::vector<CandidateSpec>& specs) {
    std::vector<std::string> taken;
    taken.reserve(specs.size());
    for (const CandidateSpec& spec : specs) taken.push_back(spec.name);
    return distinct_name(wanted, taken);
}

CandidateSpec parse_model(const std::string& text) {
    auto [name, formula] = name_and_source(text);
    return {.name = std::move(name), .model = std::move(formula)};
}

std::string candidate_text(const CandidateSpec& spec) {
    const std::string start = quoted_name(spec.name, "=") + "=";
    if (!spec.model.empty()) return start + spec.model;

    std::vector<std::string> columns;
    std::ranges::transform(spec.spread, std::back_inserter(columns), part);
    std::vector<std::string> parts;
    if (spec.attachment) parts.push_back(source_text(*spec.attachment));
    if (!spec.mean.empty() && !(spec.attachment && spec.attachment->dated))
        parts.push_back((part(spec.mean) == spec.mean ? "" : "mean=") + part(spec.mean));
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
    if (spec.attachment && !spec.attachment->raster && spec.attachment->join != Join::id)
        parts.push_back("join=" + name_of(spec.attachment->join));
    return start + join(parts, ":");
}

}  // namespace bsps
