#include "core/intake/detect.h"

#include <map>
#include <set>
#include <tuple>

#include "core/base/numeric.h"
#include "core/base/text.h"
#include "core/intake/dates.h"

namespace bsps {
namespace {

/// NAME, if the column is called NAME_suffix or that name cut to a shapefile's ten bytes.
std::optional<std::string> stem_of(const std::string& column, std::string_view suffix) {
    const std::size_t joint = column.find_last_of("_. -");
    if (joint == std::string::npos || joint == 0) return std::nullopt;
    const std::string ending = lower(std::string_view(column).substr(joint + 1));
    if (ending == suffix || (column.size() == 10 && !ending.empty() && suffix.starts_with(ending)))
        return column.substr(0, joint);
    return std::nullopt;
}

const Column* companion(const Table& table, const std::string& name, std::string_view suffixes) {
    for (const std::string& suffix : split(suffixes, ' ')) {
        for (const Column& column : table.columns) {
            if (lower(stem_of(column.name, suffix).value_or("")) == lower(name)) return &column;
        }
    }
    return nullptr;
}

void add_draw_candidates(const Table& table, std::vector<CandidateSpec>& found) {
    std::map<std::string, std::vector<std::string>> draws;
    for (const Column& column : table.columns) {
        const std::size_t at = lower(column.name).rfind("_draw");
        if (at != std::string::npos && at > 0 &&
            column.name.find_first_not_of("_0123456789", at + 5) == std::string::npos) {
            draws[column.name.substr(0, at)].push_back(column.name);
        }
    }
    for (auto& [name, columns] : draws) {
        if (columns.size() < 2) continue;
        std::erase_if(found, [&wanted = name](const CandidateSpec& spec) { return spec.name == wanted; });
        found.push_back({.name = name, .uncertainty = Uncertainty::draws, .spread = std::move(columns)});
    }
}

/// R's sf shortens every name of a shapefile by dropping letters, which leaves forest_mean and forest_var as frst_mn
/// and frst_vr, or with _m and _v.
void add_abbreviated_candidates(const Table& table, std::vector<CandidateSpec>& found) {
    if (!table.has_short_names()) return;
    for (const Column& column : table.columns) {
        const std::size_t joint = column.name.rfind('_');
        const std::string name = column.name.substr(0, joint);
        if (joint == std::string::npos || !among(column.name.substr(joint + 1), "m mn men")) continue;
        // A longer ending leaves fewer letters for the name.
        const auto partner = [&](std::string_view endings) {
            return std::ranges::find_if(table.columns, [&](const Column& other) {
                const std::size_t at = other.name.rfind('_');
                return at != std::string::npos && other.name.substr(0, at) == name &&
                       among(other.name.substr(at + 1), endings);
            });
        };
        const auto variances = partner("v vr var");
        const auto spread = variances != table.columns.end() ? variances : partner("s sd se");
        if (spread == table.columns.end()) continue;
        std::erase_if(found, [&](const CandidateSpec& spec) { return spec.name == name; });
        found.push_back({.name = name,
                         .mean = column.name,
                         .uncertainty = spread == variances ? Uncertainty::variance : Uncertainty::sd,
                         .spread = {spread->name}});
    }
}

/// GDAL cuts long names to ten bytes, and numbers those that then clash.
void tell_of_clashing_names(const Table& table, Notices& warnings) {
    for (std::size_t c = 1; c < table.columns.size() && table.has_short_names(); ++c) {
        const Column& first = table.columns[c - 1];
        const Column& second = table.columns[c];
        if (first.name.size() == 10 && second.name == first.name.substr(0, 8) + "_1" && first.is_numeric() &&
            second.is_numeric())
            notify(warnings, Warning::shortened_name,
                   "The names in {} are cut to ten bytes, and \"{}\" and \"{}\" have lost their endings. If they are "
                   "a model's mean and variance, name them to use it (--candidate).",
                   table.file_name(), first.name, second.name);
    }
}

/// The column as zeros and ones, if it reads as such.
std::optional<std::vector<double>> as_binary(const Column& column) {
    std::vector<double> values = column.numbers;
    for (const std::uint32_t row : column.word_rows) {
        const std::optional<bool> truth = truth_of(column.text(row));
        if (!truth) return std::nullopt;
        values[row] = *truth ? 1 : 0;
    }
    if (std::ranges::any_of(values, [](double value) { return !std::isnan(value) && value != 0 && value != 1; }))
        return std::nullopt;
    return values;
}

/// How well a column would do as the response: by its name, and by how close the candidates come to it.
double response_merit(const Column& column, const std::vector<double>& forecast) {
    const std::optional<std::vector<double>> binary = as_binary(column);
    const std::vector<double>& values = binary ? *binary : column.numbers;
    if ((!binary && !column.is_numeric()) || column.holds_dates() || is_bookkeeping(column) || !(variance(values) > 0))
        return -infinity;
    const bool named_so =
        among(simplified(column.name), "response observed obs target outcome present presence occurrence");
    const auto is_year = [](double value) {
        return std::isnan(value) || (value >= 1800 && value <= 2100 && value == std::floor(value));
    };
    if (!named_so && std::ranges::all_of(values, is_year)) return -1;
    if (forecast.empty()) return named_so ? 1 : 0;
    std::vector<double> errors(values.size());
    for (std::size_t i = 0; i < errors.size(); ++i) errors[i] = square(values[i] - forecast[i]);
    const double likeness = std::fmax(correlation(values, forecast), 0);
    return (named_so ? 2 : 0) + likeness + (binary || mean(errors) < 1.5 * variance(values) ? 0.5 : 0);
}

std::string guess_response(const Table& table, const Settings& settings) {
    std::set<std::string> used{settings.x, settings.y, settings.id};
    std::vector<double> forecast;
    const std::vector<CandidateSpec> candidates = find_candidates(table);
    for (const CandidateSpec& spec : candidates) {
        used.insert(spec.mean);
        used.insert(spec.spread.begin(), spec.spread.end());
        const std::vector<std::string> columns = spec.mean.empty() ? spec.spread : std::vector{spec.mean};
        forecast.resize(table.rows());
        for (const std::string& name : columns) {
            const std::vector<double>& values = table.column(name).numbers;
            for (std::size_t i = 0; i < values.size(); ++i)
                forecast[i] += values[i] / (columns.size() * candidates.size());
        }
    }
    std::string best;
    double highest = -infinity;
    for (const Column& column : table.columns) {
        const double merit = used.contains(column.name) || axis_of(column.name) == Axis::longitude ||
                                     axis_of(column.name) == Axis::latitude
                                 ? -infinity
                                 : response_merit(column, forecast);
        if (merit > highest) best = column.name;
        highest = std::max(highest, merit);
    }
    return best;
}

}  // namespace

std::vector<CandidateSpec> find_candidates(const Table& table) {
    std::vector<CandidateSpec> found;
    for (const Column& column : table.columns) {
        const std::optional<std::string> name = stem_of(column.name, "mean");
        if (!name || std::ranges::count(found, *name, &CandidateSpec::name) > 0) continue;
        CandidateSpec& spec = found.emplace_back(CandidateSpec{.name = *name, .mean = column.name});
        const Column* low = companion(table, *name, "lower lwr lo");
        const Column* high = companion(table, *name, "upper upr hi");
        if (const Column* variances = companion(table, *name, "var variance")) {
            spec.uncertainty = Uncertainty::variance;
            spec.spread = {variances->name};
        } else if (const Column* sds = companion(table, *name, "sd se std stddev stdev")) {
            spec.uncertainty = Uncertainty::sd;
            spec.spread = {sds->name};
        } else if (low != nullptr && high != nullptr) {
            spec.uncertainty = Uncertainty::interval;
            spec.spread = {low->name, high->name};
        }
    }
    add_abbreviated_candidates(table, found);
    add_draw_candidates(table, found);
    return found;
}

std::vector<CandidateSpec> detect_candidates(const Table& table, Notices& warnings) {
    std::vector<CandidateSpec> found = find_candidates(table);
    tell_of_clashing_names(table, warnings);
    const auto bare = [](const CandidateSpec& spec) { return spec.uncertainty == Uncertainty::none; };
    if (std::ranges::all_of(found, bare)) return found;
    for (const CandidateSpec& spec : found) {
        if (bare(spec))
            notify(warnings, Warning::unpaired_mean,
                   "Column \"{}\" has no variance column beside it, so it was not taken as a candidate. Name it to use "
                   "it (--candidate).",
                   spec.mean);
    }
    std::erase_if(found, bare);
    return found;
}

std::optional<bool> truth_of(std::string_view label) {
    const std::string word = lower(label);
    if (among(word,
              "true t yes y present presence p positive detected wahr vrai ja oui si sí sim verdadero pres found "
              "occupied used +"))
        return true;
    if (among(word,
              "false f no n absent absence a negative undetected falsch faux nein non não nee falso abs unoccupied "
              "background available") ||
        among(simplified(word), "notdetected notfound notpresent pseudoabsence"))
        return false;
    return std::nullopt;
}

std::vector<std::string> few_values(const Column& column) {
    std::map<std::string_view, std::size_t> counts;
    for (const std::size_t row : spread_indices(column.ends.size(), 20'000)) {
        if (!column.is_missing(row)) ++counts[column.text(row)];
        if (counts.size() > 40) return {};
    }
    if (counts.size() < 2) return {};
    std::vector<std::string> values;
    values.reserve(counts.size());
    for (const auto& entry : counts) values.emplace_back(entry.first);
    std::ranges::stable_sort(values, {}, [&](const std::string& value) { return counts[value]; });
    return values;
}

bool is_bookkeeping(const Column& column) {
    const std::vector<std::string> words = words_of(column.name);
    if (std::ranges::any_of(column.numbers, [](double value) { return std::floor(value) < value; })) return false;
    if (words.empty() ||
        among(simplified(column.name),
              "year yr sample sampleno samplenr samplenumber record row rownumber index serial no nr") ||
        among(words.back(), "id fid objectid gid"))
        return true;
    const std::vector<double>& values = column.numbers;
    const auto breaks_count = [](double before, double value) {
        return !(value > before && value == std::floor(value));
    };
    return values.size() >= 20 && std::ranges::adjacent_find(values, breaks_count) == values.end() &&
           values.back() - values.front() < 1.5 * values.size();
}

bool calls_for_log(std::vector<double> values) {
    if (!(quantile(values, 0) > 0 && skewness(values) > 1.2)) return false;
    for (double& value : values) value = std::log(value);
    return std::abs(skewness(values)) < 0.6;
}

const Column* original_of(const Column& logs, const Table& table) {
    std::vector<std::size_t> rows = spread_indices(table.rows(), 200);
    std::erase_if(rows, [&](std::size_t row) { return std::isnan(logs.numbers[row]); });
    const auto found = std::ranges::find_if(table.columns, [&](const Column& column) {
        return std::ranges::all_of(
            rows, [&](std::size_t row) { return std::abs(std::log(column.numbers[row]) - logs.numbers[row]) < 0.006; });
    });
    return rows.size() > 5 && found != table.columns.end() ? &*found : nullptr;
}

Settings guess_settings(const Table& table) {
    Settings settings;
    Notices ignored;
    std::tie(settings.x, settings.y) = detect_coordinates(table);
    settings.candidates = detect_candidates(table, ignored);
    settings.holdout = 0.2;
    settings.holdout_scheme = HoldoutScheme::matched;
    settings.refit = true;
    for (const Column& column : table.columns) {
        const std::string name = simplified(column.name);
        if (settings.id.empty() && among(name, "id siteid sampleid plotid pointid objectid fid"))
            settings.id = column.name;
        if (!among(name, "split set partition role subset")) continue;
        const auto test = std::ranges::find_if(column.word_rows, [&](std::uint32_t row) {
            return among(lower(column.text(row)), "test holdout validation");
        });
        if (test == column.word_rows.end()) continue;
        settings.test_column = column.name;
        settings.test_value = column.text(*test);
        settings.holdout = 0;
    }
    settings.time = guess_time(table, settings);
    // The readings of a table of stations come last.
    settings.response = table.options.stations.empty() ? guess_response(table, settings) : table.columns.back().name;
    return settings;
}

}  // namespace bsps
