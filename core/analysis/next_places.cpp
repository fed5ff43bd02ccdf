#include "core/analysis/next_places.h"

#include "core/analysis/area_cells.h"
#include "core/analysis/joint_sample.h"
#include "core/analysis/open.h"
#include "core/analysis/predict.h"
#include "core/analysis/sampling_design.h"
#include "core/analysis/typical.h"
#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/cartography/map_space.h"

namespace bsps {
namespace {

/// The covariance of all these is held at once.
constexpr std::size_t most_targets = 3000;
constexpr std::size_t most_reachable = 2000;
/// Over the study area's extent, of which it may fill only a part.
constexpr double cells_to_thin = 6000;

void convert_places(std::vector<PredictedPlace>& places, const Crs& from, const Crs& to) {
    const Transform transform(from, to);
    for (PredictedPlace& own : places) transform.apply({&own.x, 1}, {&own.y, 1});
}

/// What stands for the map: its cells or, if those cannot be predicted, the rows without a response.
std::vector<PredictedPlace> map_places(const Run& run, const SamplingPlan& plan, const DateRange& range,
                                       Notices& warnings, const Job& job) {
    PlaceSample sample(most_targets);
    Rows unsampled = range.rows(run);
    std::erase_if(unsampled, [&](std::size_t row) { return !std::isnan(run.data->observed[row]); });
    if (!has_cells(run, plan.fixed) && !(unsampled.empty() && plan.among.empty())) {
        for (const std::size_t row : unsampled) sample.add(*run.data, run.results, row);
        return sample.take();
    }
    AreaCells source(run, inputs_with(run, plan.fixed, plan.when), plan.cell, false);
    const auto take = [&](const Cells& cells, const Rows& inside, const std::vector<double>& sizes) {
        for (std::size_t k = 0; k < inside.size(); ++k) sample.add(cells.data, cells.results, inside[k], sizes[k]);
    };
    if (source.move_to({}, cells_to_thin)) {
        source.thin_to(cells_to_thin);
        source.read(take, 0, 1, job.renamed("Predicting"));
    }
    add_once(warnings, source.warnings());
    std::vector<PredictedPlace> places = sample.take();
    convert_places(places, source.crs(), run.data->crs);
    return places;
}

/// Those of a file that lie in the study area.
std::vector<PredictedPlace> listed_places(const Run& run, const SamplingPlan& plan, const DateRange& range,
                                          Notices& warnings, const Job& job) {
    const std::shared_ptr<const Table> listed = open_table(plan.among, {}, job);
    Table table = with_fixed_or_typical_values(run, *listed, inputs_with(run, plan.fixed, {}).fixed, {}, warnings);
    if (!range.dates.empty()) table = on_dates(run, table, range.axis, range.dates);
    const Cells cells = predict_table(run, table, {}, job);
    add_once(warnings, cells.data.warnings);
    const Stencil study_area(MapSpace::of(run).footprint, {.hide_far = false, .clip = Clip::none}, cells.data.crs);
    const std::vector<std::uint8_t> is_inside = study_area.covers(cells.data.x, cells.data.y);
    const Rows usable = cells.data.usable_rows();
    PlaceSample sample(most_reachable);
    for (const std::size_t row : usable) {
        if (is_inside[row] != 0) sample.add(cells.data, cells.results, row);
    }
    if (sample.added() == 0) refuse("No place of {} lies in the study area. Check its CRS.", listed->file_name());
    if (sample.added() < usable.size())
        notify(warnings, Warning::skipped_rows, "Of the places in {}, those outside the study area were left out: {}.",
               listed->file_name(), readable(usable.size() - sample.added(), 12));
    if (sample.added() > most_reachable)
        notify(warnings, Warning::skipped_rows, "Only {} of the places in {} were tried, spread evenly among its rows.",
               readable(most_reachable, 12), listed->file_name());
    std::vector<PredictedPlace> places = sample.take();
    convert_places(places, cells.data.crs, run.data->crs);
    return places;
}

/// The first `targets` of the places stand for the map.
DesignProblem design_problem(const ErrorModel& model, const std::vector<PredictedPlace>& places, std::size_t targets,
                             std::optional<double> limit, const Job& job) {
    const Run& run = model.run();
    std::vector<ErrorParts> parts(places.size());
    parallel_blocks(places.size(), 256, [&](std::size_t begin, std::size_t end) {
        LocalPosterior local(run.predictor->kriger());
        Eigen::ArrayXf drawn;
        for (std::size_t i = begin; i < end; ++i) {
            parts[i] = model.parts(places[i], local, drawn);
            // The few kept draws would show chance correlations between far places, so their part joins the surfaces'.
            parts[i].of_fields[0] += std::exchange(parts[i].of_draws, 0);
        }
    });
    std::vector<Point> points(places.size());
    std::ranges::transform(places, points.begin(), &PredictedPlace::place);
    // The fit learns only roughly how its noise follows the distance to the samples, which kriging knows exactly.
    const SharedErrors shared(model, points, parts, job, true);
    const Predictive& predictive = *run.predictor->predictive();
    const Eigen::ArrayXf zeros = Eigen::ArrayXf::Zero(places.size());
    DesignProblem problem{.covariance = shared.covariance(), .noise = zeros, .weights = zeros};
    if (limit) problem.scores_to_limit = problem.variances = zeros;
    double size = 0;
    for (std::size_t i = 0; i < targets; ++i) size += places[i].weight;
    for (std::size_t i = 0; i < places.size(); ++i) {
        const Prediction& prediction = places[i].prediction;
        problem.noise[i] = shared.independent_variance(i) + parts[i].of_counting;
        problem.weights[i] = i < targets ? places[i].weight / size : 0;
        if (predictive.link().probability) {
            // The slope of a probability p by its logit is p (1 − p), and so is the information in one yes or no.
            const double chance = predictive.mean(prediction);
            const double slope = std::fmax(chance * (1 - chance), 1e-6);
            if (!(parts[i].of_counting > 0)) problem.noise[i] += 1 / slope;
            if (!limit) problem.weights[i] *= square(slope);
        }
        if (!limit) continue;
        problem.scores_to_limit[i] = score_to_exceed(1 - predictive.cdf(prediction, *limit));
        problem.variances[i] = problem.covariance(i, i) + shared.independent_variance(i) + parts[i].of_counting;
    }
    return problem;
}

/// A waypoint for each, named by its rank. Nothing in it is the user's text.
void write_gpx(const Run& run, const NextPlaces& next, const StagedFile& file) {
    if (!run.data->crs.on_earth) refuse("A GPS needs data with a CRS. Give it at the fit (--crs), or write a CSV.");
    const Transform to_degrees(run.data->crs, Crs::longitude_latitude());
    std::string text =
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        "<gpx version=\"1.1\" creator=\"BSPS Studio\" xmlns=\"http://www.topografix.com/GPX/1/1\">\n";
    for (std::size_t k = 0; k < next.places.size(); ++k) {
        NextPlaces::Proposal own = next.places[k];
        to_degrees.apply({&own.x, 1}, {&own.y, 1});
        text += fmt::format("<wpt lat=\"{:.8f}\" lon=\"{:.8f}\"><name>{}</name><cmt>gain={:.4f}</cmt></wpt>\n", own.y,
                            std::remainder(own.x, 360), k + 1, own.gain);
    }
    file.write(text + "</gpx>\n");
}

}  // namespace

double NextPlaces::gain_of(std::size_t count) const {
    double sum = 0;
    for (const Proposal& own : std::span(places).first(count)) sum += own.gain;
    return sum;
}

std::optional<SamplingPlan> plan_for_next(const Run& run, const Questions& questions) {
    if (questions.next_count == 0) return std::nullopt;
    SamplingPlan plan{.count = questions.next_count, .among = questions.next_among, .fixed = questions.areas.fixed};
    if (questions.next_for_limit && !run.data->family->classes) plan.threshold = questions.threshold;
    plan.when = DateRange::of_map(run, questions.when).last().when();
    return plan;
}

NextPlaces find_next_places(const Run& run, const SamplingPlan& plan, const Job& job) {
    if (plan.count < 1 || plan.count > most_next_places)
        throw UsageError(say("Ask for 1 to {} places.", most_next_places));
    const DateRange range = DateRange::of(run, plan.when);
    if (range.dates.size() > 1) throw UsageError("Places are proposed for one date.");
    NextPlaces next{plan};
    std::vector<PredictedPlace> places = map_places(run, plan, range, next.warnings, job);
    const std::size_t of_map = places.size();
    if (!plan.among.empty())
        std::ranges::move(listed_places(run, plan, range, next.warnings, job), std::back_inserter(places));
    if (places.empty()) refuse("Nothing can be predicted in the study area. Check its CRS, and the dates.");
    const std::size_t targets = of_map > 0 ? of_map : places.size();
    if (!has_cells(run, plan.fixed))
        notify(next.warnings, Warning::typical_values,
               "Some models have no raster, so the map is taken to be {}, and not all the ground.",
               counted(targets, "{} place", "{} places"));

    const ErrorModel model(run, range.dates.empty() ? missing : range.dates.front(), job);
    const auto choose = [&] {
        DesignProblem problem = design_problem(model, places, targets, next.plan.threshold, job);
        problem.reachable = indices(places.size());
        if (!plan.among.empty()) std::erase_if(problem.reachable, [&](std::size_t i) { return i < of_map; });
        return choose_greedily(std::move(problem), plan.count, job);
    };
    SamplingDesign design = choose();
    if (plan.threshold && !(design.losses.front() > 0)) {
        notify(next.warnings, Warning::unused_option,
               "The limit is nowhere in doubt, so these places lessen the map's error instead.");
        next.plan.threshold.reset();
        design = choose();
    }
    if (design.chosen.size() < plan.count)
        notify(next.warnings, Warning::unused_option, "There are only {} to choose from.",
               counted(design.chosen.size(), "{} place", "{} places"));
    next.loss = design.losses.front();
    for (std::size_t k = 0; k < design.chosen.size(); ++k) {
        const PredictedPlace& own = places[design.chosen[k]];
        const double gain = std::fmax((design.losses[k] - design.losses[k + 1]) / next.loss, 0);
        next.places.push_back({own.x, own.y, gain, run.predictor->predictive()->mean(own.prediction)});
    }
    return next;
}

void check_waypoint_format(const std::string& path) {
    if (!among(extension_of(path), ".gpx .kml .fgb")) check_point_format(path);
}

Notices export_next_places(const Run& run, const NextPlaces& next, const StagedFile& file, const Job& job) {
    Notices warnings = next.warnings;
    if (extension_of(file.path()) == ".gpx") {
        write_gpx(run, next, file);
        return warnings;
    }
    std::vector<double> x(next.places.size());
    std::vector<double> y(x.size());
    std::ranges::transform(next.places, x.begin(), &NextPlaces::Proposal::x);
    std::ranges::transform(next.places, y.begin(), &NextPlaces::Proposal::y);
    const OutputTable table{.rows = x.size(),
                            .columns = {{"rank", [](std::size_t k) { return k + 1.0; }},
                                        {"x", [&](std::size_t k) { return x[k]; }},
                                        {"y", [&](std::size_t k) { return y[k]; }},
                                        {"gain", [&](std::size_t k) { return next.places[k].gain; }},
                                        {"predicted", [&](std::size_t k) { return next.places[k].predicted; }}},
                            .crs = run.data->crs,
                            .x = x,
                            .y = y,
                            .all_have_places = true};
    add_once(warnings, write_points(file, table, job));
    return warnings;
}

}  // namespace bsps
