#include "core/analysis/preview.h"

#include "core/intake/detect.h"
#include "core/intake/locate.h"
#include "core/intake/prepare.h"
#include "core/intake/response.h"

namespace bsps {

Preview preview(std::shared_ptr<const Table> table, const Settings& settings, const Job& job) {
    Preview result{.table = std::move(table), .settings = settings, .recipe = Recipe::of(settings)};
    const Table& source = *result.table;
    std::optional<Dataset> data;
    try {
        data = locate_rows(source, result.recipe);
        result.stage = Preview::Stage::response;
        job.check();
        add_response(source, settings, result.recipe, *data);
        check_training_rows(source, result.recipe, *data);
        result.first_candidate_warning = data->warnings.size();
        result.stage = Preview::Stage::candidates;
        if (data->family->loggable && !data->log_response) {
            result.skewed = calls_for_log(select(data->observed, data->rows_with(Role::train)));
            if (const Column* original = original_of(source.column(result.recipe.response), source))
                result.original = original->name;
        }
        add_candidates(source, result.recipe, *data, job);
        if (settings.candidates.empty()) refuse("There are no models to combine yet.");

        result.stage = Preview::Stage::ready;
    } catch (const CellError& error) {
        result.problem = error.what();
        result.problem_row = error.row;
        result.stray_word = error.word;
    } catch (const InputError& error) {
        result.problem = error.what();
    }
    if (!data) return result;
    job.check();
    if (result.stage == Preview::Stage::response) {
        result.first_candidate_warning = data->warnings.size();
    } else {
        const auto unread = [](const Attachment& raster) { return !raster.values; };
        if (std::ranges::none_of(result.recipe.covariates, unread))
            result.columns = review_columns(source, settings, result.recipe, *data);
        for (const ColumnUse& column : result.columns) {
            if (column.is_used() || (column.term && !column.numeric)) result.covariates.push_back(column.name);
        }
    }
    result.skipped = data->rows_with(Role::skipped);
    result.space = std::make_shared<MapSpace>(
        MapSpace::of(*data, result.stage == Preview::Stage::response ? nullptr : result.recipe.outline.get()));
    result.data = std::make_shared<Dataset>(std::move(*data));
    return result;
}

}  // namespace bsps
