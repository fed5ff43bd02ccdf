#include "core/analysis/new_rows.h"

#include <filesystem>
#include <tuple>

#include "core/analysis/against_fit.h"
#include "core/analysis/replaced_rasters.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/candidates/formula.h"
#include "core/intake/attach.h"
#include "core/intake/dates.h"
#include "core/intake/detect.h"
#include "core/intake/locate.h"
#include "core/intake/prepare.h"
#include "core/intake/response.h"
#include "core/io/date_column.h"
#include "core/project/legacy/earlier_forecasts.h"
#include "core/settings/band_roles.h"
#include "core/settings/raster_candidates.h"

namespace bsps {

namespace {

Dataset locate_new_rows(const Run& run, const Table& table, const Recipe& given, Recipe& recipe) {
    const bool same_columns =
        table.x_column.empty() && table.find(recipe.x) != nullptr && table.find(recipe.y) != nullptr;
    if (!given.x.empty() || !same_columns) std::tie(recipe.x, recipe.y) = std::tie(given.x, given.y);
    // Pairs in one column come in the order that they had at the fit.
    if (given.x.empty() && table.axes_in_doubt && run.table->axes_in_doubt)
        std::tie(recipe.x, recipe.y) = std::tie(run.recipe.x, run.recipe.y);
    const auto [x, y] = recipe.x.empty() ? detect_coordinates(table) : std::pair(recipe.x, recipe.y);
    const bool says_own_crs = !table.crs.empty() || (names_degrees(table, x, y) && !same_columns);
    if (!given.crs.empty() || says_own_crs) recipe.crs = given.crs;
    Dataset data = locate_rows(table, recipe);
    if (data.crs.on_earth && !run.data->crs.on_earth)
        notify(data.warnings, Warning::assumed_crs,
               "The run has no CRS, so the new points are taken to be in its coordinates.");
    data.places = places_in(run.data->crs, data.crs, data.x, data.y);
    for (std::size_t row = 0; row < data.rows(); ++row) {
        if (std::isnan(data.places[row][0])) data.skip(row, "coordinates that cannot be converted to the run's CRS");
    }
    return data;
}

/// The source that is given, else the table's own columns if it has them, else the file that was attached to the run.
CandidateSpec source_for(const CandidateSpec& trained, const Table& table, const std::vector<CandidateSpec>& given) {
    auto own = std::ranges::find(given, trained.name, &CandidateSpec::name);
    if (own == given.end())
        own = std::ranges::find_if(given, [&](const CandidateSpec& spec) { return is_meant_for(spec.name, trained); });
    if (own != given.end()) return *own;
    const bool in_table = std::ranges::any_of(
        find_candidates(table), [&](const CandidateSpec& other) { return lower(other.name) == lower(trained.name); });
    CandidateSpec spec{.name = trained.name};
    if (trained.attachment && !in_table) {
        spec.attachment = trained.attachment;
        spec.attachment->values.reset();
        spec.attachment->remarks.clear();
    } else if (!in_table) {
        table.column(trained.mean.empty() ? trained.spread.front() : trained.mean);
    }
    return spec;
}

/// Puts the bands of `source` that are described as the trained ones were in their place. False if it lacks any, and
/// its own descriptions say more than their positions do.
bool follow_bands(CandidateSpec& spec, const Table& source) {
    const bool described = !std::ranges::all_of(source.layers, is_undescribed);
    const Table* before = spec.attachment ? spec.attachment->values.get() : nullptr;
    if (before == nullptr || !before->sampled) return !described;
    if (!described || before->layers == source.layers) return true;
    const auto follow = [&](std::string& column) {
        if (column.empty()) return true;
        const std::string& description = before->layers.at(&before->column(column) - before->columns.data());
        if (is_undescribed(description) || std::ranges::count(source.layers, description) != 1) return false;
        column = source.columns[std::ranges::find(source.layers, description) - source.layers.begin()].name;
        return true;
    };
    return follow(spec.mean) && std::ranges::all_of(spec.spread, follow);
}

Comparison compared(const Table& source, const Column& column) {
    return {source.file_name(), select(column.numbers, spread_indices(source.rows(), 5000)), {}};
}

/// Settles each candidate's columns and scale, and checks them and the covariates.
void check_sources(const Run& run, const Table& table, Recipe& recipe, Notices& warnings) {
    for (const Attachment& covariate : recipe.covariates) check_not_replaced(run, covariate, warnings);
    for (std::size_t j = 0; j < recipe.candidates.size(); ++j) {
        CandidateSpec& spec = recipe.candidates[j];
        if (!spec.model.empty()) continue;
        if (spec.attachment) check_not_replaced(run, *spec.attachment, warnings);
        const Table& source = spec.attachment ? *spec.attachment->values : table;
        const bool scale_stated = spec.scale != Scale::automatic;
        spec = carried_over(run.recipe.candidates[j], source, spec);
        // The values of a few dates need not be like those of all.
        if (spec.attachment && spec.attachment->dated) continue;
        check_candidate(run, spec.name,
                        compared(source, source.column(spec.mean.empty() ? spec.spread.front() : spec.mean)),
                        scale_stated, warnings);
        if (!spec.spread.empty())
            check_spread(run, spec, compared(source, source.column(spec.spread.back())), warnings);
    }
    for (const std::string& name : needed_covariates(run)) {
        const auto [source, column] = CovariateSource{table, recipe.covariates}.find(name);
        check_covariate(run, name, compared(*source, *column), warnings);
    }
}

/// With the words and numbers that had a meaning at the fit.
Table read_as_trained(Table table, const Table& trained) {
    for (const auto list : {&ReadOptions::missing_words, &ReadOptions::true_values, &ReadOptions::undetected_words})
        std::ranges::copy(trained.options.*list, std::back_inserter(table.options.*list));
    if (trained.options.dates == DateOrder::none) table.options.dates = DateOrder::none;
    interpret(table, &trained);
    return table;
}

}  // namespace

std::vector<std::string> needed_covariates(const Run& run) {
    std::vector<std::string> names;
    for (const Term& term : date_terms(run.recipe)) names.push_back(term.column);
    for (const auto& model : run.models) {
        for (const std::string& name : Formula::parse(model->formula).columns()) {
            if (std::ranges::find(names, name) == names.end()) names.push_back(name);
        }
    }
    for (const WeightColumn& column : run.recipe.weight_columns) {
        if (column.kind != CovariateKind::season && std::ranges::count(names, column.name) == 0)
            names.push_back(column.name);
    }
    return names;
}

bool is_meant_for(const std::string& given, const CandidateSpec& trained) {
    return given == trained.name ||
           (trained.attachment && given == trained.attachment->name && trained.name.starts_with(given + "_"));
}

CandidateSpec carried_over(const CandidateSpec& trained, const Table& source, const CandidateSpec& given) {
    CandidateSpec spec = trained;
    const auto present = [&](const std::string& name) { return name.empty() || source.find(name) != nullptr; };
    if (!given.mean.empty() || !given.spread.empty()) {
        spec = given;
    } else if (source.sampled && !follow_bands(spec, source)) {
        spec = {};
    } else if (!present(spec.mean) || !std::ranges::all_of(spec.spread, present)) {
        spec = {.mean = present(spec.mean) ? spec.mean : ""};
    }
    spec.name = trained.name;
    spec.scale = given.scale == Scale::automatic ? trained.scale : given.scale;
    spec.shift = trained.shift;
    spec.attachment = given.attachment;
    choose_columns(spec, source);
    if (spec.scale == Scale::relative && trained.scale != Scale::relative)
        refuse(
            "The candidate \"{}\" was not given as relative rates at the fit, so their level is not known. Give it as "
            "it was then.",
            spec.name);
    // The weights were learnt without a variance, so the noise holds it already.
    if (trained.uncertainty == Uncertainty::none && !spec.mean.empty()) {
        spec.uncertainty = Uncertainty::none;
        spec.spread.clear();
    }
    return spec;
}

Attachment carried_over(const Run& run, Attachment given, const RasterSource& raster) {
    const auto trained = std::ranges::find(run.recipe.covariates, given.name, &Attachment::name);
    if (!given.band.empty() || trained == run.recipe.covariates.end() || !trained->values ||
        trained->values->layers.empty())
        return given;
    const std::string& description = trained->values->layers.front();
    const std::vector<std::string>& names = raster.band_names();
    if (!is_undescribed(description) && band_named(names, description)) {
        given.band = description;
    } else if (names.size() > 1 && !trained->band.empty() && std::ranges::all_of(names, is_undescribed)) {
        given.band = trained->values->columns.front().name;
    }
    return given;
}

Table with_fixed_values(const Run& run, Table table, std::size_t rows, const FixedValues& fixed) {
    std::vector<std::string> read = needed_covariates(run);
    std::vector<std::string> others{run.recipe.exposure, run.recipe.trials};
    for (const Column* column : time_columns(*run.table, run.recipe.time)) others.push_back(column->name);
    for (const std::string& name : others) {
        if (!name.empty() && std::ranges::count(read, name) == 0) read.push_back(name);
    }
    for (const auto& [name, text] : fixed) {
        if (std::ranges::count(read, name) == 0)
            refuse("The run does not read \"{}\", so it cannot be fixed. {}", name,
                   read.empty() ? say("It needs only the location.") : say("It reads {}.", listing(read)));
        if (const Column* old = table.find(name))
            table.columns.erase(table.columns.begin() + (old - table.columns.data()));
        Column& column = table.columns.emplace_back(Column{.name = name});
        const NumberText number = read_number(text);
        const bool plain = number.kind > NumberText::Kind::word && text.find(',') == std::string::npos;
        for (std::size_t row = 0; row < rows; ++row) column.add(text, plain ? CellType::number : CellType::text);
    }
    if (fixed.empty()) return table;
    table = read_as_trained(std::move(table), *run.table);
    for (const auto& [name, text] : fixed) {
        const Column& column = table.column(name);
        const Column& trained = *CovariateSource{*run.table, run.recipe.covariates}.find(name).second;
        const bool numeric = trained.is_numeric() && !trained.classes;
        if (column.is_missing(0) || (numeric && (column.is_word(0) || column.holds_dates() != trained.holds_dates())))
            throw InputError(
                say(trained.holds_dates()
                        ? "\"{}\" cannot be the value of \"{}\", which takes a date such as 2021-03-17."
                        : (numeric ? "\"{}\" cannot be the value of \"{}\", which takes a number."
                                   : "\"{}\" cannot be the value of \"{}\", which takes one of its categories."),
                    text, name));
    }
    return table;
}

Table on_dates(const Run& run, const Table& table, const DateAxis& axis, std::span<const double> dates) {
    if (dates.size() > 1 && !time_columns(table, run.recipe.time).empty())
        refuse(
            "{} has dates of its own, so it cannot take a range of others. Leave out --when, or its column of dates.",
            table.file_name());
    if (table.rows() * dates.size() > limits::rows)
        refuse("{} on {} are more than the limit of {}.", counted(table.rows(), "{} row", "{} rows"),
               counted(dates.size(), "{} date", "{} dates"), counted(limits::rows, "{} row", "{} rows"));
    Table result = table;
    std::erase_if(result.columns, [&](const Column& column) { return column.name == run.recipe.time; });
    for (Column& column : result.columns) {
        const Column once = column;
        for (std::size_t row = table.rows(); row < table.rows() * dates.size(); ++row)
            column.add(once.text(row % table.rows()), once.type(row % table.rows()));
    }
    for (std::size_t k = 1; k < dates.size(); ++k)
        result.lines.insert(result.lines.end(), table.lines.begin(), table.lines.end());
    Column& time = result.columns.emplace_back(Column{.name = run.recipe.time});
    for (const double date : dates) {
        const bool is_number = axis.unit == DateUnit::number;
        const std::string text = is_number ? exact_text(date) : iso_date(date);
        for (std::size_t row = 0; row < table.rows(); ++row)
            time.add(text, is_number ? CellType::number : CellType::text);
    }
    return read_as_trained(std::move(result), *run.table);
}

void add_run_candidates(const Run& run, const Table& table, Recipe recipe, Dataset& data, const Job& job) {
    read_candidates(table, recipe, data);
    for (std::size_t j = 0; j < data.names.size(); ++j) {
        if (recipe.candidates[j].uncertainty != Uncertainty::none ||
            run.recipe.candidates[j].uncertainty == Uncertainty::none)
            continue;
        std::ranges::fill(data.candidates[j].variance, quantile(run.data->candidates[j].variance, 0.5));
        notify(data.warnings, Warning::assumed_variance,
               "The candidate \"{}\" had a variance in training and has none here, so its median in training is used.",
               data.names[j]);
    }
    for (const auto& model : run.models) {
        data.candidates[std::ranges::find(data.names, model->name) - data.names.begin()] =
            model->predict({table, recipe.covariates}, data, data.warnings, job);
    }
    if (run.applicability) run.applicability->mark({table, recipe.covariates}, data);
    if (run.earlier_forecasts) legacy::restate_forecasts(run, table, recipe, data);
}

Dataset read_new_rows(const Run& run, const Table& points, const Recipe& given, const Job& job) {
    const Table table = read_as_trained(points, *run.table);
    for (const CandidateSpec& spec : given.candidates) {
        if (std::ranges::none_of(run.recipe.candidates,
                                 [&](const CandidateSpec& trained) { return is_meant_for(spec.name, trained); }))
            refuse("The run has no candidate \"{}\". Its candidates are {}.", spec.name, listing(run.data->names));
    }
    Recipe recipe = run.recipe;
    Dataset data = locate_new_rows(run, table, given, recipe);
    read_response(table, recipe, data);
    for (CandidateSpec& spec : recipe.candidates) {
        if (spec.model.empty())
            spec = source_for(spec, table, recipe.dates ? given.candidates : without_cubes(given.candidates));
    }
    recipe.covariates.assign(given.covariates.rbegin(), given.covariates.rend());  // the last of a name counts
    for (Attachment& raster : recipe.covariates)
        if (!std::filesystem::is_directory(raster.path))
            raster = carried_over(run, raster, RasterSource(raster.path, raster.layer));
    for (const Attachment& raster : run.recipe.covariates) {
        if (table.find(raster.name) == nullptr &&
            std::ranges::count(given.covariates, raster.name, &Attachment::name) == 0) {
            recipe.covariates.push_back(raster);
            recipe.covariates.back().values.reset();
        }
    }
    attach_sources(table, recipe, data, job);
    check_sources(run, table, recipe, data.warnings);
    add_run_candidates(run, table, std::move(recipe), data, job);
    return data;
}

}  // namespace bsps
