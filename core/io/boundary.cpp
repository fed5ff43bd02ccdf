#include "core/io/boundary.h"

#include <gdal_alg.h>

#include "core/base/error.h"
#include "core/io/gdal.h"
#include "core/io/shapes.h"

namespace bsps {

Boundary::Boundary(const std::string& path, const Crs& crs) {
    Shapes shapes = read_shapes(path);
    std::vector<Path>& rings = shapes.paths;
    std::erase_if(rings, [](const Path& ring) { return !ring.closed; });
    if (rings.empty()) refuse("{} holds no polygons to use as a boundary.", path);
    const Transform transform(shapes.crs, crs);
    // GDAL fills a polygon by the even-odd rule, so a feature's parts and holes can all be rings of one.
    for (std::size_t r = 0; r < rings.size(); ++r) {
        Path& points = rings[r];
        transform.apply(points.x, points.y);
        if (r == 0 || points.feature != rings[r - 1].feature)
            polygons_.emplace_back(gdal::Geometry(OGR_G_CreateGeometry(wkbPolygon)));
        OGRGeometryH ring = OGR_G_CreateGeometry(wkbLinearRing);
        for (std::size_t i = 0; i < points.x.size(); ++i) {
            if (std::isnan(points.x[i])) continue;
            extent_.include(points.x[i], points.y[i]);
            OGR_G_AddPoint_2D(ring, points.x[i], points.y[i]);
        }
        OGR_G_AddGeometryDirectly(polygons_.back().get(), ring);
    }
}

std::vector<std::uint8_t> Boundary::mask(const Grid& grid, const Tile& tile) const {
    const gdal::Errors errors;
    std::vector<OGRGeometryH> handles(polygons_.size());
    std::ranges::transform(polygons_, handles.begin(), [](const auto& polygon) { return polygon.get(); });
    const gdal::Dataset cells(
        GDALCreate(GDALGetDriverByName("MEM"), "", tile.columns, tile.rows, 1, GDT_Byte, nullptr));
    errors.check("Cannot clip to the boundary", cells != nullptr);
    std::array affine{grid.west + tile.column * grid.cell_width,
                      grid.cell_width,
                      0.0,
                      grid.north - tile.row * grid.cell_height,
                      0.0,
                      -grid.cell_height};
    GDALSetGeoTransform(cells.get(), affine.data());
    const int band = 1;
    const std::vector<double> ones(handles.size(), 1);
    std::vector<std::uint8_t> result(tile.size());
    const bool done = GDALRasterizeGeometries(cells.get(), 1, &band, handles.size(), handles.data(), nullptr, nullptr,
                                              ones.data(), nullptr, nullptr, nullptr) == CE_None &&
                      GDALRasterIO(GDALGetRasterBand(cells.get(), band), GF_Read, 0, 0, tile.columns, tile.rows,
                                   result.data(), tile.columns, tile.rows, GDT_Byte, 0, 0) == CE_None;
    errors.check("Cannot clip to the boundary", done);
    return result;
}

}  // namespace bsps
