#include "core/io/vector/boundary.h"

#include <gdal_alg.h>
#include <ogr_geometry.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/gdal.h"
#include "core/io/vector/shapes.h"

namespace bsps {

namespace {

double turns_towards(double centre, const Extent& extent) {
    return 360 * std::round((centre - (extent.west + extent.east) / 2) / 360);
}

/// Takes a step of more than half a turn as one across the antimeridian. A ring round a pole stays as it is.
std::vector<double> unbroken(const Path& ring) {
    std::vector<double> x = ring.x;
    for (std::size_t i = 1; i < x.size(); ++i) {
        if (const double step = x[i] - x[i - 1]; std::isfinite(step)) x[i] -= 360 * std::round(step / 360);
    }
    return std::abs(x.back() - x.front()) < 180 && Extent::of(x, ring.y).width() > 0 ? x : ring.x;
}

/// By the standard, an edge from 170 to -170 runs the long way round, yet many files mean the short one. The data tell.
void mend_crossing(Path& ring, double longitude) {
    const auto covers = [&](const std::vector<double>& x) {
        const Extent extent = Extent::of(x, ring.y);
        return extent.contains(longitude - turns_towards(longitude, extent), extent.south);
    };
    if (std::vector<double> x = unbroken(ring); Extent::of(x, ring.y).width() < 180 && (covers(x) || !covers(ring.x)))
        ring.x = std::move(x);
}

/// An edge that is straight in one system bends in another.
void densify(Path& ring) {
    const double step = Extent::of(ring.x, ring.y).longer_side() / 200;
    Path dense{.closed = true, .feature = ring.feature};
    for (std::size_t i = 0; i < ring.x.size(); ++i) {
        const std::size_t next = std::min(i + 1, ring.x.size() - 1);
        const double parts =
            std::fmin(std::fmax(std::hypot(ring.x[next] - ring.x[i], ring.y[next] - ring.y[i]) / step, 1), 300);
        for (std::size_t part = 0; part < parts; ++part) {
            dense.x.push_back(std::lerp(ring.x[i], ring.x[next], part / parts));
            dense.y.push_back(std::lerp(ring.y[i], ring.y[next], part / parts));
        }
    }
    ring = std::move(dense);
}

/// GeoJSON without a CRS is read as degrees, whatever it holds.
void check_system(Shapes& shapes, const std::string& path, const Crs& crs, const Extent& data, Notices& warnings) {
    Extent own;
    for (const Path& ring : shapes.paths) {
        for (std::size_t i = 0; i < ring.x.size(); ++i) own.include(ring.x[i], ring.y[i]);
    }
    const bool mislabelled =
        shapes.crs.geographic && (std::max(-own.south, own.north) > 100 || std::max(-own.west, own.east) > 720);
    if (!mislabelled && shapes.crs.on_earth == crs.on_earth) return;
    if (own.west > data.east || own.east < data.west || own.south > data.north || own.north < data.south) {
        if (mislabelled)
            refuse(
                "{} should be in degrees, but is not, and does not lie over the points either. Save it with its CRS.",
                path);
    }
    if (mislabelled && !crs.on_earth) return;
    shapes.crs = crs;
    warnings.push_back(
        {Warning::assumed_crs,
         say(mislabelled
                 ? "{} is not in degrees and names no other CRS, so it is taken to be in the raster's coordinates."
                 : "{} and the points do not both have a CRS, so it is taken to be in the raster's coordinates.",
             path)});
}

}  // namespace

std::vector<Path> rings_in(Shapes shapes, const Crs& crs, const Extent& data, Notices& warnings) {
    const std::string& path = shapes.path;
    std::vector<Path>& rings = shapes.paths;
    // A shore that was walked with a GPS is a line.
    if (std::ranges::none_of(rings, &Path::closed)) {
        for (Path& line : rings)
            line.closed = line.x.size() > 3 && line.x.front() == line.x.back() && line.y.front() == line.y.back();
    }
    std::erase_if(rings, [](const Path& ring) { return !ring.closed; });
    if (rings.empty()) refuse("{} holds no polygons to use as a boundary.", path);
    if (shapes.polygon_layers.size() > 1)
        notify(warnings, Warning::boundary_layers,
               "{} has the layers {}, and all of them make the boundary. Name one to use it alone (--boundary-layer).",
               path, listing(shapes.polygon_layers));
    check_system(shapes, path, crs, data, warnings);
    const Transform transform(shapes.crs, crs);
    const std::array centre{(data.west + data.east) / 2, (data.south + data.north) / 2};
    std::array own_centre = centre;
    transform.invert({own_centre.data(), 1}, {&own_centre[1], 1});
    for (Path& ring : rings) {
        if (shapes.crs.geographic) mend_crossing(ring, own_centre[0]);
        if (shapes.crs.text() != crs.text()) {
            densify(ring);
            transform.apply(ring.x, ring.y);
            if (crs.geographic) ring.x = unbroken(ring);
        }
        const double shift = crs.geographic ? turns_towards(centre[0], Extent::of(ring.x, ring.y)) : 0;
        for (double& x : ring.x) x += shift;
    }
    return std::move(rings);
}

Rings::Rings(const std::vector<Path>& rings) {
    for (const Path& path : rings) {
        const auto ring = std::make_shared<OGRLinearRing>();
        ring->setPoints(static_cast<int>(path.x.size()), path.x.data(), path.y.data());
        ring->closeRings();
        rings_.push_back(ring);
    }
}

bool Rings::contain(double x, double y) const {
    const OGRPoint point(x, y);
    const auto encloses = [&](const std::shared_ptr<const void>& ring) {
        return static_cast<const OGRLinearRing*>(ring.get())->isPointInRing(&point, FALSE) != 0;
    };
    return std::ranges::count_if(rings_, encloses) % 2 == 1;
}

Boundary::Boundary(const Shapes& shapes, const Crs& crs, const Extent& data) : periodic_(crs.geographic) {
    const std::vector<Path> rings = rings_in(shapes, crs, data, warnings_);
    // GDAL fills a polygon by the even-odd rule, so a feature's parts and holes can all be rings of one.
    for (std::size_t r = 0; r < rings.size(); ++r) {
        const Path& points = rings[r];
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
    if (extent_.empty()) refuse("{} cannot be converted to the raster's CRS.", shapes.path);
}

std::vector<std::uint8_t> Boundary::mask(const Grid& grid, const Tile& tile) const {
    const gdal::Errors errors;
    std::vector<OGRGeometryH> handles(polygons_.size());
    std::ranges::transform(polygons_, handles.begin(), [](const auto& polygon) { return polygon.get(); });
    const gdal::Dataset cells(
        GDALCreate(GDALGetDriverByName("MEM"), "", tile.columns, tile.rows, 1, GDT_Byte, nullptr));
    errors.check("Cannot clip to the boundary", cells != nullptr);
    const int band = 1;
    const std::vector<double> ones(handles.size(), 1);
    bool done = true;
    for (const double turn : periodic_ ? std::vector{-360.0, 0.0, 360.0} : std::vector{0.0}) {
        std::array affine{grid.west + tile.column * grid.cell_width + turn,
                          grid.cell_width,
                          0.0,
                          grid.north - tile.row * grid.cell_height,
                          0.0,
                          -grid.cell_height};
        if (affine[0] > extent_.east || affine[0] + tile.columns * grid.cell_width < extent_.west) continue;
        GDALSetGeoTransform(cells.get(), affine.data());
        done = done && GDALRasterizeGeometries(cells.get(), 1, &band, handles.size(), handles.data(), nullptr, nullptr,
                                               ones.data(), nullptr, nullptr, nullptr) == CE_None;
    }
    std::vector<std::uint8_t> result(tile.size());
    done = done && GDALRasterIO(GDALGetRasterBand(cells.get(), band), GF_Read, 0, 0, tile.columns, tile.rows,
                                result.data(), tile.columns, tile.rows, GDT_Byte, 0, 0) == CE_None;
    errors.check("Cannot clip to the boundary", done);
    return result;
}

}  // namespace bsps
