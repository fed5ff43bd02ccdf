#include "core/io/boundary.h"

#include <gdal_alg.h>

#include "core/base/error.h"
#include "core/io/gdal.h"

namespace bsps {

Boundary::Boundary(const std::string& path, const Crs& crs) {
    Shapes shapes = read_shapes(path);
    rings_ = std::move(shapes.paths);
    std::erase_if(rings_, [](const Path& ring) { return !ring.closed; });
    if (rings_.empty()) refuse("{} holds no polygons to use as a boundary.", path);
    const Transform transform(shapes.crs, crs);
    for (Path& ring : rings_) transform.apply(ring.x, ring.y);
}

Extent Boundary::extent() const {
    Extent extent;
    for (const Path& ring : rings_) {
        for (std::size_t i = 0; i < ring.x.size(); ++i) extent.include(ring.x[i], ring.y[i]);
    }
    return extent;
}

std::vector<std::uint8_t> Boundary::mask(const Grid& grid, const Tile& tile) const {
    const gdal::Errors errors;
    // GDAL fills a polygon by the even-odd rule, so a feature's parts and holes can all be rings of one.
    std::vector<gdal::Geometry> polygons;
    std::vector<OGRGeometryH> handles;
    for (std::size_t r = 0; r < rings_.size(); ++r) {
        const Path& path = rings_[r];
        if (r == 0 || path.feature != rings_[r - 1].feature)
            handles.push_back(polygons.emplace_back(OGR_G_CreateGeometry(wkbPolygon)).get());
        OGRGeometryH ring = OGR_G_CreateGeometry(wkbLinearRing);
        for (std::size_t i = 0; i < path.x.size(); ++i) {
            if (!std::isnan(path.x[i])) OGR_G_AddPoint_2D(ring, path.x[i], path.y[i]);
        }
        OGR_G_AddGeometryDirectly(handles.back(), ring);
    }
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
