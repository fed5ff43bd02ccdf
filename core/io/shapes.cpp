#include "core/io/shapes.h"

#include "core/base/error.h"
#include "core/io/files.h"
#include "core/io/gdal.h"

namespace bsps {
namespace {

void collect_paths(OGRGeometryH geometry, bool closed, std::size_t feature, std::vector<Path>& paths) {
    std::vector<std::pair<OGRGeometryH, bool>> pending{{geometry, closed}};
    while (!pending.empty()) {
        const auto [part, ring] = pending.back();
        pending.pop_back();
        const bool polygon = wkbFlatten(OGR_G_GetGeometryType(part)) == wkbPolygon;
        const int parts = OGR_G_GetGeometryCount(part);
        for (int i = 0; i < parts; ++i) pending.emplace_back(OGR_G_GetGeometryRef(part, i), polygon);
        if (parts > 0 || OGR_G_IsEmpty(part) != 0) continue;
        const std::size_t count = OGR_G_GetPointCount(part);
        Path& path = paths.emplace_back(Path{std::vector<double>(count), std::vector<double>(count), ring, feature});
        OGR_G_GetPoints(part, path.x.data(), sizeof(double), path.y.data(), sizeof(double), nullptr, 0);
    }
}

}  // namespace

Shapes read_shapes(const std::string& path) {
    const gdal::Errors errors;
    const std::string source = local_file(path);
    const gdal::Dataset dataset =
        gdal::open(extension_of(path) == ".zip" ? "/vsizip/" + source : source, path, GDAL_OF_VECTOR);
    Shapes shapes;
    std::size_t count = 0;
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset.get()); ++i) {
        OGRLayerH layer = GDALDatasetGetLayer(dataset.get(), i);
        const Crs crs = Crs::parse(gdal::wkt_of(OGR_L_GetSpatialRef(layer)));
        const std::size_t first = shapes.paths.size();
        if (first == 0) shapes.crs = crs;
        while (const gdal::Feature feature{OGR_L_GetNextFeature(layer)}) {
            OGRGeometryH geometry = OGR_F_GetGeometryRef(feature.get());
            if (geometry != nullptr)
                collect_paths(gdal::Geometry(OGR_G_GetLinearGeometry(geometry, 0, nullptr)).get(), false, count++,
                              shapes.paths);
        }
        const Transform transform(crs, shapes.crs);
        for (Path& added : std::span(shapes.paths).subspan(first)) transform.apply(added.x, added.y);
    }
    errors.check("Cannot read all of " + path);
    if (shapes.paths.empty()) refuse("{} holds no shapes.", path);
    return shapes;
}

}  // namespace bsps
