#include "core/analysis/run_comparison.h"

#include <map>

#include "core/analysis/area_cells.h"
#include "core/analysis/predict.h"
#include "core/analysis/raster_output.h"
#include "core/base/limits.h"
#include "core/project/wording.h"
#include "core/settings/options.h"

namespace bsps {
namespace {

std::vector<Given> options_of(const Run& run) {
    std::vector<Given> given = spell_options({.settings = run.recipe.pinned(run.settings)});
    std::erase_if(given, [](const Given& each) { return among(each.flag, "label units alias palette"); });
    return given;
}

/// The synthesis's predictions of the rows that a run is judged on, none of which knew its own response.
Forecaster honest_forecaster(const Run& judged) {
    return trial_of(*judged.data, *judged.predictor, judged.results, {}, judged.settings.level).synthesis;
}

Forecaster at_positions(const Forecaster& all, const Rows& positions) {
    return {all.predictive, select(all.predictions, positions), select(all.points, positions)};
}

/// Each is a run, or its fit without the held-out rows.
std::optional<RunComparison::PairedScores> paired_scores(const Run& first, const Run& second, const RowMatch& match) {
    const Dataset& earlier = *first.data;
    const Dataset& later = *second.data;
    std::map<std::size_t, std::size_t> position_of_earlier;
    for (const std::size_t row : judged_rows(earlier)) position_of_earlier.emplace(row, position_of_earlier.size());
    const Rows judged = judged_rows(later);
    // Background points are the same in two runs of one table.
    const bool is_one_table = first.table == second.table;
    std::array<Rows, 2> positions;
    for (std::size_t k = 0; k < judged.size(); ++k) {
        const std::size_t before = is_one_table ? judged[k] : match.earlier_of[judged[k]].value_or(earlier.rows());
        const auto found = position_of_earlier.find(before);
        if (found == position_of_earlier.end() || earlier.given(before) != later.given(judged[k])) continue;
        positions[0].push_back(found->second);
        positions[1].push_back(k);
    }
    const Rows rows = select(judged, positions[1]);
    if (rows.size() < limits::fewest_training_rows) return std::nullopt;
    const std::vector<double> observed = select(later.observed, rows);
    const Metric metric = later.family->squared_error;
    const Forecaster of_first = at_positions(honest_forecaster(first), positions[0]);
    const Forecaster of_second = at_positions(honest_forecaster(second), positions[1]);
    const auto score_of = [&](const Forecaster& own) {
        return metric == Metric::auc ? auc(own.points, observed)
                                     : mean(score_gaps(own, {.points = observed}, observed, metric));
    };
    if (std::isnan(score_of(of_first))) return std::nullopt;
    const Estimate change =
        Districts(select(later.places, rows)).mean_of(score_gaps(of_second, of_first, observed, metric));
    const bool is_better = sense(metric) * change.value > 0;
    const Answer answer =
        std::abs(change.value) > change.margin ? (is_better ? Answer::yes : Answer::no) : Answer::unclear;
    return RunComparison::PairedScores{rows.size(), metric, score_of(of_first), score_of(of_second), change, answer};
}

std::optional<RunComparison::NewRows> test_on_new_rows(const Run& first, const Run& second, const RowMatch& match,
                                                       const Job& job) {
    const Dataset& later = *second.data;
    Rows rows = later.usable_rows();
    std::erase_if(rows, [&](std::size_t row) {
        const bool is_background = row >= later.rows() - second.table->drawn_rows;
        return is_background || std::isnan(later.observed[row]) || match.was_observed(*first.data, row);
    });
    if (rows.empty() || first.recipe.response != second.recipe.response || later.family->background)
        return std::nullopt;
    const Cells cells = predict_table(first, *second.table, {}, job);
    std::erase_if(rows, [&](std::size_t row) { return std::isnan(cells.results.predicted[row]); });
    if (rows.empty()) return std::nullopt;
    const Results& results = cells.results;
    const Forecaster forecaster{first.predictor->predictive(), select(results.predictions, rows),
                                select(results.predicted, rows)};
    RunComparison::NewRows test{
        rows.size(), score(forecaster, select(later.observed, rows), first.data->family, first.settings.level), 0, 0};
    for (const std::size_t row : rows) {
        test.mean_miss += std::abs(later.observed[row] - results.predicted[row]) / rows.size();
        // A censored value is held if its interval reaches beyond the limit.
        const int side = later.censored.empty() ? 0 : later.censored[row].side;
        const double value = later.given(row);
        if ((side > 0 || results.lower[row] <= value) && (side < 0 || value <= results.upper[row])) ++test.inside;
    }
    return test;
}

}  // namespace

std::vector<OptionChange> option_changes(const Run& first, const Run& second) {
    std::vector<Given> earlier = options_of(first);
    std::vector<Given> later = options_of(second);
    std::erase_if(later, [&](const Given& each) { return std::erase(earlier, each) > 0; });
    const auto shown = [](const Given& each) { return each.text.empty() ? "yes" : each.text; };
    std::vector<OptionChange> changes;
    for (const Given& each : later) {
        const auto is_its_rival = [&](const Given& other) {
            const bool is_of_one_name = split(other.text + "=", '=').front() == split(each.text + "=", '=').front();
            return other.flag == each.flag && (is_of_one_name || !among(each.flag, "candidate model covariate"));
        };
        const auto rival = std::ranges::find_if(earlier, is_its_rival);
        changes.push_back({each.flag, rival != earlier.end() ? shown(*rival) : "", shown(each)});
        if (rival != earlier.end()) earlier.erase(rival);
    }
    for (const Given& each : earlier) changes.push_back({each.flag, shown(each), ""});
    return changes;
}

RowMatch matched_rows(const Run& first, const Run& second) {
    return RowMatch::of({*first.table, first.recipe, *first.data}, {*second.table, second.recipe, *second.data});
}

RunComparison RunComparison::of(const Run& first, const Run& second, const Job& job) {
    job.report("Comparing the runs", 0);
    RunComparison result;
    result.options = option_changes(first, second);
    result.rows = matched_rows(first, second);
    result.scores = paired_scores(first.judged(), second.judged(), result.rows);
    // Runs that held out other rows, and were then fitted to all, can still leave each row out in turn.
    const std::size_t tested = std::min(first.verdicts.rows, second.verdicts.rows);
    if ((first.first_fit || second.first_fit) && (!result.scores || 2 * result.scores->rows < tested)) {
        if (const auto of_refits = paired_scores(first, second, result.rows)) result.scores = of_refits;
    }
    try {
        result.new_rows = test_on_new_rows(first, second, result.rows, job);
    } catch (const InputError& error) {
        notify(result.warnings, Warning::unmatched_rows, "The earlier run cannot predict the new rows. {}",
               error.what());
    }
    return result;
}

Notices export_difference(const Run& first, const Run& second, const std::vector<std::string>& fixed, const When& when,
                          RasterLayout layout, const StagedFile& file, const Job& job) {
    if (!among(extension_of(file.path()), ".tif .tiff")) throw UsageError("End the name of the difference in .tif.");
    if (first.recipe.response != second.recipe.response)
        refuse("The runs predict \"{}\" and \"{}\", so their maps have no difference.", first.recipe.response,
               second.recipe.response);
    // Without dates of the user's, each run would take its own last one.
    const When dates = DateRange::of(second, when).when();
    const RasterInputs inputs = inputs_with(second, fixed, dates);
    if (layout.like.empty() && !layout.cell && !layout.extent) layout.like = first_raster(second, inputs);
    const Sheet sheet(second, layout);
    CellReader earlier(first, sheet.crs, inputs_with(first, fixed, dates));
    CellReader later(second, sheet.crs, inputs);
    if (later.range().dates.size() > 1 && !later.range().is_summed())
        throw UsageError("A difference is for one date, or for a total or a mean.");
    const Cut cut = cut_for(second, inputs, layout);
    Notices warnings = sheet.confine(later, second, cut);
    sheet.confine(earlier, second, cut);
    bool has_values = false;
    const TileSource tile_of = [&](const Tile& tile) -> TileWork {
        const std::vector<double> before = earlier.read_range(sheet.grid, tile, {}, job.quiet()).results.predicted;
        const std::vector<double> after = later.read_range(sheet.grid, tile, {}, job.quiet()).results.predicted;
        std::vector<float> values(tile.size());
        std::ranges::transform(after, before, values.begin(), std::minus());
        has_values = has_values || std::ranges::any_of(values, [](float value) { return !std::isnan(value); });
        values.insert(values.end(), before.begin(), before.end());
        values.insert(values.end(), after.begin(), after.end());
        return [values] { return values; };
    };
    std::vector<OutputColumn> bands;
    for (const char* name : {"difference", "first", "second"})
        bands.push_back({.name = name, .units = units_of(second), .date = later.range().text()});
    write_raster(file, sheet.grid, sheet.crs, bands, tile_of, job);
    if (!has_values) refuse_empty_map(layout, cut);
    add_once(warnings, earlier.warnings());
    add_once(warnings, later.warnings());
    return warnings;
}

}  // namespace bsps
