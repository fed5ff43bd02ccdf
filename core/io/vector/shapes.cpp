#include "core/io/vector/shapes.h"

#include <algorithm>
#include <filesystem>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/files.h"
#include "core/io/gdal.h"
#include "core/io/packed.h"
#include "core/io/vector/readable_layer.h"
#include "core/io/vector/vector_reader.h"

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
    std::vector<std::size_t> columns;
    for (int k = 0; k < OGR_FD_GetFieldCount(OGR_L_GetLayerDefn(layer)); ++k) {
        const std::string name = OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(OGR_L_GetLayerDefn(layer), k));
        columns.push_back(std::ranges::find(shapes.fields, name) - shapes.fields.begin());
        if (columns.back() == shapes.fields.size()) shapes.fields.push_back(name);
    }
    while (const gdal::Feature feature{OGR_L_GetNextFeature(layer)}) {
        std::vector<std::string>& record = shapes.records.emplace_back(shapes.fields.size());
        for (std::size_t k = 0; k < columns.size(); ++k) record[columns[k]] = OGR_F_GetFieldAsString(feature.get(), k);
        OGRGeometryH geometry = OGR_F_GetGeometryRef(feature.get());
        if (geometry != nullptr)
            collect_paths(gdal::Geometry(OGR_G_GetLinearGeometry(geometry, 0, nullptr)).get(), false,
                          shapes.records.size() - 1, shapes.paths);
    }
    const Transform transform(crs, shapes.crs);
    const std::span added = std::span(shapes.paths).subspan(first);
    for (Path& path : added) transform.apply(path.x, path.y);
    if (std::ranges::any_of(added, &Path::closed)) shapes.polygon_layers.emplace_back(OGR_L_GetName(layer));
}

}  // namespace

std::string Shapes::cell(std::size_t feature, const std::string& field) const {
    const std::size_t column = std::ranges::find(fields, field) - fields.begin();
    return feature < records.size() && column < records[feature].size() ? records[feature][column] : "";
}

bool is_written_polygon(const std::string& boundary) {
    const std::string name = lower(trim(std::string_view(boundary).substr(0, boundary.find('('))));
    return boundary.ends_with(')') && among(name, "polygon multipolygon");
}

Shapes written_polygon(const std::string& text, const Crs& crs) {
    const gdal::Errors errors;
    std::string copy = text;
    char* rest = copy.data();
    OGRGeometryH parsed = nullptr;
    const OGRErr status = OGR_G_CreateFromWkt(&rest, nullptr, &parsed);
    const gdal::Geometry geometry(parsed);
    if (status != OGRERR_NONE) refuse("The boundary is not a polygon that can be read: {}", truncated(text, 60));
    Shapes shapes{.crs = crs, .records = {{}}, .path = text};
    collect_paths(geometry.get(), false, 0, shapes.paths);
    return shapes;
}

Shapes shapes_at(const std::string& path, const KeptShapes& kept) {
    std::error_code ignored;
    const auto copy = std::ranges::find_if(kept, [&](const auto& shapes) { return shapes && shapes->path == path; });
    return copy != kept.end() && !std::filesystem::exists(path, ignored) ? **copy : read_shapes(path);
}

Shapes read_shapes(const std::string& path, const std::string& only_layer) {
    const gdal::Errors errors;
    const std::string file = local_file(path);
    std::vector<std::string> sources{file};
    if (extension_of(file) == ".kmz") zip_members(file, path);
    if (extension_of(file) == ".zip") {
        sources = feature_members(file, zip_members(file, path));
        for (std::string& source : sources) source = source_in_zip(file, source);
    }
    Shapes shapes{.path = path};
    std::vector<std::string> names;
    for (const std::string& source : sources) {
        const gdal::Dataset dataset = gdal::open(source, path, GDAL_OF_VECTOR);
        for (int i = 0; i < GDALDatasetGetLayerCount(dataset.get()); ++i) {
            OGRLayerH layer = GDALDatasetGetLayer(dataset.get(), i);
            names.emplace_back(OGR_L_GetName(layer));
            if (!only_layer.empty() && only_layer != names.back()) continue;
            if (const std::string reason = why_unreadable(dataset.get(), layer, path); !reason.empty())
                throw InputError(reason);
            add_layer(layer, shapes);
        }
    }
    errors.check(say("Cannot read all of {}", path));
    if (!only_layer.empty() && std::ranges::count(names, only_layer) == 0)
        refuse("{} has no layer \"{}\". It has {}.", path, only_layer, listing(names));
    if (shapes.paths.empty()) refuse("{} holds no shapes.", path);
    return shapes;
}

}  // namespace bsps
