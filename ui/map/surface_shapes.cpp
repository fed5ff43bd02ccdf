#include "ui/map/surface_shapes.h"

#include "core/base/parallel.h"
#include "ui/base/text.h"

namespace bsps::ui {
namespace {

/// A speckled surface with more would take seconds to draw, and megabytes to store.
constexpr std::size_t most_corners = 300'000;

/// Blurred, so that its contour at 1 does not follow the cells' stairs. `is_in` takes a cell.
template <class Test>
std::vector<float> indicator(const GridValues& surface, const Test& is_in) {
    std::vector<float> values(surface.values.size());
    for (std::size_t cell = 0; cell < values.size(); ++cell)
        values[cell] = std::isnan(surface.values[cell]) ? missing : is_in(cell);
    return smoothed(surface.grid, values);
}

std::vector<SurfaceShapes::Fill> category_fills(const GridValues& surface, const Legend& legend, const Job& job) {
    std::vector<SurfaceShapes::Fill> fills(legend.categories.size());
    parallel_each(fills.size(), [&](std::size_t k) {
        job.check();
        if (std::ranges::count(surface.values, static_cast<float>(k)) == 0) return;
        const std::vector<float> reached =
            indicator(surface, [&](std::size_t cell) { return surface.values[cell] >= k ? 2 : 0; });
        fills[k] = {legend.colour(k), contour_at({surface.grid, reached, surface.edge}, 1).rings};
    });
    return fills;
}

void add_classes(SurfaceShapes& shapes, const GridValues& surface, const Legend& legend, bool with_contours,
                 const Job& job) {
    std::vector<double> levels = legend.breaks.empty() && with_contours ? legend.ticks : legend.breaks;
    if (legend.limit && std::ranges::count(levels, *legend.limit) == 0) levels.push_back(*legend.limit);
    std::vector<Contour> contours(levels.size());
    parallel_each(levels.size(), [&](std::size_t k) {
        job.check();
        contours[k] = contour_at(surface, levels[k]);
    });
    if (!legend.breaks.empty()) shapes.fills.push_back({legend.class_colour(0), shapes.edge});
    for (std::size_t k = 0; k < levels.size(); ++k) {
        if (k < legend.breaks.size())
            shapes.fills.push_back({legend.class_colour(k + 1), std::move(contours[k].rings)});
        const bool is_limit = levels[k] == legend.limit;
        if (with_contours || is_limit)
            shapes.isolines.push_back({levels[k], with_contours ? qs(legend.break_text(levels[k])) : QString(),
                                       is_limit, std::move(contours[k].lines)});
    }
}

}  // namespace

SurfaceShapes SurfaceShapes::of(const GridValues& surface, const std::vector<float>& evidence, const Legend& legend,
                                bool with_contours, const Job& job) {
    SurfaceShapes shapes;
    shapes.edge = contour_at(surface, -infinity).rings;
    shapes.fills = category_fills(surface, legend, job);
    if (legend.categories.empty()) add_classes(shapes, surface, legend, with_contours, job);
    std::erase_if(shapes.fills, [](const Fill& fill) { return fill.rings.empty(); });
    std::size_t corners = 0;
    for (const Fill& fill : shapes.fills) {
        for (const Path& ring : fill.rings) corners += ring.x.size();
    }
    if (corners > most_corners) shapes.fills.clear();
    if (evidence.empty()) return shapes;
    const std::vector<float> lacking = indicator(surface, [&](std::size_t cell) { return 2 - evidence[cell]; });
    shapes.doubt = contour_at({surface.grid, lacking, surface.edge}, 1).rings;
    return shapes;
}

}  // namespace bsps::ui
