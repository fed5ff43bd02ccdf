#include "ui/map/compared_maps.h"

#include "core/analysis/row_matching.h"
#include "core/cartography/layers.h"
#include "core/project/wording.h"

namespace bsps::ui {

ComparedMaps::ComparedMaps(const Run& first, const Run& second, const MapSpace& space, const MapView& view,
                           const Job& job)
    : view_{.layer = LayerId::prediction,
            .fade = false,
            .when = dates_of(view, second).when(),
            .samples = Samples::none} {
    constexpr double cells = 60'000;
    auto& [before, after, change] = values_;
    if (view.as_surface && why_no_surface(view_, first).isEmpty() && why_no_surface(view_, second).isEmpty()) {
        const auto surface_of = [&](const Run& run) {
            return Surface::compute(run, space, space.extent, cells, cut_of(view), true, view_.when, job);
        };
        const Surface earlier = surface_of(first);
        Surface later = surface_of(second);
        before.assign(earlier.cells.results.predicted.begin(), earlier.cells.results.predicted.end());
        after.assign(later.cells.results.predicted.begin(), later.cells.results.predicted.end());
        if (earlier.has_predictions && later.has_predictions && before.size() == after.size())
            surface_ = std::move(later);
    }
    if (!surface_) {
        const RowMatch match =
            RowMatch::of({*first.table, first.recipe, *first.data}, {*second.table, second.recipe, *second.data});
        after.assign(second.results.predicted.begin(), second.results.predicted.end());
        before.clear();
        for (const std::optional<std::size_t>& row : match.earlier_of)
            before.push_back(row ? first.results.predicted[*row] : missing);
    }
    change.resize(after.size());
    std::ranges::transform(after, before, change.begin(), std::minus());
    std::vector<float> both = before;
    both.insert(both.end(), after.begin(), after.end());
    shared_legend_ = make_legend(second, view_, both);
    legend_of_difference_ = ramp_legend(change, "Orange to purple", 0);
    legend_of_difference_.as_percent = shared_legend_.as_percent;
    legend_of_difference_.caption = with_units(say("Change"), units_of(second));
}

Scene ComparedMaps::scene(Which which, const Run& second, const Theme& theme, const Job& job) const {
    const std::vector<float>& values = values_.at(which);
    const Legend& legend = which == difference ? legend_of_difference_ : shared_legend_;
    if (!surface_) return Scene::of_points(values, legend, theme);
    Surface surface = *surface_;
    surface.cells.results.predicted.assign(values.begin(), values.end());
    Scene scene = Scene::of_view(second, view_, &surface, theme, job, &legend);
    scene.values.assign(scene.values.size(), missing);  // those at the rows are the second's alone
    return scene;
}

Scene change_scene(const Run* earlier, const Run& run, const MapSpace& space, const MapView& view, const Theme& theme,
                   const Job& job) {
    if (earlier == nullptr) refuse("There is no earlier run of this response.");
    return ComparedMaps(*earlier, run, space, view, job).scene(ComparedMaps::difference, run, theme, job);
}

}  // namespace bsps::ui
