#pragma once

#include <QImage>
#include <QString>

#include <memory>
#include <optional>

#include "core/analysis/area_means.h"
#include "core/analysis/cells.h"
#include "core/analysis/map_samples.h"
#include "core/analysis/next_places.h"
#include "core/cartography/legend.h"
#include "core/cartography/map_space.h"
#include "ui/map/basemap.h"
#include "ui/map/surface_shapes.h"
#include "ui/widgets/theme.h"

namespace bsps::ui {

/// A run kriged onto a grid of the map. Every layer's surface is coloured from it.
struct Surface {
    Grid grid;
    Cells cells;
    SurfaceEdge edge;
    bool has_predictions = false;
    When when;        ///< As `dates_of` gives it.
    double step = 1;  ///< The side, in cells, of the steps that input rasters leave. They are smoothed for drawing.
    std::vector<std::uint8_t>
        covered;  ///< If there are any, which cells the cut keeps, whether or not they have values.

    /// About `cell_count` cells over the part of `extent` that needs them. Predictions are included if they are asked
    /// for and the run's rasters can be read. A total over dates gets fewer cells.
    static Surface compute(const Run& run, const MapSpace& space, const Extent& extent, double cell_count,
                           const Cut& cut, bool with_predictions, const When& when, const Job& job);
};

inline Cut cut_of(const MapView& view) {
    return {view.hide_far, view.clip};
}

/// Of a point that has no value. Its alpha is zero, which marks it as such.
Colour faint_colour(const Theme& theme);

/// Why a view cannot be drawn as a surface; empty if it can.
QString why_no_surface(const MapView& view, const Run& run);

/// Everything that one map shows. It is immutable, so any thread may paint it.
struct Scene {
    std::shared_ptr<const MapSpace> space;
    std::shared_ptr<const Basemap> basemap;
    Legend legend;
    std::vector<float> values;       ///< By row.
    std::vector<Colour> colours;     ///< By row; empty when a surface stands in for the points.
    std::optional<Rows> shown;       ///< The rows that are on the map. Empty if all are.
    QImage surface;                  ///< The cells' colours. A map of areas has none.
    Grid grid;                       ///< Of the surface.
    std::vector<float> cell_values;  ///< On that grid.
    SurfaceShapes shapes;            ///< Of the same.
    std::vector<MapSample> samples;
    std::string units;
    bool has_locator = true;  ///< On a live map.

    std::vector<Place> proposals;  ///< The places to sample next, each named by its rank.

    // For a map of areas, whose cells hold each area's number.
    std::vector<Place> names;
    QStringList area_texts;
    std::vector<Path> borders;

    /// A row's or a cell's value, as the legend would word it.
    QString text_of(float value) const;
    /// Missing off the surface.
    float cell_at(QPointF place) const;

    void mark(const NextPlaces& next, const MapSpace& on);

    /// Of those that are on the map, if one is within `radius`.
    std::optional<std::size_t> nearest_row(QPointF place, double radius) const;

    /// Points coloured by their values. Rows without a value are faint.
    static Scene of_points(std::vector<float> values, Legend legend, const Theme& theme);
    static Scene of_points(MapPoints points, Legend legend, const Theme& theme);
    /// A view of a run: as a surface if it asks for one and `surface` can give it, else as points. It takes any
    /// `scale` in place of its own legend.
    static Scene of_view(const Run& run, const MapView& wanted, const Surface* surface, const Theme& theme,
                         const Job& job, const Legend* scale = nullptr);
    /// Values in the response's units on the cells of `surface`, with none at the rows. `view` must be settled.
    static Scene of_cells(const Run& run, const MapView& view, const Surface& surface, std::vector<float> values,
                          const Legend& legend, const Job& job);
    /// An equally likely map, on cells of its own, so that it stays the same at any zoom.
    static Scene of_realisation(const Run& run, const MapSpace& space, const MapView& view, const Theme& theme,
                                const Job& job);
    /// A choropleth. The districts of a column have no outlines, so each gets the ground that is nearest to its rows.
    static Scene of_areas(const Run& run, const AreaMeans& means, const MapSpace& space, const MapView& view,
                          const Job& job);
};

}  // namespace bsps::ui
