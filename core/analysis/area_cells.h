#pragma once

#include "core/analysis/sheet.h"

namespace bsps {

Extent extent_of(const std::vector<Path>& rings);

/// The run's usual inputs, with these covariates fixed, each as NAME=VALUE, and for these dates.
RasterInputs inputs_with(const Run& run, const std::vector<std::string>& fixed, const When& when);

/// Reads the cells of one area at a time. Use one per thread.
class AreaCells {
public:
    /// Gets a tile, its cells that lie in the area, and the true area of each of those.
    using Take = std::function<void(const Cells&, const Rows&, const std::vector<double>&)>;

    /// With no `cell`, the cells are those of the first input raster if `like_rasters`, and else suit each area.
    AreaCells(const Run& run, const RasterInputs& inputs, std::optional<double> cell, bool like_rasters = true);

    /// To some polygons in the run's CRS or, with none, to the ground that a prediction raster covers. About `cells`
    /// cover their extent, unless the size is given. False if they have no extent.
    bool move_to(const std::vector<Path>& outline, double cells);
    /// Keeps every k-th cell each way, as a cell of k times the size, so that at least about this many remain.
    void thin_to(double cells);
    /// Only the cells in the area are predicted. This is one of `passes` equal parts of the job, of which `done` are
    /// over.
    void read(const Take& take, double done, double passes, const Job& job);

    const Crs& crs() const { return sheet_.crs; }
    CellReader& reader() { return reader_; }
    Notices warnings() const;

private:
    std::vector<double> true_areas(const Tile& tile, const Rows& cells) const;

    const Run& run_;
    RasterLayout layout_;
    Cut cut_;
    Sheet sheet_;
    CellReader reader_;
    Transform transform_;
    Locator locator_;
    Grid grid_;
    std::optional<Rings> outline_;
    Notices of_edges_;
};

}  // namespace bsps
