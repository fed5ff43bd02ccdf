#include "ui/map/compared_maps.h"

#include <set>

#include "core/analysis/run_comparison.h"
#include "core/cartography/layers.h"
#include "core/project/wording.h"

namespace bsps::ui {

ComparedMaps::ComparedMaps(const Run& first, const Run& second, const RowMatch& match, const MapSpace& space,
                           MapView view, const Job& job)
    : view_(std::move(view)) {
    view_.layer = LayerId::prediction;
    view_.as_change = true;
    view_.fade = false;
    const DateRange range = dates_of(view_, second);
    view_.when = range.when();
    points_ = MapPoints::of(second, settled(view_, second), job);
    predict_cells(first, second, space, job);
    if (!surface_) take_rows(first, match, job);

    auto& [before, after, change] = values_;
    change.resize(after.size());
    std::ranges::transform(after, before, change.begin(), std::minus());
    const auto on_map = [&](const std::vector<float>& values) {
        return !surface_ && points_.shown ? select(values, *points_.shown) : values;
    };
    std::vector<float> both = on_map(before);
    std::ranges::copy(on_map(after), std::back_inserter(both));
    shared_legend_ = make_legend(second, {.layer = LayerId::prediction}, both);
    legend_of_difference_ = make_legend(second, view_, on_map(change));
    legend_of_difference_.caption = range.dated(legend_of_difference_.caption);
    if (surface_) {
        pick_samples(first, second, match);
        for (const MapSample& sample : samples_) sample_places_.emplace_back(space.x[sample.row], space.y[sample.row]);
    } else if (std::ranges::any_of(on_map(change), [](float value) { return std::isnan(value); })) {
        legend_of_difference_.keys.push_back({Legend::Key::Symbol::faint_dot, say("Not in both runs")});
    }
}

void ComparedMaps::predict_cells(const Run& first, const Run& second, const MapSpace& space, const Job& job) {
    constexpr double cells = 60'000;
    if (!view_.as_surface || !why_no_surface(view_, first).isEmpty() || !why_no_surface(view_, second).isEmpty())
        return;
    const auto surface_of = [&](const Run& run) {
        return Surface::compute(run, space, space.extent, cells, cut_of(view_), true, view_.when, job);
    };
    const Surface earlier = surface_of(first);
    Surface later = surface_of(second);
    const std::vector<double>& before = earlier.cells.results.predicted;
    const std::vector<double>& after = later.cells.results.predicted;
    if (!earlier.has_predictions || !later.has_predictions || before.size() != after.size()) return;
    values_[of_first].assign(before.begin(), before.end());
    values_[of_second].assign(after.begin(), after.end());
    surface_ = std::move(later);
}

void ComparedMaps::take_rows(const Run& first, const RowMatch& match, const Job& job) {
    const MapPoints earlier = MapPoints::of(first, settled(view_, first), job);
    for (const std::optional<std::size_t>& row : match.earlier_of)
        values_[of_first].push_back(row ? earlier.values[*row] : static_cast<float>(missing));
    values_[of_second] = points_.values;
}

void ComparedMaps::pick_samples(const Run& first, const Run& second, const RowMatch& match) {
    const bool is_unasked = view_.samples == Samples::automatic;
    MapView posted = settled(view_, second);
    if (is_unasked) posted.samples = Samples::dots;
    samples_ = map_samples(second, posted, points_);
    if (is_unasked) {
        // A sample of a total stands for all of its place's readings, and is new if any of them is.
        const DateRange range = dates_of(view_, second);
        std::set<Point> newly_read;
        for (const std::size_t row : range.is_summed() ? range.rows(second) : Rows()) {
            const bool is_read = !std::isnan(second.data->observed[row]);
            if (is_read && !match.was_observed(*first.data, row)) newly_read.insert(second.data->places[row]);
        }
        std::erase_if(samples_, [&](const MapSample& sample) {
            return match.was_observed(*first.data, sample.row) && !newly_read.contains(second.data->places[sample.row]);
        });
        if (samples_.size() > most_samples_unasked) samples_.clear();
    }
    if (!samples_.empty())
        legend_of_difference_.keys.push_back({Legend::Key::Symbol::sample, say(is_unasked ? "New sample" : "Sample")});
}

Scene ComparedMaps::scene(Which which, const Run& second, const Theme& theme, const Job& job) const {
    const std::vector<float>& values = values_.at(which);
    const Legend& legend = which == difference ? legend_of_difference_ : shared_legend_;
    if (!surface_) return Scene::of_points(MapPoints{.values = values, .shown = points_.shown}, legend, theme);
    Scene scene = Scene::of_cells(second, settled(view_, second), *surface_, values, legend, job);
    scene.shown = points_.shown;
    if (which != difference) return scene;
    // A sample has no change of its own, so it takes the colour of the map beneath it, or of no change beyond its edge.
    scene.samples = samples_;
    for (std::size_t k = 0; k < samples_.size(); ++k) {
        const float beneath = scene.cell_at(sample_places_[k]);
        scene.samples[k].shade = std::isnan(beneath) ? 0 : beneath;
    }
    return scene;
}

Scene change_scene(const Run* earlier, const Run& run, const MapSpace& space, const MapView& view, const Theme& theme,
                   const Job& job) {
    if (earlier == nullptr) refuse("There is no earlier run of this response.");
    const ComparedMaps maps(*earlier, run, matched_rows(*earlier, run), space, view, job);
    return maps.scene(ComparedMaps::difference, run, theme, job);
}

}  // namespace bsps::ui
