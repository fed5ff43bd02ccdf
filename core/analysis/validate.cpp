#include "core/analysis/validate.h"

#include <atomic>

#include "core/analysis/fit.h"
#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/data/study_area.h"
#include "core/intake/prepare.h"
#include "core/intake/row_order.h"
#include "core/selection/choose.h"
#include "core/spatial/matched_folds.h"

namespace bsps {
namespace {

constexpr std::size_t blocks_per_fold = 8;

/// Going forward, the later folds have not been observed yet.
Dataset with_fold_held_out(Dataset data, const std::vector<std::size_t>& folds, std::size_t fold,
                           const ValidationPlan& plan) {
    for (std::size_t row = 0; row < data.rows(); ++row) {
        if (folds[row] == fold) data.roles[row] = Role::test;
        if (plan.scheme == Scheme::forward && folds[row] > fold && folds[row] < plan.folds)
            data.skip(row, "a later date");
    }
    return data;
}

/// The later half of the dates, cut into consecutive parts. Earlier rows get `count`, and are in no fold.
std::vector<std::size_t> forward_folds(const std::vector<double>& dates, std::size_t count) {
    const std::vector<double> distinct = distinct_values(dates);
    if (distinct.size() <= count)
        refuse("The rows have only {}, which is too few for {}.", counted(distinct.size(), "{} date", "{} dates"),
               counted(count, "{} fold", "{} folds"));
    const std::size_t tested = std::max(distinct.size() / 2, count);
    const std::size_t first = distinct.size() - tested;
    std::vector<std::size_t> folds;
    for (const double date : dates) {
        const std::size_t position = std::ranges::lower_bound(distinct, date) - distinct.begin();
        folds.push_back(position < first ? count : (position - first) * count / tested);
    }
    return folds;
}

void check_fold(const Dataset& data, std::size_t fold) {
    for (const Role role : {Role::train, Role::test}) {
        const std::vector<double> values = select(data.observed, data.rows_with(role));
        if (values.empty())
            refuse("Fold {} has no rows, because the data lie at too few places. Use fewer folds, or random ones.",
                   fold + 1);
        if (std::ranges::min(values) < std::ranges::max(values)) continue;
        if (data.family->classes && role == Role::train)
            refuse("Fold {} has only one class in its training rows. Use fewer folds, or random ones.", fold + 1);
        if (data.family->classes)
            refuse("Fold {} has only one class in its held-out rows. Use fewer folds, or random ones.", fold + 1);
        if (role == Role::train)
            refuse("Fold {} has only one value in its training rows. Use fewer folds, or random ones.", fold + 1);
    }
}

/// The choices too are made without the fold.
std::shared_ptr<const Run> fit_as_chosen(const std::shared_ptr<const Table>& table, const Settings& settings,
                                         const Dataset& fold, const Job& job) {
    const HoldOut hold = [&](Dataset& data) {
        for (const std::size_t row : fold.rows_with(Role::test)) data.roles[row] = Role::test;
        for (const std::size_t row : fold.rows_with(Role::skipped)) data.skip(row, fold.note(row));
    };
    const Settings own = choose(*table, settings, job, hold);
    return fit_prepared(table, own, prepare(*table, own, job, hold), job);
}

void add_warnings(const Recipe& recipe, Validation& result) {
    if (std::ranges::any_of(recipe.candidates, [](const CandidateSpec& spec) { return spec.model.empty(); })) {
        notify(result.warnings, Warning::fixed_candidates,
               "Attached candidates cannot be refitted within the folds. If they were fitted to these rows, every "
               "score is flattered.");
    }
    const std::size_t unconverged = std::ranges::count(result.folds, false, &Validation::Fold::converged);
    if (unconverged > 0)
        notify(result.warnings, Warning::not_converged, "The synthesis did not converge in {}.",
               counted(unconverged, "{} fold", "{} folds"));
    if (const std::size_t done = result.finished().size(); done < result.folds.size()) {
        notify(result.warnings, Warning::stopped_early, "The validation was stopped after {} of {}.", done,
               counted(result.folds.size(), "{} fold", "{} folds"));
    }
}

}  // namespace

std::vector<std::size_t> assign_folds(const Dataset& data, const ValidationPlan& plan, std::uint64_t seed,
                                      std::size_t repeat, const Table& table, const Settings& settings) {
    std::vector<std::size_t> rows = data.usable_rows();
    std::erase_if(rows, [&](std::size_t row) { return data.roles[row] == Role::fresh; });
    rows = along_map(rows, data, table, settings.response);
    const std::vector<Point> places = select(data.places, rows);
    Random random(seed, Stream::folds, repeat);
    std::vector<std::size_t> own;
    switch (plan.scheme) {
        case Scheme::blocks:
            own = Blocks::over(places, plan.folds * blocks_per_fold, plan.folds, random).folds_of(places);
            break;
        case Scheme::random:
            own = (data.dates.empty() ? random_folds : folds_by_place)(places, plan.folds, random);
            break;
        case Scheme::matched: own = matched_folds(places, map_places(data), plan.folds, random); break;
        case Scheme::forward: own = forward_folds(select(data.dates, rows), plan.folds);
    }
    std::vector<std::size_t> folds(data.rows(), plan.folds);
    for (std::size_t i = 0; i < rows.size(); ++i) folds[rows[i]] = own[i];
    return folds;
}

Validation validate(const std::shared_ptr<const Table>& table, const Settings& settings, const ValidationPlan& plan,
                    const Job& job, const Validation* earlier) {
    if (plan.folds < 2 || plan.folds > 1000 || plan.repeats < 1 || plan.repeats > 1000)
        throw UsageError("Use from 2 to 1,000 folds and from 1 to 1,000 repeats.");
    if (plan.scheme == Scheme::forward && plan.repeats > 1)
        throw UsageError("The folds of a forward test are always the same, so it takes no repeats.");
    Settings all_rows = settings;
    all_rows.holdout_dates = 0;
    all_rows.test_column.clear();
    all_rows.holdout = 0;
    const Prepared prepared = prepare(*table, settings.automatic ? choose(*table, all_rows, job) : all_rows, job);
    const Dataset& data = prepared.data;
    if (plan.scheme == Scheme::forward && data.dates.empty())
        throw UsageError("Holding out dates needs the rows' dates (--time).");
    Validation result{table,
                      settings,
                      plan,
                      data.family,
                      std::vector<Validation::Fold>(plan.folds * plan.repeats),
                      data.warnings,
                      data.crs.text(),
                      data.rows(),
                      data.rows_with(Role::train).size(),
                      data.rows_with(Role::skipped).size()};
    if (earlier != nullptr && earlier->applies_to(table, settings) && earlier->plan == plan)
        result.folds = earlier->folds;
    std::vector<std::vector<std::size_t>> folds;
    for (std::size_t repeat = 0; repeat < plan.repeats; ++repeat) {
        folds.push_back(assign_folds(data, plan, settings.engine.seed, repeat, *table, settings));
        for (std::size_t fold = 0; fold < plan.folds; ++fold)
            check_fold(with_fold_held_out(data, folds.back(), fold, plan), fold);
    }
    std::atomic<std::size_t> done = result.finished().size();
    try {
        job.report("Validating", static_cast<double>(done) / result.folds.size());
        parallel_each(result.folds.size(), [&](std::size_t index) {
            if (!result.folds[index].table.empty()) return;
            Dataset own = with_fold_held_out(data, folds[index / plan.folds], index % plan.folds, plan);
            const auto run = settings.automatic
                                 ? fit_as_chosen(table, all_rows, own, job.quiet())
                                 : fit_prepared(table, all_rows, {prepared.recipe, std::move(own)}, job.quiet());
            if (run->stopped || !run->evaluation) throw Stopped();
            result.folds[index] = {run->evaluation->table, !run->convergence || run->convergence->converged()};
            job.report("Validating", static_cast<double>(++done) / result.folds.size());
        });
    } catch (const Stopped&) {
        if (result.finished().empty()) throw;
    }
    add_warnings(prepared.recipe, result);
    return result;
}

}  // namespace bsps
