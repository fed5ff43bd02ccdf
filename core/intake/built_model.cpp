#include "core/intake/built_model.h"

#include <algorithm>
#include <regex>

#include "core/base/text.h"
#include "core/candidates/formula.h"
#include "core/data/study_area.h"
#include "core/intake/categories.h"
#include "core/intake/dates.h"
#include "core/intake/outlying_rows.h"
#include "core/intake/row_order.h"
#include "core/spatial/point_index.h"

namespace bsps {
namespace {

/// Dates or numbers in a spelling that is not known would pass for categories in silence.
void doubt_categories(const Term& term, const std::vector<std::string>& levels, std::size_t rows, Notices& warnings) {
    const auto with_year = [](const std::string& level) {
        static const std::regex year(R"((^|\D)(19|20)\d\d(\D|$))");
        return level.size() < 60 && std::regex_search(level, year);
    };
    if (term.factor || levels.size() < 20 || (2 * levels.size() < rows && !std::ranges::all_of(levels, with_year)))
        return;
    notify(warnings, Warning::many_categories,
           "Column \"{}\" is read as {} categories, such as \"{}\". If it holds dates or numbers, write them plainly, "
           "as in "
           "2021-03-17. If they are categories, say factor({}).",
           term.column, levels.size(), truncated(levels.front(), 60), term.column);
}

/// A map for each date is not the default, since it has nothing to go by on a date without readings, and the weights
/// would be learnt as if it had.
void doubt_pooled_dates(const Formula& formula, const std::string& time, const Dataset& data, const Rows& training,
                        Notices& warnings) {
    if (data.dates.empty() ||
        training.size() < rows_of_a_station * distinct_places(select(data.places, training)).size())
        return;
    notify(warnings, Warning::has_dates,
           "The model {0} makes one map of all dates, to which each date's field is added. If only dates with readings "
           "matter, a map for each may be better and quicker: write {0}/{1}.",
           name_of(formula.kind), time);
}

/// The tangent plane at the places' centre, with its axes east and north.
std::vector<Point> plane_through(const Dataset& data, const Rows& rows) {
    Point centre{};
    for (const std::size_t row : rows) {
        for (std::size_t axis = 0; axis < 3; ++axis) centre[axis] += data.places[row][axis] / rows.size();
    }
    if (!data.crs.on_earth) return {centre, {1, 0, 0}, {0, 1, 0}};
    const double longitude = std::atan2(centre[1], centre[0]);
    const double latitude = std::atan2(centre[2], std::hypot(centre[0], centre[1]));
    return {centre,
            {-std::sin(longitude), std::cos(longitude), 0},
            {-std::sin(latitude) * std::cos(longitude), -std::sin(latitude) * std::sin(longitude), std::cos(latitude)}};
}

void scatter(const Forecasts& part, const Rows& rows, Forecasts& whole) {
    for (std::size_t i = 0; i < rows.size(); ++i) {
        whole.mean[rows[i]] = part.mean[i];
        whole.variance[rows[i]] = part.variance[i];
    }
}

Forecasts blank(std::size_t rows) {
    return {std::vector<double>(rows, missing), std::vector<double>(rows, missing), {}};
}

/// The swaps of covariates that this model has. `used` gets their positions among all.
Variants variants_of(const Swaps& swaps, const Formula& formula, const Sample& sample, Rows& used) {
    const Frame& own = *sample.frame;
    Rows position(own.places.size());
    for (std::size_t i = 0; i < sample.size(); ++i) position[sample.rows[i]] = i;
    const auto name_at = [&](std::size_t k) -> const std::string& {
        return swaps.covariates[swaps.entries[k].covariate].name;
    };
    used = indices(swaps.entries.size());
    std::erase_if(used, [&](std::size_t k) {
        return formula.group != name_at(k) && std::ranges::count(formula.terms, name_at(k), &Term::column) == 0;
    });
    const auto rows_for = [&](const std::string& column) {
        Rows rows;
        for (const std::size_t k : used)
            rows.push_back(name_at(k) == column ? swaps.entries[k].donor : swaps.entries[k].row);
        return rows;
    };
    const Rows rows = rows_for({});
    Frame frame = own.places_of(rows);
    if (!own.group.empty()) frame.group = select(own.group, rows_for(formula.group));
    for (std::size_t t = 0; t < own.variables.size(); ++t) {
        const Variable& variable = own.variables[t];
        frame.variables.push_back(
            {select(variable.values, rows_for(formula.terms[t].column)), variable.levels, variable.smooth});
    }
    return {std::move(frame), select(position, rows), {}};
}

}  // namespace

Folding folding_of(const Settings& settings) {
    return !settings.time.empty() && settings.folding == Folding::rows ? Folding::places : settings.folding;
}

std::vector<double> numeric_values(const Table& table, const Column& column, const Term& term, const Dataset& data,
                                   Notices& warnings) {
    std::vector<double> values = table.numbers(column.name, warnings);
    for (std::size_t row = 0; term.logged && row < values.size(); ++row) {
        if (values[row] <= 0 && data.roles[row] != Role::skipped) {
            throw CellError(say("{}: log({}) needs a positive value, not {}.", table.locate(row, column.name),
                                term.column, values[row]),
                            row);
        }
        values[row] = std::log(values[row]);
    }
    return values;
}

bool CovariateSource::holds_numbers(const Term& term) const {
    const Column& column = *find(term.column).second;
    return column.is_numeric() && !column.classes && !term.factor;
}

std::pair<const Table*, const Column*> CovariateSource::find(const std::string& name) const {
    for (const Attachment& raster : rasters) {
        if (raster.name == name && raster.values) return {raster.values.get(), &raster.values->columns.front()};
    }
    return {&table, &table.column(name)};
}

Frame BuiltModel::frame_at(const std::vector<Point>& places) const {
    const Formula parsed = Formula::parse(formula);
    Frame result{.places = places, .location = parsed.location, .smooth_location = parsed.smooth_location};
    for (const Point& place : places) {
        const auto along = [&](const Point& axis) {
            return (place[0] - plane[0][0]) * axis[0] + (place[1] - plane[0][1]) * axis[1] +
                   (place[2] - plane[0][2]) * axis[2];
        };
        result.east.push_back(along(plane[1]));
        result.north.push_back(along(plane[2]));
        const auto cross = [&](std::size_t a, std::size_t b) {
            return plane[1][a] * plane[2][b] - plane[1][b] * plane[2][a];
        };
        result.up.push_back(along({cross(1, 2), cross(2, 0), cross(0, 1)}));
    }
    return result;
}

Frame BuiltModel::frame(const CovariateSource& source, const Dataset& data, Notices& warnings) const {
    const Formula parsed = Formula::parse(formula);
    Frame result = frame_at(data.places);
    for (std::size_t t = 0; t < parsed.terms.size(); ++t) {
        const Term& term = parsed.terms[t];
        Variable& variable = result.variables.emplace_back(Variable{{}, terms.at(t).levels.size(), term.smooth});
        if (term.column == "@x" || term.column == "@y") {
            variable.values = term.column == "@x" ? result.east : result.north;
            continue;
        }
        const auto [table, column] = source.find(term.column);
        variable.values = variable.levels > 0 ? level_numbers(*table, *column, term.column, terms[t], data, warnings)
                                              : numeric_values(*table, *column, term, data, warnings);
    }
    if (!parsed.group.empty()) {
        const auto [table, column] = source.find(parsed.group);
        result.group = level_numbers(*table, *column, parsed.group, groups, data, warnings);
    }
    return result;
}

Sample BuiltModel::set_up(const Formula& parsed, const CovariateSource& source, const Dataset& data,
                          const Settings& settings, Frame& covariates, Notices& warnings) {
    if (formula.empty() || parsed != Formula::parse(formula)) formula = parsed.text();
    // In the order of the map, so that the order of the file's rows changes nothing.
    const Rows training = along_map(data.rows_with(Role::train), data, source.table, settings.response);
    plane = plane_through(data, training);
    for (const Term& term : parsed.terms) {
        const Column* column = term.column == "@x" || term.column == "@y" ? nullptr : source.find(term.column).second;
        const bool categorical =
            column != nullptr &&
            (term.factor || ((column->classes || !column->is_numeric()) && !term.logged && !term.smooth));
        terms.push_back(categorical ? categories_of(*column, training) : Categories{});
        doubt_categories(term, terms.back().levels, training.size(), warnings);
    }
    if (parsed.kind->local && parsed.group.empty()) doubt_pooled_dates(parsed, settings.time, data, training, warnings);
    if (!parsed.group.empty()) groups = categories_of(*source.find(parsed.group).second, training);

    covariates = frame(source, data, warnings);
    for (std::size_t t = 0; t < parsed.terms.size(); ++t) {
        const Term& term = parsed.terms[t];
        if (terms[t].levels.empty() && !term.logged && !term.column.starts_with('@'))
            screen_covariate(settings.outliers, term.column, data, covariates.variables[t].values, warnings,
                             fit.decisions);
    }
    Sample sample{.frame = &covariates,
                  .family = data.family,
                  .rows = training,
                  .offset = select(data.log_exposure, training),
                  .seed = settings.engine.seed,
                  .kernel = settings.engine.kernel,
                  .folding = folding_of(settings),
                  .logged = data.log_response};
    for (const std::size_t row : training) sample.response.push_back(data.modelled(row));
    for (std::size_t i = 0; i < training.size(); ++i)
        sample.error_variance.push_back(data.error_variance(training[i], sample.response[i]));
    sample.weight = data.family->row_weights(sample.response, data.trials_at(training));
    sample.weight.resize(training.size(), 1);
    return sample;
}

BuiltModel BuiltModel::build(const CandidateSpec& spec, const CovariateSource& source, const Dataset& data,
                             const Settings& settings, Forecasts& forecasts, Notices& warnings, const Job& job,
                             Swaps* swaps) {
    const Formula parsed = Formula::parse(spec.model);
    BuiltModel model{.name = spec.name, .formula = spec.model};
    Frame covariates;
    Sample sample = model.set_up(parsed, source, data, settings, covariates, warnings);
    if (sample.folding == Folding::matched) sample.map = map_places(data);
    Forecasts out_of_fold;
    Rows used;
    Variants variants = swaps != nullptr ? variants_of(*swaps, parsed, sample, used) : Variants();
    const Decisions on_covariates = model.fit.decisions;
    model.fit = CrossFit::of(parsed.kind, sample, settings.bootstrap, out_of_fold,
                             job.renamed(say("Building {}", spec.name)), &variants);
    model.fit.decisions.insert(model.fit.decisions.begin(), on_covariates.begin(), on_covariates.end());
    if (swaps != nullptr && !used.empty()) {
        std::vector<double>& means = swaps->means.at(std::ranges::find(data.names, spec.name) - data.names.begin());
        means.assign(swaps->entries.size(), missing);
        for (std::size_t k = 0; k < used.size(); ++k) means[used[k]] = variants.means[k];
    }

    Rows others = data.usable_rows();
    std::erase_if(others, [&](std::size_t row) { return data.roles[row] == Role::train; });
    forecasts = blank(data.rows());
    scatter(out_of_fold, sample.rows, forecasts);
    scatter(model.fit.predict(covariates, others, job), others, forecasts);
    return model;
}

Decisions BuiltModel::decisions() const {
    Decisions result = fit.decisions;
    for (Decision& decision : result) decision.reason = fmt::format("{}: {}", name, decision.reason);
    return result;
}

Forecasts BuiltModel::predict(const CovariateSource& source, const Dataset& data, Notices& warnings,
                              const Job& job) const {
    const Rows rows = data.usable_rows();
    Forecasts result = blank(data.rows());
    scatter(fit.predict(frame(source, data, warnings), rows, job), rows, result);
    return result;
}

Forecasts BuiltModel::predict_at(const std::vector<Point>& places, const Rows& donors, const CovariateSource& source,
                                 const Dataset& data, const Job& job) const {
    Notices ignored;
    const Frame own = frame(source, data, ignored);
    const std::vector<Term> parsed = Formula::parse(formula).terms;
    Frame moved = frame_at(places);
    if (!own.group.empty()) moved.group = select(own.group, donors);
    for (std::size_t t = 0; t < parsed.size(); ++t) {
        const Variable& variable = own.variables[t];
        moved.variables.push_back({select(variable.values, donors), variable.levels, variable.smooth});
        if (parsed[t].column == "@x") moved.variables.back().values = moved.east;
        if (parsed[t].column == "@y") moved.variables.back().values = moved.north;
    }
    return fit.predict(moved, indices(places.size()), job);
}

}  // namespace bsps
