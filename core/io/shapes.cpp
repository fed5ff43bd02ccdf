#include "core/io/shapes.h"

#include <algorithm>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/files.h"
#include "core/io/gdal.h"
#include "core/io/packed.h"
#include "core/io/vector_reader.h"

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

void add_layer(OGRLayerH layer, Shapes& shapes) {
    const Crs crs = Crs::parse(gdal::wkt_of(OGR_L_GetSpatialRef(layer)));
    const std::size_t first = shapes.paths.size();
    if (first == 0) shapes.crs = crs;
    while (const gdal::Feature feature{OGR_L_GetNextFeature(layer)}) {
        OGRGeometryH geometry = OGR_F_GetGeometryRef(feature.get());
        if (geometry != nullptr)
            collect_paths(gdal::Geometry(OGR_G_GetLinearGeometry(geometry, 0, nullptr)).get(), false,
                          shapes.paths.size(), shapes.paths);
    }
    const Transform transform(crs, shapes.crs);
    const std::span added = std::span(shapes.paths).subspan(first);
    for (Path& path : added) transform.apply(path.x, path.y);
    if (std::ranges::any_of(added, &Path::closed)) shapes.polygon_layers.emplace_back(OGR_L_GetName(layer));
}

}  // namespace

Shapes read_shapes(const std::string& path, const std::string& only_layer) {
    const gdal::Errors errors;
    const std::string file = local_file(path);
    std::vector<std::string> sources{file};
    if (extension_of(file) == ".kmz") zip_members(file, path);
    if (extension_of(file) == ".zip") {
        sources = feature_members(file, zip_members(file, path));
        for (std::string& source : sources) source = source_in_zip(file, source);
    }
    Shapes shapes;
    std::vector<std::string> names;
    for (const std::string& source : sources) {
        const gdal::Dataset dataset = gdal::open(source, path, GDAL_OF_VECTOR);
        for (int i = 0; i < GDALDatasetGetLayerCount(dataset.get()); ++i) {
            OGRLayerH layer = GDALDatasetGetLayer(dataset.get(), i);
            names.emplace_back(OGR_L_GetName(layer));
            if (only_layer.empty() || only_layer == names.back()) add_layer(layer, shapes);
        }
    }
    errors.check("Cannot read all of " + path);
    if (!only_layer.empty() && std::ranges::count(names, only_layer) == 0)
        refuse("{} has no layer \"{}\". It has {}.", path, only_layer, listing(names));
    if (shapes.paths.empty()) refuse("{} holds no shapes.", path);
    return shapes;
}

}  // namespace bsps
